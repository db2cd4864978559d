"""funBIalign as the paper has it, ranked by fMSR."""

from typing import Any

import pandas as pd

from funbialign import Result
from funbialign.api.forest import USUAL_MIN_OCCURRENCES, grow_forest
from funbialign.options import Stage
from study.experiments.cases import Case
from study.experiments.methods.interface import Method, Variant
from study.experiments.scores import RANKS


class ByFmsr(Method):
    name = "fMSR"

    def __init__(self, case: Case, settings: dict[str, Any]) -> None:
        super().__init__(case, settings)
        self._cuts: dict[int, Result] = {}
        options = case.options.at(Stage.FOREST)
        self.forest = case.forest or grow_forest(
            case.curves, case.length, USUAL_MIN_OCCURRENCES, threads=1, **options
        )

    def variants(self) -> list[Variant]:
        counts = self.settings.get("min_occurrences", [self.case.min_occurrences])
        return [{"min_occurrences": count} for count in counts]

    def find(self, variant: Variant) -> pd.DataFrame:
        return self.ranked(self._cut(variant["min_occurrences"]))

    def ranked(self, result: Result) -> pd.DataFrame:
        return result.occurrences

    def ranks(self) -> pd.DataFrame:
        return self._cut(self.case.min_occurrences).motifs.set_index("motif")[RANKS]

    def work(self) -> str:
        return "one n_min"

    def _cut(self, min_occurrences: int) -> Result:
        if min_occurrences not in self._cuts:
            representative = self.case.options.representative
            self._cuts[min_occurrences] = self.forest.discover(min_occurrences, representative=representative)
        return self._cuts[min_occurrences]


METHOD = ByFmsr
