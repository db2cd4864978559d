"""Two null models: ways to make, from a (points, channels) curve, one that is like it but has no motifs."""

import numpy as np

ADJUSTMENTS = 10


def with_random_phases(values: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Keeps the spectrum, the gaps and, nearly, the distribution of values (IAAFT).

    All channels turn by the same phases, which keeps their correlations.
    """
    seen = np.flatnonzero(np.isfinite(values).all(axis=1))
    if len(seen) < 3:
        return values
    span = np.arange(seen[0], seen[-1] + 1)
    filled = np.column_stack([np.interp(span, seen, channel[seen]) for channel in values.T])
    # The Fourier transform would take a difference between the two ends for a jump.
    ramp = np.linspace(filled[0], filled[-1], len(span))
    periodic = filled - ramp
    periodic -= periodic.mean(axis=0)
    spectrum, ranked = np.fft.rfft(periodic, axis=0), np.sort(periodic, axis=0)
    current = periodic[random.permutation(len(span))]
    for _ in range(ADJUSTMENTS):
        turn = np.angle((np.fft.rfft(current, axis=0) * spectrum.conj()).sum(axis=1, keepdims=True))
        shuffled = np.fft.irfft(spectrum * np.exp(1j * turn), len(span), axis=0)
        np.put_along_axis(current, np.argsort(shuffled, axis=0), ranked, axis=0)
    result = np.full_like(values, np.nan)
    result[seen] = (shuffled + ramp)[seen - seen[0]]
    return result


def with_shuffled_swings(values: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Keeps the gaps and every rise and fall, in a new order in which each starts near its old level.

    The channel of largest variance sets the turning points.
    """
    seen = np.isfinite(values).all(axis=1)
    known = values[seen]
    if len(known) < 3:
        return values
    guide = known[:, known.var(axis=0).argmax()]
    rising = np.diff(guide) > 0
    turns = np.concatenate([[0], np.flatnonzero(np.diff(rising)) + 1, [len(guide) - 1]])
    order = _random_chain(guide[turns[:-1]], rising[turns[:-1]], random)
    starts, sizes = turns[order], np.diff(turns)[order]
    swing = np.repeat(np.arange(len(order)), sizes)
    step = np.arange(1, len(known)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    # Each swing sets out from where the last one ended, and eases back to its own levels.
    mismatch = known[np.concatenate([[0], (starts + sizes)[:-1]])] - known[starts]
    easing = (1 + np.cos(np.pi * step / sizes[swing])) / 2
    result = np.full_like(values, np.nan)
    result[seen] = np.concatenate(
        [known[:1], known[starts[swing] + step] + easing[:, None] * mismatch[swing]]
    )
    return result


def _random_chain(levels: np.ndarray, rising: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """An order of the swings in which each is followed by one of the class of its old successor.

    A class is a direction and a quantile of the starting level, with about √n swings in it.
    """
    n_bins = max(1, int(np.sqrt(len(levels) / 2)))
    classes = rising * 2 * n_bins  # a gap in the numbering keeps the two directions apart
    for direction in (rising, ~rising):
        classes[direction] += np.argsort(np.argsort(levels[direction])) * n_bins // max(direction.sum(), 1)
    last = len(levels) - 1
    unused = {
        c: random.permutation(np.flatnonzero(classes[:last] == c)).tolist() for c in np.unique(classes[:last])
    }
    order, wanted = [], classes[0]
    while unused:
        if wanted not in unused:
            wanted = min((abs(other - wanted), other) for other in unused)[1]
        order.append(unused[wanted].pop())
        if not unused[wanted]:
            del unused[wanted]
        wanted = classes[order[-1] + 1]
    return np.array([*order, last])
