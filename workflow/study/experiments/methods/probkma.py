"""probKMA, on curves with their derivatives."""

import numpy as np
import pandas as pd

from funbialign.baselines import probkma
from funbialign.simulation import score_by_overlap
from study.experiments.methods.interface import Method, Variant

KEPT_SETTINGS = ("clusters", "starts", "derivative_weight")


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

    def ranking(self) -> pd.DataFrame:
        """It needs several curves, so the case's one is cut into as many as a motif has occurrences."""
        if self.case.derivatives is None:
            raise ValueError("probKMA needs the derivatives of the curves.")
        count, length = int(self.case.truth.motif.value_counts().max()), self.case.length
        values, derivatives = (
            np.array_split(rows[0], count) for rows in (self.case.values, self.case.derivatives)
        )
        protocol = {key: self.settings[key] for key in KEPT_SETTINGS if key in self.settings}
        found = probkma(
            values, derivatives, min_lengths=[length], max_length=length + length // 4, **protocol
        )
        origins = np.cumsum([0, *map(len, values)])[found.curve.to_numpy(int)]
        return found.assign(curve=0, start=found.start + origins, stop=found.stop + origins)

    def counts(self, found: pd.DataFrame) -> pd.DataFrame:
        """Its motifs have lengths of their own, so they are matched by overlap."""
        return score_by_overlap(found, self.case.truth)

    def work(self) -> str:
        runs = len(self.settings["clusters"]) * len(self.settings["min_lengths"]) * self.settings["starts"]
        return f"{runs} runs and their pooling"


METHOD = ProbKma
