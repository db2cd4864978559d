"""What a search returns: a table of motifs, and a table of their occurrences."""

import base64
import logging
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from html import escape
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from funbialign.core.curves import Curves
from funbialign.core.errors import InputError, concerning, counted, listing
from funbialign.core.files import AnyPath, load_archive, save_archive
from funbialign.core.tables import MotifTables, occurrence_table, spans_of
from funbialign.core.times import step_label
from funbialign.data.curves import CurvesLike, as_curves
from funbialign.search.membership import Rules, occurrences_in, rule_for_shape, rule_for_spans
from funbialign.search.repair import without_fill_values
from funbialign.search.track import Track

logger = logging.getLogger(__name__)

ROWS_SHOWN = 10


@dataclass(eq=False, repr=False)
class Motifs(MotifTables):
    """Some motifs, and where they occur. In a notebook, they show as a picture.

    Attributes
    ----------
    curves
        In which they occur.
    length
        Of all motifs. It is None if each has its own, in the column length; occurrences are then stretched.
    motifs
        A row per motif.
    occurrences
        A row per occurrence: motif, curve, start, stop (excluded), start_time and end_time.
    ignore_amplitude
        Whether shapes were matched whatever their size.

    Examples
    --------
    >>> import funbialign
    >>> curve = [0, 5, 1, 9, 2, 7, 3, 8, 4, 0, 9, 10, 15, 11, 4]
    >>> result = funbialign.discover(curve, length=3, min_occurrences=3)
    >>> list(result.occurrences)
    ['motif', 'curve', 'start', 'stop', 'start_time', 'end_time']
    """

    ignore_amplitude: bool = field(default=False, kw_only=True)
    _rules: Rules | None = field(default=None, kw_only=True)

    def match(self, curves: CurvesLike, *, tolerance: float | None = None) -> "Motifs":
        """Look for these motifs in other curves, by the rule that the search used for its own.

        An event goes to the one motif of its scale that fits it best. The paper's motifs, which overlap each
        other, are each looked for on their own.

        Parameters
        ----------
        curves
            Anything that `Curves.of` takes, with the same channels, units and step.
        tolerance
            The largest distance of an occurrence; see `funbialign.match`. By default each motif has its own,
            from how much its known occurrences differ.

        Returns
        -------
        Motifs
            With the same numbers. Their occurrences have the column distance.

        Raises
        ------
        InputError
            If the curves cannot be read, or lack a channel.

        Examples
        --------
        >>> import funbialign
        >>> curve = [0, 5, 1, 9, 2, 7, 3, 8, 4, 0, 9, 10, 15, 11, 4]
        >>> result = funbialign.discover(curve, length=3, min_occurrences=3)
        >>> result.match([9, 9, 20, 25, 21, 9]).occurrences_of(1).start.tolist()
        [2]
        """
        others = _with_channels(as_curves(curves), self.curves.channels)
        _warn_of_another_step(self.curves, others)
        _check_tolerance(tolerance)
        table = pd.DataFrame({"motif": self.motifs.motif, "length": self.motifs.motif.map(self._length_of)})
        found = _matches(others, self.length, table, self._rules or self._rules_of_means(), tolerance)
        found.ignore_amplitude = self.ignore_amplitude
        return found

    def _rules_of_means(self) -> Rules:
        """For motifs that are only their occurrences, as the paper's are."""
        track = Track(without_fill_values(self.curves, warn=False), mend_glitches=False)
        spans, stretch, by_motif = spans_of(self), self.length is None, {}
        for motif in self.motifs.motif:
            own = spans[self.occurrences.motif == motif]
            by_motif[motif] = rule_for_spans(
                track, own, self._length_of(motif), stretch, self.ignore_amplitude
            )
        return Rules(track.scales, by_motif, False)

    def __repr__(self) -> str:
        rows = self.motifs.head(ROWS_SHOWN).to_string(index=False)
        return f"{self._summary()}\n{rows}" if len(self.motifs) else self._summary()

    def _repr_html_(self) -> str:
        picture = base64.b64encode(self._repr_png_()).decode()
        image = f'<img src="data:image/png;base64,{picture}" alt="The first motifs, and where they occur">'
        return f"<p>{escape(self._summary())}</p>{image}{self.motifs.head(ROWS_SHOWN).to_html(index=False)}"

    def _repr_png_(self) -> bytes:
        from funbialign.plots.overview import overview_png  # matplotlib is slow to import

        return overview_png(self)

    def _summary(self) -> str:
        length = f" of length {self.length}" if self.length else ""
        shown = f"; the first {ROWS_SHOWN} follow" if len(self.motifs) > ROWS_SHOWN else ""
        return f"{counted(len(self.motifs), 'motif')}{length}{shown}"


