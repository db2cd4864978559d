"""What a search returns: a table of motifs, and a table of their occurrences."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

import numpy as np
import pandas as pd

from funbialign.curves import Curves
from funbialign.errors import InputError
from funbialign.files import AnyPath, load_archive, save_archive

ROWS_SHOWN = 10


@dataclass(eq=False, repr=False)
class Motifs:
    """A row per motif, and a row per occurrence: motif, curve, start, stop, start_time and end_time."""

    curves: Curves
    length: int
    motifs: pd.DataFrame
    occurrences: pd.DataFrame

    def occurrences_of(self, motif: int) -> pd.DataFrame:
        rows = self.occurrences[self.occurrences.motif == motif]
        if rows.empty:
            raise InputError(f"there is no motif {motif}. There are {len(self.motifs)}, numbered from 1.")
        return rows

    def portions_of(self, motif: int) -> np.ndarray:
        """The values of a motif's occurrences, as an array of (occurrences, points, channels)."""
        rows = self.occurrences_of(motif)
        values = dict(zip(self.curves.names, self.curves.values, strict=True))
        return np.array(
            [values[name][s : s + self.length] for name, s in zip(rows.curve, rows.start, strict=True)]
        )

    def __repr__(self) -> str:
        rows = self.motifs.head(ROWS_SHOWN).to_string(index=False)
        return f"{self._summary()}\n{rows}" if len(self.motifs) else self._summary()

    def _repr_html_(self) -> str:
        return f"<p>{escape(self._summary())}</p>{self.motifs.head(ROWS_SHOWN).to_html(index=False)}"

    def _summary(self) -> str:
        shown = f"; the first {ROWS_SHOWN} follow" if len(self.motifs) > ROWS_SHOWN else ""
        return f"{len(self.motifs):,} motifs of length {self.length}{shown}"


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
        rows, origin_of = (
            found.occurrences,
            dict(zip(found.curves.names, _origins(found.curves), strict=True)),
        )
        positions = np.array([origin_of[name] for name in rows.curve], int) + rows.start
        arrays[f"motifs_{index}"] = found.motifs.to_records(index=False)
        arrays[f"occurrences_{index}"] = np.array([rows.motif, positions, rows.stop - rows.start], int)
    save_archive(path, "motifs", {"lengths": [found.length for found in lists]}, arrays)


def load_motifs(path: AnyPath, curves: Curves) -> list[Motifs]:
    header, arrays = load_archive(path, "motifs")
    return [
        Motifs(
            curves,
            length,
            pd.DataFrame(arrays[f"motifs_{index}"]),
            occurrence_table(curves, *arrays[f"occurrences_{index}"]),
        )
        for index, length in enumerate(header["lengths"])
    ]


def _origins(curves: Curves) -> np.ndarray:
    sizes = np.array([len(values) for values in curves.values])
    return np.cumsum(sizes) - sizes
