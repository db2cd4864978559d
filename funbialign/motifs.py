"""What a search returns: a table of motifs, and a table of their occurrences."""

import base64
import logging
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from html import escape
from importlib import import_module
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from funbialign.curves import Curves, CurvesLike, as_curves
from funbialign.errors import InputError, concerning, listing
from funbialign.files import AnyPath, load_archive, save_archive
from funbialign.search.membership import Rules, occurrences_in, rule_for_shape, rule_for_spans
from funbialign.search.repair import bridged, without_fill_values
from funbialign.search.track import Track
from funbialign.timegrid import step_label

logger = logging.getLogger(__name__)

ROWS_SHOWN = 10


@dataclass(eq=False, repr=False)
class Motifs:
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

    curves: Curves
    length: int | None
    motifs: pd.DataFrame
    occurrences: pd.DataFrame
    ignore_amplitude: bool = field(default=False, kw_only=True)
    _rules: Rules | None = field(default=None, kw_only=True)

    def occurrences_of(self, motif: int) -> pd.DataFrame:
        """Where one motif occurs.

        Parameters
        ----------
        motif
            Its number, from 1.

        Returns
        -------
        pandas.DataFrame
            Its rows of `occurrences`.

        Raises
        ------
        InputError
            If there is no such motif.

        Examples
        --------
        >>> import funbialign
        >>> curve = [0, 5, 1, 9, 2, 7, 3, 8, 4, 0, 9, 10, 15, 11, 4]
        >>> result = funbialign.discover(curve, length=3, min_occurrences=3)
        >>> result.occurrences_of(1).stop.tolist()
        [3, 7, 9, 14]
        """
        self._row(motif)
        return self.occurrences[self.occurrences.motif == motif]

    def portions_of(self, motif: int) -> np.ndarray:
        """The values of a motif's occurrences. They are interpolated to the motif's length, and across gaps.

        Parameters
        ----------
        motif
            Its number, from 1.

        Returns
        -------
        numpy.ndarray
            Of shape (occurrences, points, channels).

        Raises
        ------
        InputError
            If there is no such motif.

        Examples
        --------
        >>> import funbialign
        >>> curve = [0, 5, 1, 9, 2, 7, 3, 8, 4, 0, 9, 10, 15, 11, 4]
        >>> result = funbialign.discover(curve, length=3, min_occurrences=3)
        >>> result.portions_of(1)[0, :, 0]
        array([0., 5., 1.])
        """
        rows, length = self.occurrences_of(motif), self._length_of(motif)
        portions = np.empty((len(rows), length, len(self.curves.channels)))
        for portion, name, start, stop in zip(portions, rows.curve, rows.start, rows.stop, strict=True):
            portion[:] = _stretched(self._values[name][start:stop], length)
        return portions

    def shape(self, motif: int) -> np.ndarray:
        """The mean of a motif's occurrences, centred on zero.

        Parameters
        ----------
        motif
            Its number, from 1.

        Returns
        -------
        numpy.ndarray
            A value per point or, with several channels, a column for each.

        Raises
        ------
        InputError
            If there is no such motif, or it has no occurrence.

        Examples
        --------
        >>> import funbialign
        >>> curve = [0, 5, 1, 9, 2, 7, 3, 8, 4, 0, 9, 10, 15, 11, 4]
        >>> result = funbialign.discover(curve, length=3, min_occurrences=3)
        >>> result.shape(1).round(6)
        array([-2.,  3., -1.])
        """
        portions = self.portions_of(motif)
        if not len(portions):
            raise InputError(f"motif {motif} has no shape here, since it does not occur in these curves.")
        mean = (portions - portions.mean(axis=1, keepdims=True)).mean(axis=0)
        return mean[:, 0] if mean.shape[1] == 1 else mean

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
        track, spans = (
            Track(without_fill_values(self.curves, warn=False), mend_glitches=False),
            spans_of(self),
        )
        ways = self.length is None, self.ignore_amplitude
        by_motif = {
            motif: rule_for_spans(
                track, spans[self.occurrences.motif == motif], self._length_of(motif), *ways
            )
            for motif in self.motifs.motif
        }
        return Rules(track.scales, by_motif, False)

    @cached_property
    def _values(self) -> dict[Any, np.ndarray]:
        return dict(zip(self.curves.names, map(bridged, self.curves.values), strict=True))

    def _row(self, motif: int) -> int:
        rows = np.flatnonzero(self.motifs.motif.to_numpy() == motif)
        if not len(rows):
            raise InputError(f"there is no motif {motif}. There are {len(self.motifs)}, numbered from 1.")
        return int(rows[0])

    def _length_of(self, motif: int) -> int:
        return self.length or int(self.motifs.length.iloc[self._row(motif)])

    def __repr__(self) -> str:
        rows = self.motifs.head(ROWS_SHOWN).to_string(index=False)
        return f"{self._summary()}\n{rows}" if len(self.motifs) else self._summary()

    def _repr_html_(self) -> str:
        picture = base64.b64encode(self._repr_png_()).decode()
        image = f'<img src="data:image/png;base64,{picture}" alt="The first motifs, and where they occur">'
        return f"<p>{escape(self._summary())}</p>{image}{self.motifs.head(ROWS_SHOWN).to_html(index=False)}"

    def _repr_png_(self) -> bytes:
        # By name: the plots rest on this module, and matplotlib is slow to import.
        return import_module("funbialign.plots.overview").overview_png(self)

    def _summary(self) -> str:
        length = f" of length {self.length}" if self.length else ""
        shown = f"; the first {ROWS_SHOWN} follow" if len(self.motifs) > ROWS_SHOWN else ""
        return f"{len(self.motifs):,} motif{'' if len(self.motifs) == 1 else 's'}{length}{shown}"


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


def _stretched(values: np.ndarray, length: int) -> np.ndarray:
    if len(values) == length:
        return values
    places = np.linspace(0, len(values) - 1, length)
    return np.column_stack([np.interp(places, np.arange(len(values)), channel) for channel in values.T])


def occurrence_table(
    curves: Curves, motifs: np.ndarray, positions: np.ndarray, lengths: int | np.ndarray
) -> pd.DataFrame:
    """Where each occurrence lies on its own curve and time axis. Positions count the curves end to end."""
    origins = _origins(curves)
    curve = np.searchsorted(origins, positions, side="right") - 1
    start = positions - origins[curve]
    times = curves.times[0].append(list(curves.times[1:]))
    return pd.DataFrame(
        {
            "motif": motifs,
            "curve": pd.Index(curves.names, tupleize_cols=False)[curve],
            "start": start,
            "stop": start + lengths,
            "start_time": times[positions],
            "end_time": times[positions + lengths - 1],
        }
    )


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


def spans_of(found: Motifs) -> np.ndarray:
    """The occurrences' starts and stops, on the curves laid end to end."""
    origin_of = dict(zip(found.curves.names, _origins(found.curves), strict=True))
    origins = np.array([origin_of[name] for name in found.occurrences.curve], int)
    return found.occurrences[["start", "stop"]].to_numpy(int) + origins[:, None]


def _origins(curves: Curves) -> np.ndarray:
    sizes = np.array([len(values) for values in curves.values])
    return np.cumsum(sizes) - sizes
