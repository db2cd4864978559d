"""What a search returns."""

from funbialign.discovery.candidates import Candidates
from funbialign.discovery.portions import Portions
from funbialign.discovery.ranking import motif_table, survivors


class Result:
    def __init__(self, portions: Portions, candidates: Candidates, min_occurrences: int) -> None:
        kept = survivors(portions, candidates)
        owners = candidates.owners
        shown = kept[owners]
        self.motifs = motif_table(portions, candidates, kept)
        self.occurrences = portions.occurrences(kept.cumsum()[owners[shown]], candidates.positions[shown])
        self.n_candidates = len(kept)
