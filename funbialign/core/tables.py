"""Motifs as two tables over some curves: all that plots and reports need to know of a search."""

from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property

import numpy as np
import pandas as pd

from funbialign.core.curves import Curves, origins_of
from funbialign.core.errors import InputError
from funbialign.core.gaps import bridged
from funbialign.core.times import counts_points, elapsed, usual_step


class Kind(Enum):
    """How some motifs came about."""

    FOUND = auto()  # by our search
    PAPER = auto()  # by the paper's method
    SHORTLIST = auto()  # by our search beside the paper's motifs, which have numbers of their own
    MATCHED = auto()  # they were known, and looked for


@dataclass(eq=False, repr=False)
class MotifTables:
    """The public `funbialign.Motifs` describes the fields, and adds matching and saving."""

    curves: Curves
    length: int | None
    motifs: pd.DataFrame
    occurrences: pd.DataFrame
    kind: Kind = field(default=Kind.MATCHED, kw_only=True)
    # After matching, the shape that was looked for, as (points, channels), by motif.
    _known: dict[int, np.ndarray] = field(default_factory=dict, kw_only=True)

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

        One that the end of its curve cuts short is not stretched, but continued at its value there.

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
        spans, length = spans_of(self.curves, self.occurrences_of(motif)), self._length_of(motif)
        return stretched(self._values, spans, length, uncut(self.curves, spans, length))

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

    @cached_property
    def _values(self) -> np.ndarray:
        return np.concatenate([bridged(values) for values in self.curves.values])

    def _row(self, motif: int) -> int:
        rows = np.flatnonzero(self.motifs.motif.to_numpy() == motif)
        if not len(rows):
            raise InputError(f"there is no motif {motif}. There are {len(self.motifs)}, numbered from 1.")
        return int(rows[0])

    def _length_of(self, motif: int) -> int:
        return self.length or int(self.motifs.length.iloc[self._row(motif)])


def stretched(
    values: np.ndarray, spans: np.ndarray, length: int, wholes: np.ndarray | None = None
) -> np.ndarray:
    """Some spans of (points, channels), each interpolated to `length` points.

    If they are parts of longer `wholes`, those are interpolated, and taken as level beyond the parts.
    """
    wholes = spans if wholes is None else wholes
    places = np.linspace(wholes[:, 0], wholes[:, 1] - 1, length, axis=1).clip(spans[:, :1], spans[:, 1:] - 1)
    before = places.astype(int)
    low, high = (values.take(before + step, axis=0, mode="clip") for step in (0, 1))
    return low + (high - low) * (places - before)[..., None]


def uncut(curves: Curves, spans: np.ndarray, length: int) -> np.ndarray:
    """Spans that one end of their curve cuts short get the full length, or they would miss their shape."""
    bounds = np.cumsum([0, *map(len, curves.values)])
    at_start, at_stop = np.isin(spans, bounds).T
    lacking = np.maximum(length - (spans[:, 1] - spans[:, 0]), 0) * (at_start != at_stop)
    return spans + np.column_stack([-lacking * at_start, lacking * at_stop])


def occurrence_table(
    curves: Curves, motifs: np.ndarray, positions: np.ndarray, lengths: int | np.ndarray
) -> pd.DataFrame:
    """Where each occurrence lies on its own curve and time axis. Positions count the curves end to end."""
    origins = origins_of(curves)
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


def spans_of(curves: Curves, occurrences: pd.DataFrame) -> np.ndarray:
    """Their starts and stops, on the curves laid end to end."""
    origin_of = dict(zip(curves.names, origins_of(curves), strict=True))
    origins = np.array([origin_of[name] for name in occurrences.curve.tolist()], int)
    return occurrences[["start", "stop"]].to_numpy(int) + origins[:, None]


def names_of(found: MotifTables) -> dict[int, str]:
    """Of the motifs that examples gave one."""
    return found.motifs.set_index("motif").get("name", pd.Series()).dropna().to_dict()


def titles_of(found: MotifTables) -> dict[int, str]:
    """What figures and the page call each motif."""
    noun = "Shortlist motif" if found.kind is Kind.SHORTLIST else "Motif"
    return {motif: f"{noun} {motif}" for motif in found.motifs.motif} | names_of(found)


def with_names(table: pd.DataFrame, found: MotifTables) -> pd.DataFrame:
    """A table that has the column motif ends in their names, if there are any."""
    return table.assign(name=table.motif.map(names)) if (names := names_of(found)) else table


def durations_of(curves: Curves, occurrences: pd.DataFrame, steps: int = 1) -> np.ndarray:
    """From the first point to `steps` after the last, in the units of time. Mere labels count as points."""
    durations, places = np.zeros(len(occurrences)), occurrences.groupby("curve").indices
    starts, stops = occurrences.start.to_numpy(), occurrences.stop.to_numpy()
    for name, times in zip(curves.names, curves.times, strict=True):
        if (rows := places.get(name)) is not None:
            axis = pd.RangeIndex(len(times) + 1) if counts_points(times) else times
            since = elapsed(axis)
            durations[rows] = since[stops[rows] - 1] - since[starts[rows]] + steps * usual_step(axis[:1000])
    if all(times.dtype.kind in "Mm" for times in curves.times):
        return (durations * 1e6).round().astype("m8[us]")
    return np.array([float(f"{duration:.10g}") for duration in durations])  # without rounding error


def evenly(count: int, most: int) -> np.ndarray:
    """The places of at most so many out of `count`, at even steps from the first to the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def known_shape(found: MotifTables, motif: int) -> np.ndarray | None:
    """That which was looked for, centred and at the motif's present length, as (points, channels)."""
    shape = found._known.get(motif)  # noqa: SLF001
    if shape is None:
        return None
    length = found.length or int(found.motifs.set_index("motif").length[motif])
    return stretched(shape - shape.mean(axis=0), np.array([[0, len(shape)]]), length)[0]
