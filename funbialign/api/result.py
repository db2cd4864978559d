"""What the paper's method finds at one length, and its shortlist."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from funbialign.api.find import list_motifs
from funbialign.api.motifs import Motifs
from funbialign.core.curves import origins_of
from funbialign.core.gaps import bridged
from funbialign.core.tables import Kind, occurrence_table
from funbialign.core.times import densities_of
from funbialign.options import SearchOptions
from funbialign.paper.candidates import Candidates, find_candidates
from funbialign.paper.portions import Portions
from funbialign.paper.ranking import motif_table, pooled_variance, survivors
from funbialign.paper.score import fmsr
from funbialign.search.template import Limits
from funbialign.search.track import resampled
from funbialign.statistics.measures import curve_places


class Result(Motifs):
    """The paper's motifs, numbered from 1 by increasing fMSR. `discover` makes it.

    Attributes
    ----------
    min_occurrences
        The paper's n_min.
    n_candidates
        How many motifs there were before echoes of better ones were dropped.

    Examples
    --------
    >>> import funbialign
    >>> curve = [0, 5, 1, 9, 2, 7, 3, 8, 4, 0, 9, 10, 15, 11, 4]
    >>> result = funbialign.discover(curve, length=3, min_occurrences=3)
    >>> list(result.motifs)
    ['motif', 'n_occurrences', 'fmsr', 'variance', 'rank_fmsr', 'rank_sum', 'rank_variance']
    """

    length: int

    def __init__(self, portions: Portions, children: np.ndarray, min_occurrences: int, elbow: bool) -> None:
        candidates = find_candidates(portions, children, min_occurrences, elbow)
        kept, owners = survivors(portions, candidates), candidates.owners
        shown = kept[owners]
        occurrences = occurrence_table(
            portions.curves, kept.cumsum()[owners[shown]], candidates.positions[shown], portions.length
        )
        table = motif_table(portions, candidates, kept)
        ignore_amplitude = portions.options["ignore_amplitude"]
        super().__init__(
            portions.curves,
            portions.length,
            table,
            occurrences,
            kind=Kind.PAPER,
            ignore_amplitude=ignore_amplitude,
        )
        self.min_occurrences = min_occurrences
        self.n_candidates = len(kept)
        self._portions = portions

    def shortlist(
        self,
        size: int = SearchOptions.shortlist_size,
        *,
        surrogates: int = SearchOptions.surrogates,
        seed: int = SearchOptions.seed,
        threads: int | None = None,
    ) -> Motifs:
        """List a few distinct motifs, each with all its occurrences: `find_motifs` at this one length.

        Parameters
        ----------
        size
            The most motifs listed. The command and the config call it shortlist_size.
        surrogates
            So many, say 99, give each motif a family-wise p-value. That takes up to four searches for each.
        seed
            Of the surrogates.
        threads
            All available cores by default. The result does not depend on it.

        Returns
        -------
        Motifs
            Numbered from 1, best first. The column beyond_chance is always filled, and p_value only with
            surrogates.

        Raises
        ------
        InputError
            If a number is out of range.

        Examples
        --------
        >>> import numpy as np, funbialign
        >>> curve = np.random.default_rng(0).normal(0, 0.02, 300)
        >>> for start in 30, 140, 230:
        ...     curve[start : start + 20] += np.sin(np.linspace(1, 12, 20))
        >>> funbialign.discover(curve, 20, 3).shortlist(1).motifs.n_occurrences.tolist()
        [3]
        """
        limits = Limits(self.length, self.length, self.min_occurrences, False, self.ignore_amplitude)
        short = list_motifs(self.curves, limits, size, surrogates, seed, threads)
        table = short.motifs.drop(columns=["length", "made_of"])
        before, after = table.loc[:, :"p_value"], table.loc[:, "beyond_chance":]
        short.motifs = before.assign(**self._paper_measures(short)).join(after)
        return short

    def _paper_measures(self, short: Motifs) -> dict[str, np.ndarray]:
        portions = self._portions
        densities, rows = densities_of(self.curves.times), short.occurrences
        sizes, places = (
            np.round(list(map(len, self.curves.values)) / densities).astype(int),
            curve_places(self.curves, rows),
        )
        if portions.n_lost or (densities != 1).any():  # a listed occurrence may lack a few points
            values = tuple(map(resampled, (np.nan_to_num(bridged(one)) for one in self.curves.values), sizes))
            portions = Portions(replace(self.curves, values=values), self.length, **portions.options)
        starts = np.minimum(np.round(rows.start.to_numpy() / densities[places]), sizes[places] - self.length)
        positions = origins_of(portions.curves)[places] + starts.astype(int)
        bounds = np.cumsum([0, *short.motifs.n_occurrences])
        scores = [fmsr(portions.vectors(positions[first:stop])) for first, stop in pairwise(bounds)]
        members = Candidates(positions, bounds, np.array(scores))
        return {"fmsr": members.scores, "variance": pooled_variance(portions, members)}
