"""Family-wise p-values, from the best score that the same search finds on surrogate curves."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from funbialign.curves import Curves

ADJUSTMENTS = 10


def p_values(
    scores: np.ndarray, curves: Curves, best_score: Callable[[Curves], float], surrogates: int, seed: int
) -> np.ndarray:
    """Besag and Clifford's sequential test: it stops early once every p-value is known to exceed 0.1."""
    enough = (surrogates + 1) // 10 + 1
    beaten, settled = np.zeros(len(scores), int), np.full(len(scores), np.nan)
    for drawn in range(1, surrogates + 1):
        if not np.isnan(settled).any():
            break
        random = np.random.default_rng([seed, drawn])
        beaten += best_score(replace(curves, values=tuple(surrogate(v, random) for v in curves.values))) >= scores
        settled[np.isnan(settled) & (beaten == enough)] = enough / drawn
    return np.where(np.isnan(settled), (beaten + 1) / (surrogates + 1), settled)


def surrogate(values: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """A curve with the same spectrum, gaps and, nearly, distribution of values, but random phases (IAAFT).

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
