"""The paper's counts and ranks for the curves of a cell, and reading tables of scores."""

import numpy as np
import pandas as pd

from funbialign import Forest
from funbialign.simulation import score
from study.experiments.cases import forest_file, read_truth

COUNTS = ["correct", "extra", "missed"]
RANKS = ["rank_fmsr", "rank_sum"]


def read_scores(*paths: str) -> pd.DataFrame:
    types = {"noise": str} | dict.fromkeys([*RANKS, "min_occurrences", "neighbours"], "Int64")
    return pd.concat([pd.read_csv(path, dtype=types) for path in paths], ignore_index=True)


def cell_scores(
    forests: str, truth: str, min_occurrences: list[int], noise: float | list[float]
) -> pd.DataFrame:
    tables = []
    for motif_set, rows in read_truth(truth).items():
        forest = Forest.load(forest_file(forests, motif_set), threads=1)
        for count in min_occurrences:
            result = forest.discover(count)
            table = score(result.occurrences, rows)
            ranks = result.motifs.set_index("motif")[RANKS].astype("Int64")
            sigma = np.broadcast_to(np.array(noise, float), len(table))
            tables.append(
                table.join(ranks, on="found").assign(motif_set=motif_set, min_occurrences=count, sigma=sigma)
            )
    return pd.concat(tables)[["motif_set", "min_occurrences", "motif", "sigma", *COUNTS, *RANKS]]
