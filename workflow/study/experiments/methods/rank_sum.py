"""funBIalign as the paper has it, ranked by the sum of the ranks of fMSR and size."""

import pandas as pd

from funbialign import Result
from study.experiments.methods.fmsr import ByFmsr


class ByRankSum(ByFmsr):
    name = "Rank sum"

    def ranked(self, result: Result) -> pd.DataFrame:
        ranks = result.motifs.set_index("motif").rank_sum
        return result.occurrences.assign(motif=result.occurrences.motif.map(ranks))

    def ranks(self) -> pd.DataFrame:
        return super().ranks().set_index("rank_sum", drop=False)


METHOD = ByRankSum
