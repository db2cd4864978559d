"""Scoring the curves of a cell against their truth."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from funbialign import Forest
from funbialign.simulation import score, top_k_f1

# The number of a motif set, the forest of its curve, and the truth.
Case = tuple[int, Forest, pd.DataFrame]


def read_cell(forests: str, truth: str) -> Iterator[Case]:
    for motif_set, rows in pd.read_csv(truth).groupby("curve"):
        yield motif_set, Forest.load(Path(forests) / f"set{motif_set}.npz"), rows


def read_scores(*paths: str) -> pd.DataFrame:
    types = {"noise": str} | dict.fromkeys(
        ["rank_fmsr", "rank_sum", "min_occurrences", "neighbours"], "Int64"
    )
    return pd.concat([pd.read_csv(path, dtype=types) for path in paths], ignore_index=True)


def cell_scores(cell: Iterator[Case], min_occurrences: list[int], noise: float | list[float]) -> pd.DataFrame:
    tables = []
    for motif_set, forest, truth in cell:
        for count in min_occurrences:
            result = forest.discover(count)
            table = score(result.occurrences, truth)
            ranks = result.motifs.set_index("motif")[["rank_fmsr", "rank_sum"]].astype("Int64")
            sigma = np.broadcast_to(np.array(noise, float), len(table))
            tables.append(
                table.join(ranks, on="found").assign(motif_set=motif_set, min_occurrences=count, sigma=sigma)
            )
    columns = [
        "motif_set",
        "min_occurrences",
        "motif",
        "sigma",
        "correct",
        "extra",
        "missed",
        "rank_fmsr",
        "rank_sum",
    ]
    return pd.concat(tables)[columns]


def cell_top_k(cell: Iterator[Case], min_occurrences: int) -> pd.DataFrame:
    rows = []
    for motif_set, forest, truth in cell:
        result = forest.discover(min_occurrences)
        for ranking, column in (("fMSR", "rank_fmsr"), ("Rank sum", "rank_sum")):
            order = result.motifs.sort_values(column).motif.tolist()
            rows.append((motif_set, ranking, top_k_f1(result.occurrences, truth, order)))
        short = result.shortlist(max(10, truth.motif.nunique()))
        rows.append((motif_set, "Shortlist", top_k_f1(short.occurrences, truth)))
    return pd.DataFrame(rows, columns=["motif_set", "ranking", "f1"])
