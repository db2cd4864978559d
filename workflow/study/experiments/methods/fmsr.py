"""funBIalign as the paper has it, ranked by fMSR."""

from typing import Any

import pandas as pd

from funbialign import Result
from funbialign.api.forest import USUAL_MIN_OCCURRENCES, grow_forest
from study.experiments.cases import Case
from study.experiments.methods.interface import Method, Variant
from study.experiments.scores import RANKS


class ByFmsr(Method):
    name = "fMSR"

    def __init__(self, case: Case, settings: dict[str, Any]) -> None:
        super().__init__(case, settings)
        self.forest = case.forest or grow_forest(case.curves, case.length, USUAL_MIN_OCCURRENCES, threads=1)

    def variants(self) -> list[Variant]:
        counts = self.settings.get("min_occurrences", [self.case.min_occurrences])
        return [{"min_occurrences": count} for count in counts]

    def find(self, variant: Variant) -> pd.DataFrame:
        return self.ranked(self.forest.discover(variant["min_occurrences"]))

    def ranked(self, result: Result) -> pd.DataFrame:
        return result.occurrences

    def ranks(self) -> pd.DataFrame:
        return self.forest.discover(self.case.min_occurrences).motifs.set_index("motif")[RANKS]

    def work(self) -> str:
        return "one n_min"


METHOD = ByFmsr
