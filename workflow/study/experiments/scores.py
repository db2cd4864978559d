"""Tables of scores: the paper's counts and ranks."""

import pandas as pd

COUNTS = ["correct", "extra", "missed"]
RANKS = ["rank_fmsr", "rank_sum"]


def read_scores(*paths: str) -> pd.DataFrame:
    types = {"noise": str} | dict.fromkeys([*RANKS, "min_occurrences", "neighbours"], "Int64")
    return pd.concat([pd.read_csv(path, dtype=types) for path in paths], ignore_index=True)
