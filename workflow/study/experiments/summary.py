"""An experiment's means, with intervals over its seeds and motif sets."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

MEASURES = {"f1": "Top-k F1", "correct": "Correct per motif", "extra": "Extra per motif"}


def compared(grid: pd.DataFrame, varied: list[str]) -> list[str]:
    """The settings to show the scores against."""
    names = [*varied, *(["min_occurrences"] if grid.min_occurrences.nunique() > 1 else [])]
    return [name for name in names if name not in ("seed", "method")]


def means(grid: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """For each measure, the mean and half the width of its 95% t interval, which one curve does not have."""
    repeats = [name for name in ("seed", "motif_set") if name in grid]
    groups = grid.groupby([*by, *repeats], sort=False)[list(MEASURES)].mean().groupby(by, sort=False)
    counts = groups.count()
    halves = groups.std() / np.sqrt(counts) * stdtrit(counts - 1, 0.975)
    return groups.mean().join(halves, rsuffix="_margin").reset_index()
