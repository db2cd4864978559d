"""For curves that share a time axis: how many are in each motif at each time."""

import numpy as np
import pandas as pd

from funbialign.core.curves import Curves
from funbialign.core.tables import MotifTables
from funbialign.core.times import began_apart, densities_of, is_axis

# Curves share an axis if all their times together are at most so many times as many as the longest has.
MOST_TIMES = 2
# On a longer axis, only the times at which a count changes get a row.
LONGEST_IN_FULL = 20_000


def common_axis(curves: Curves) -> pd.Index | None:
    axes = [times for times in curves.times if len(times)]
    kinds = {(times.dtype.kind.replace("i", "f"), str(getattr(times, "tz", None))) for times in axes}
    if len(axes) < 2 or len(kinds) > 1 or began_apart(axes) or not all(times.is_unique for times in axes):
        return None
    if (densities_of(axes) != 1).any():  # the coarser curves would be counted only now and then
        return None
    common = longest = max(axes, key=len)
    for times in axes:
        if not times.equals(common):
            common = common.union(times, sort=None if is_axis(times) else False)
        if len(common) > MOST_TIMES * len(longest):
            return None
    return common


def curves_by_time(found: MotifTables) -> tuple[pd.Index, np.ndarray, np.ndarray]:
    """The common axis, the curves that have a value at each time, and by motif those that are in it."""
    axis, curves = common_axis(found.curves), found.curves
    axis = curves.times[0][:0] if axis is None else axis
    observed, counts = np.zeros(len(axis), int), np.zeros((len(found.motifs), len(axis)), int)
    rows_of = found.occurrences.groupby("curve").indices
    motifs = pd.Index(found.motifs.motif).get_indexer(found.occurrences.motif)
    starts, stops = found.occurrences.start.to_numpy(), found.occurrences.stop.to_numpy()
    if not len(axis):
        return axis, observed, counts
    for name, values, times in zip(curves.names, curves.values, curves.times, strict=True):
        is_seen, is_in = np.isfinite(values).any(axis=1), np.zeros((len(counts), len(times)), bool)
        for row in rows_of.get(name, ()):
            is_in[motifs[row], starts[row] : stops[row]] = True
        places = axis.get_indexer(times)
        observed[places] += is_seen
        counts[:, places] += is_in & is_seen
    return axis, observed, counts


def timeline_of(found: MotifTables) -> pd.DataFrame:
    axis, observed, counts = curves_by_time(found)
    is_new = (np.diff(counts, prepend=-1) != 0) | (np.diff(observed, prepend=-1) != 0)
    motifs, places = np.nonzero(is_new | (len(axis) <= LONGEST_IN_FULL))
    return pd.DataFrame(
        {
            "motif": found.motifs.motif.to_numpy()[motifs],
            "time": axis[places],
            "n_curves": counts[motifs, places],
            "n_observed": observed[places],
        }
    )
