"""Cutting off a motif's flat ends. They help to tell it from its rivals, but are no part of its shape."""

import numpy as np

from funbialign.options import FEWEST_POINTS
from funbialign.shortlist.completion import RESOLUTIONS, SAMPLE, Limits, Motif
from funbialign.shortlist.score import moments
from funbialign.shortlist.track import Track, lengths_of

# An end is flat if it varies by no more than this many times what noise would cause.
MOST_EXCESS = 2.0
# As a share of the shape's height.
ROUNDING = 1e-4
# Shorter flat runs are left, as a share of the length and in bins: any shape has them at its turns.
SHORTEST_FLAT_SHARE, SHORTEST_FLAT_BINS = 0.1, 3


def trimmed(track: Track, motif: Motif, limits: Limits) -> Motif:
    bins = min(motif.length, RESOLUTIONS[-1])
    profiles = track.profiles(motif.spans[:SAMPLE], bins)
    profiles *= np.sqrt(moments(profiles).weights)[:, None]
    cuts = np.array([_flat_bins(profiles), _flat_bins(profiles[:, :, ::-1])]) / bins
    if not 0 < cuts.sum() < 1:
        return motif
    room = 1 - max(limits.shortest / motif.length, FEWEST_POINTS / lengths_of(motif.spans).min())
    cuts *= np.clip(room / cuts.sum(), 0, 1)
    moves = np.floor(lengths_of(motif.spans)[:, None] * cuts + 1e-9).astype(int)
    return motif._replace(spans=motif.spans + moves * [1, -1])


def _flat_bins(profiles: np.ndarray) -> int:
    """The longest run from the first bin on along which the profiles show nothing but noise."""
    count, _, bins = profiles.shape
    mean = profiles.mean(axis=0)
    rounding = (ROUNDING * np.ptp(mean)) ** 2 * np.arange(bins)
    scatter = _variation(profiles - mean).sum(axis=(0, 1)) / (count * (count - 1))
    shares_nothing = _variation(mean).sum(axis=0) <= MOST_EXCESS * scatter + rounding
    # White noise varies about its mean by half as much as from point to point.
    noise = np.cumsum(np.diff(profiles, prepend=profiles[:, :, :1]) ** 2, axis=2).sum(axis=1) / 2
    is_white = _variation(profiles).sum(axis=1) <= MOST_EXCESS * noise + rounding
    flat = np.flatnonzero(shares_nothing & (is_white.mean(axis=0) >= 1 / 2))
    longest = flat.max(initial=0) + 1
    return int(longest) if longest >= max(SHORTEST_FLAT_BINS, SHORTEST_FLAT_SHARE * bins) else 0


def _variation(values: np.ndarray) -> np.ndarray:
    """The sum of squares about their mean of the first 1, 2, ... values."""
    values = values - values[..., :1]
    return np.cumsum(values**2, axis=-1) - np.cumsum(values, axis=-1) ** 2 / np.arange(
        1, values.shape[-1] + 1
    )
