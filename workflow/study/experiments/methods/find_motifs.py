"""Our search for motifs of any length. It is not told the case's."""

import pandas as pd

from funbialign import find_motifs
from funbialign.options import SearchOptions
from study.experiments.methods.interface import Method, Variant


class AnyLength(Method):
    name = "find_motifs"

    def find(self, variant: Variant) -> pd.DataFrame:
        size = max(SearchOptions.shortlist_size, self.case.truth.motif.nunique())
        return find_motifs(
            self.case.curves, min_occurrences=self.case.min_occurrences, size=size, threads=1
        ).occurrences


METHOD = AnyLength
