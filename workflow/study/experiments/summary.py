"""An experiment's means, with intervals over its seeds and motif sets."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

MEASURES = {"f1": "Top-k F1", "correct": "Correct per motif", "extra": "Extra per motif"}


def compared(varied: list[str]) -> list[str]:
    """The settings to show the scores against."""
    return [name for name in varied if name not in ("seed", "method")]


def means(grid: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """For each measure, the mean and its 95% t interval, cut to what is possible. One curve has none."""
    repeats = [name for name in ("seed", "motif_set") if name in grid]
    groups = grid.groupby([*by, *repeats], sort=False)[list(MEASURES)].mean().groupby(by, sort=False)
    counts, middles = groups.count(), groups.mean()
    halves = groups.std() / np.sqrt(counts) * stdtrit(counts - 1, 0.975)
    lows, highs = (middles - halves).clip(lower=0), middles + halves
    highs["f1"] = highs.f1.clip(upper=1)
    highs["correct"] = highs.correct.clip(upper=grid.groupby(by, sort=False).occurrences.max())
    return middles.join([lows.add_suffix("_low"), highs.add_suffix("_high")]).reset_index()
