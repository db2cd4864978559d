"""probKMA, on curves with their derivatives."""

import pandas as pd

from funbialign.baselines import probkma
from funbialign.simulation import score_by_overlap
from study.experiments.methods.interface import Method, Variant


class ProbKma(Method):
    name = "probKMA"

    def variants(self) -> list[Variant]:
        return [{"repetition": number} for number in range(1, self.settings["repetitions"] + 1)]

    def find(self, variant: Variant) -> pd.DataFrame:
        protocol = {key: value for key, value in self.settings.items() if key not in ("repetitions", "seed")}
        seed = [self.settings["seed"], variant["repetition"]]
        if self.case.derivatives is None:
            raise ValueError("probKMA needs the derivatives of the curves.")
        return probkma(self.case.values, self.case.derivatives, seed=seed, **protocol)

    def counts(self, found: pd.DataFrame) -> pd.DataFrame:
        """Its motifs have lengths of their own, so they are matched by overlap."""
        return score_by_overlap(found, self.case.truth)

    def work(self) -> str:
        runs = len(self.settings["clusters"]) * len(self.settings["min_lengths"]) * self.settings["starts"]
        return f"{runs} runs and their pooling"


METHOD = ProbKma