def match(
    pattern: ArrayLike,
    curves: CurvesLike,
    *,
    tolerance: float | None = None,
    stretch: bool = True,
    ignore_amplitude: bool = False,
) -> Motifs:
    """Look for a shape of one's own, at any level.

    Parameters
    ----------
    pattern
        A value per point, or a column per channel, in the curves' units and at their step.
    curves
        Arrays, lists, tables or `Curves`: anything that `Curves.of` takes.
    tolerance
        The largest distance of an occurrence: its squared difference from the pattern, as a share of a flat
        line's. By default 0.25, or less if the distances leap before that.
    stretch
        Let occurrences be up to half again longer or shorter.
    ignore_amplitude
        Match shapes whatever their size.

    Returns
    -------
    Motifs
        The pattern is motif 1. Its occurrences have the column distance.

    Raises
    ------
    InputError
        If the pattern is flat, has gaps, or has other channels than the curves.

    Examples
    --------
    >>> import funbialign
    >>> funbialign.match([0, 4, 1, 3], [0, 4, 1, 3, 2, 2, 2, 7, 11, 8, 10, 9]).occurrences.start.tolist()
    [0, 7]
    """
    _check_tolerance(tolerance)
    data = as_curves(curves)
    with concerning("pattern"):
        values = _pattern_values(pattern, data.channels)
    scales = Track(without_fill_values(data, warn=False), mend_glitches=False).scales
    rule = rule_for_shape((values / scales).T, len(values), stretch, bool(ignore_amplitude))
    table = pd.DataFrame({"motif": [1], "length": len(values)})
    found = _matches(
        data, None if stretch else len(values), table, Rules(scales, {1: rule}, False), tolerance
    )
    found.ignore_amplitude = ignore_amplitude
    return found


def _pattern_values(pattern: Any, channels: tuple[str, ...]) -> np.ndarray:
    if isinstance(pattern, pd.DataFrame) and sorted(map(str, pattern.columns)) == sorted(channels):
        pattern = pattern.rename(columns=str)[list(channels)]
    try:
        values = np.array(pattern, float, ndmin=1)
    except (TypeError, ValueError):
        raise InputError("it must be an array of numbers.") from None
    values = values[:, None] if values.ndim == 1 else values
    if values.shape[1:] != (len(channels),):
        raise InputError(f"it must have a row per point and a column for each of {listing(channels)}.")
    if not np.isfinite(values).all():
        raise InputError("it has missing values. Fill them, or pass a part without any.")
    if len(values) < 2 or not np.ptp(values, axis=0).any():
        raise InputError("it is flat, and so has no shape to look for. Pass values that vary.")
    return values


def _check_tolerance(tolerance: float | None) -> None:
    if tolerance is not None and not (isinstance(tolerance, Real) and 0 <= tolerance < np.inf):
        raise InputError(f"tolerance must be a number of at least 0, such as 0.25, not {tolerance!r}.")


def _with_channels(curves: Curves, channels: tuple[str, ...]) -> Curves:
    if len(channels) == len(curves.channels) == 1:
        return curves
    if not set(channels) <= set(curves.channels):
        raise InputError(
            f"the motifs have the channels {listing(channels)}, and these curves {listing(curves.channels)}. "
            "Pass curves with the same channels."
        )
    columns = [curves.channels.index(name) for name in channels]
    return replace(curves, values=tuple(values[:, columns] for values in curves.values), channels=channels)


def _warn_of_another_step(known: Curves, others: Curves) -> None:
    one, other = (max(curves.times, key=len) for curves in (known, others))
    if one.dtype.kind == other.dtype.kind and len(other) > 1 and step_label(one) != step_label(other):
        logger.warning(
            "The motifs were found at a step of %s, and these curves have a step of %s. They are compared "
            "point by point, so resample one of the two.",
            step_label(one),
            step_label(other),
        )


def _matches(
    curves: Curves, length: int | None, table: pd.DataFrame, rules: Rules, tolerance: float | None
) -> Motifs:
    found = occurrences_in(curves, rules, list(table.motif), tolerance)
    counts = np.array([len(one.spans) for one in found], int)
    starts, stops = np.concatenate([np.zeros((0, 2), int), *(one.spans for one in found)]).T
    rows = occurrence_table(curves, table.motif.to_numpy().repeat(counts), starts, stops - starts)
    rows["distance"] = np.concatenate([[], *(one.distances for one in found)])
    return Motifs(curves, length, table.assign(n_occurrences=counts), rows, _rules=rules)


def save_motifs(lists: Sequence[Motifs], path: AnyPath) -> None:
    """Store several lists of motifs, without the curves that they share."""
    arrays = {}
    for index, found in enumerate(lists):
        starts, stops = spans_of(found).T
        arrays[f"motifs_{index}"] = found.motifs.drop(columns="made_of", errors="ignore").to_records(
            index=False
        )
        arrays[f"occurrences_{index}"] = np.array([found.occurrences.motif, starts, stops - starts], int)
    header: dict[str, Any] = {"lists": [(found.length, found.ignore_amplitude) for found in lists]}
    # Text cannot go into an array without pickles.
    header["texts"] = [found.motifs.filter(["made_of"]).to_dict("list") for found in lists]
    save_archive(path, "motifs", header, arrays)


def load_motifs(path: AnyPath, curves: Curves) -> list[Motifs]:
    header, arrays = load_archive(path, "motifs")
    texts = header.get("texts", [{}] * len(header["lists"]))
    return [
        Motifs(
            curves,
            length,
            pd.DataFrame(arrays[f"motifs_{index}"]).assign(**texts[index]),
            occurrence_table(curves, *arrays[f"occurrences_{index}"]),
            ignore_amplitude=ignore_amplitude,
        )
        for index, (length, ignore_amplitude) in enumerate(header["lists"])
    ]
