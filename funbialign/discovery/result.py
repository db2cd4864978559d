"""What a search returns: the paper's motifs, and the shortlist drawn from them."""

from dataclasses import dataclass
from functools import partial
from html import escape

import numpy as np
import pandas as pd

from funbialign.compiled import thread_count
from funbialign.curves import Curves
from funbialign.discovery.candidates import Candidates, find_candidates
from funbialign.discovery.engine import link
from funbialign.discovery.portions import Portions
from funbialign.discovery.ranking import motif_table, pooled_variance, survivors
from funbialign.discovery.score import fmsr
from funbialign.discovery.shortlist.selection import select
from funbialign.discovery.shortlist.significance import p_values
from funbialign.errors import InputError, whole_number

ROWS_SHOWN = 10


@dataclass(eq=False, repr=False)
class Motifs:
    """A row per motif, and a row per occurrence: motif, curve, start, stop, start_time and end_time."""

    curves: Curves
    length: int
    motifs: pd.DataFrame
    occurrences: pd.DataFrame

    def occurrences_of(self, motif: int) -> pd.DataFrame:
        first, stop = self.occurrences.motif.searchsorted([motif, motif + 1])
        if first == stop:
            raise InputError(f"there is no motif {motif}. There are {len(self.motifs)}, numbered from 1.")
        return self.occurrences.iloc[first:stop]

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


class Result(Motifs):
    """The paper's motifs, numbered from 1 by increasing fMSR, and its count of candidates."""

    def __init__(self, portions: Portions, children: np.ndarray, min_occurrences: int, elbow: bool) -> None:
        candidates = find_candidates(portions, children, min_occurrences, elbow)
        kept, owners = survivors(portions, candidates), candidates.owners
        shown = kept[owners]
        occurrences = portions.occurrences(kept.cumsum()[owners[shown]], candidates.positions[shown])
        super().__init__(
            portions.curves, portions.length, motif_table(portions, candidates, kept), occurrences
        )
        self.min_occurrences = min_occurrences
        self.n_candidates = len(kept)
        self._portions, self._candidates, self._elbow = portions, candidates, elbow

    def shortlist(
        self, size: int = 10, *, surrogates: int = 0, seed: int = 0, threads: int | None = None
    ) -> Motifs:
        """Up to `size` distinct motifs, each with all its occurrences, numbered from 1 by decreasing score.

        With `surrogates`, say 99, each gets a family-wise p-value, at the cost of up to twice that
        many searches. Without them the column p_value is empty.
        """
        portions = self._portions
        listed = select(portions, self._candidates, self.min_occurrences, whole_number("size", size, 1))
        scores = np.array([motif.score for motif in listed])
        members = Candidates(
            np.concatenate([np.zeros(0, int), *(motif.positions for motif in listed)]),
            np.cumsum([0, *(len(motif.positions) for motif in listed)]),
            np.array([fmsr(portions.vectors(motif.positions)) for motif in listed]),
        )
        table = pd.DataFrame(
            {
                "motif": np.arange(1, len(listed) + 1),
                "n_occurrences": members.sizes,
                "score": scores,
                "p_value": np.nan,
                "fmsr": members.scores,
                "variance": pooled_variance(portions, members),
            }
        )
        if whole_number("surrogates", surrogates, 0):
            search, seed = partial(self._best_score, size), whole_number("seed", seed, 0)
            table["p_value"] = p_values(scores, self.curves, search, surrogates, seed, thread_count(threads))
        return Motifs(
            self.curves, self.length, table, portions.occurrences(members.owners + 1, members.positions)
        )

    def _best_score(self, size: int, curves: Curves, threads: int) -> float:
        """The top score that the same search finds in other curves."""
        portions = Portions(curves, self.length, **self._portions.options)
        candidates = find_candidates(portions, link(portions, threads)[0], self.min_occurrences, self._elbow)
        listed = select(portions, candidates, self.min_occurrences, size)
        return listed[0].score if listed else -np.inf
