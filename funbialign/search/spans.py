"""Arithmetic on spans and profiles."""

import numpy as np

from funbialign.core.compiled import kernel

# So many occurrences are enough to judge a shape by.
SAMPLE = 48
# So much of each end of an occurrence may overlap a better one.
END_SHARE = 0.2


def lengths_of(spans: np.ndarray) -> np.ndarray:
    return spans[:, 1] - spans[:, 0]


def typical_length(spans: np.ndarray) -> int:
    return int(np.sort(lengths_of(spans))[len(spans) // 2])


def median(values: np.ndarray) -> float:
    """Ten times as fast as NumPy's on a few values."""
    ordered = np.sort(values)
    return (ordered[len(values) // 2] + ordered[(len(values) - 1) // 2]) / 2


def centred(values: np.ndarray) -> np.ndarray:
    return values - values.mean(axis=-1, keepdims=True)


def sample(spans: np.ndarray, most: int = SAMPLE) -> np.ndarray:
    return spans[np.arange(most) * len(spans) // most] if len(spans) > most else spans


def moved(spans: np.ndarray, shares: np.ndarray | tuple[float, float]) -> np.ndarray:
    """Move every start and every stop by these two shares of the span's length."""
    return spans + np.round(lengths_of(spans)[:, None] * shares).astype(int)


def overlaps(spans: np.ndarray, others: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each span, the other that it overlaps most, and by what share of the shorter of the two."""
    order = others[:, 0].argsort()
    others = others[order]
    after = np.searchsorted(others[:, 0] + others[:, 1], spans[:, 0] + spans[:, 1])
    near = np.array([np.maximum(after - 1, 0), np.minimum(after, len(others) - 1)])
    common = np.minimum(spans[:, 1], others[near, 1]) - np.maximum(spans[:, 0], others[near, 0])
    which = np.where(common[0] >= common[1], near[0], near[1])
    return order[which], common.max(axis=0) / np.minimum(lengths_of(spans), lengths_of(others[which]))


def count_within(spans: np.ndarray, others: np.ndarray) -> int:
    """How many of the spans lie mostly within one of the others, or hold most of one."""
    return int(np.count_nonzero(overlaps(spans, others)[1] > 0.6))


def spacings(spans: np.ndarray) -> np.ndarray:
    return np.diff(np.sort(spans[:, 0] + spans[:, 1])) / 2


def is_regular(spans: np.ndarray, fewest: int = 8) -> bool:
    """Whether two in three spacings are within a fifth of the one before."""
    steps = spacings(spans)
    return len(spans) >= fewest and bool(np.mean(np.abs(np.diff(steps)) < steps[:-1] / 5) > 0.65)


def steady_spacing(spans: np.ndarray) -> float:
    """The period, if more spacings agree on one than random ones would; or 0. The rest may skip a turn."""
    steps = spacings(spans)
    steady = steps[np.abs(steps / max(1, np.quantile(steps, 0.3)) - 1) < 0.12]
    return median(steady) if len(steady) >= max(7, 0.4 * len(steps) + np.sqrt(len(steps))) else 0


def are_apart(spans: np.ndarray, size: int) -> np.ndarray:
    """Which spans hardly overlap an earlier one that is kept, on a track of `size` points."""
    kept = np.zeros(len(spans), bool)
    _keep_apart(spans.clip(0, size), np.zeros(size, bool), kept)
    return kept


@kernel
def _keep_apart(spans: np.ndarray, used: np.ndarray, kept: np.ndarray) -> None:
    for row in range(len(spans)):
        start, stop = spans[row, 0], spans[row, 1]
        end = int(END_SHARE * (stop - start))
        kept[row] = True
        for position in range(start + end, stop - end):
            if used[position]:
                kept[row] = False
                break
        if kept[row]:
            used[start:stop] = True
