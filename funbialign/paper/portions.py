"""Step 1: every window of every curve, and how a window becomes a vector."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from funbialign.core.curves import Curves

# Windows are expanded in blocks of about this many numbers, never all at once.
BLOCK_SIZE = 1 << 17
# Multiplying by this and subtracting twice (Veltkamp's split) rounds to 36 bits, so that scores which
# differ only by rounding error count as tied.
TIE_SPLITTER = 2.0**17 + 1


class Windows(NamedTuple):
    """What kernels need to read a portion. Its vector at position p, in channel c, is

        ((values[c, p : p + length] - values[c, p]) - offsets[c, p]) * gains[p]

    Subtracting the first value before the mean keeps the precision of curves far from zero.
    """

    values: np.ndarray
    offsets: np.ndarray
    gains: np.ndarray
    length: int


class Portions:
    """The complete windows of some curves.

    The curves are laid end to end, and a portion is known by its *position* there. Portions of two curves
    are then at least `length` apart, so acolytes are simply positions at most `length // 2` apart.
    """

    def __init__(
        self, curves: Curves, length: int, *, scale_channels: bool = False, ignore_amplitude: bool = False
    ) -> None:
        self.curves = curves
        self.length = length
        self.options = {"scale_channels": bool(scale_channels), "ignore_amplitude": bool(ignore_amplitude)}
        self.width = length * len(curves.channels)
        sizes = np.array([len(values) for values in curves.values])
        self.raw = np.ascontiguousarray(np.concatenate(curves.values).T)
        self.room = _room(np.isnan(self.raw).any(axis=0), sizes)
        self.positions = np.flatnonzero(self.room >= length)
        self.n_lost = int(np.maximum(sizes - length + 1, 0).sum()) - len(self.positions)

        values = self.raw
        if scale_channels and len(self.positions):
            deviations = np.nanstd(values, axis=1, keepdims=True)
            values = values / np.where(deviations > 0, deviations, 1)
        self.windows = Windows(values, np.zeros_like(values), np.ones(values.shape[1]), length)
        if len(self.positions):
            self._sliding = sliding_window_view(values, length, axis=1)
        for block in self.blocks():
            self.windows.offsets[:, block] = self._anchored(block).mean(axis=2)
            if ignore_amplitude:
                amplitude = np.sqrt(np.mean(self.vectors(block) ** 2, axis=1))
                self.windows.gains[block] = 1 / np.where(amplitude > 0, amplitude, 1)

    def __len__(self) -> int:
        return len(self.positions)

    def blocks(self) -> Iterator[np.ndarray]:
        """The positions, in blocks small enough to expand."""
        step = max(1, BLOCK_SIZE // self.width)
        for start in range(0, len(self), step):
            yield self.positions[start : start + step]

    def vectors(self, positions: np.ndarray) -> np.ndarray:
        """One row per position, with the channels side by side."""
        centred = self._anchored(positions)
        centred -= self.windows.offsets[:, positions, None]
        centred *= self.windows.gains[positions, None]
        return centred.transpose(1, 0, 2).reshape(len(positions), self.width)

    def _anchored(self, positions: np.ndarray) -> np.ndarray:
        windows = self._sliding[:, positions]
        return windows - windows[:, :, :1]


def _room(missing: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """How many points follow each position, itself included, before a gap or the end of its curve."""
    every = np.arange(len(missing))
    stops = np.where(missing, every, np.repeat(np.cumsum(sizes), sizes))
    return np.minimum.accumulate(stops[::-1])[::-1] - every
