"""A few coordinates per portion, between which distances never exceed the true ones."""

import math
from typing import NamedTuple

import numpy as np

from funbialign.paper.engine.capacity import COORDINATE_BYTES, MOST_COORDINATES, SKETCH_BYTES
from funbialign.paper.engine.lanes import GROUP
from funbialign.paper.portions import Portions

EXPLAINED_VARIANCE = 0.999
# The axes come from this many portions, or from fewer if those would hold too many values.
SAMPLE_SIZE = 768
LEAST_SAMPLE_SIZE = 16
MOST_SAMPLE_VALUES = 8_000_000
# The curves' range is scaled to this, far from both ends of float32, unless it is all but zero.
SCALED_EXTENT = 2.0**30
LEAST_EXTENT = 1e-120
# Bounds give way by this share of a portion's squared norm, to cover the rounding to float32.
ROUNDING_SLACK = 1e-9


class Sketch(NamedTuple):
    """A row per position, multiplied by `scale` to suit float32.

    The true squared distance of two portions is at least that of their coordinates, and at most that
    plus their two allowances.
    """

    coordinates: np.ndarray
    allowances: np.ndarray
    scale: float


def sketch(portions: Portions) -> Sketch:
    """The norm of what the leading principal components leave out, then those components."""
    values, _, gains, _ = portions.windows
    extent = 1.0 if (gains != 1).any() else float(np.nanmax(np.nanmax(values, 1) - np.nanmin(values, 1)))
    scale = SCALED_EXTENT / max(extent, LEAST_EXTENT)
    basis = _principal_axes(portions, scale)
    coordinates = np.zeros((len(gains), _whole_groups(basis.shape[1] + 1)), np.float32)
    allowances = np.zeros(len(gains), np.float32)
    for positions in portions.blocks():
        vectors = portions.vectors(positions) * scale
        components = vectors @ basis
        squares = np.einsum("ij,ij->i", vectors, vectors)
        left_out = np.maximum(squares - np.einsum("ij,ij->i", components, components), 0)
        coordinates[positions, 0] = np.sqrt(left_out)
        coordinates[positions, 1 : basis.shape[1] + 1] = components
        allowances[positions] = 2 * left_out + ROUNDING_SLACK * squares
    return Sketch(coordinates, allowances, scale)


def _principal_axes(portions: Portions, scale: float) -> np.ndarray:
    """Orthonormal columns. Any would be correct; good ones make the search fast."""
    random = np.random.default_rng(0)
    size = min(len(portions), SAMPLE_SIZE, max(LEAST_SAMPLE_SIZE, MOST_SAMPLE_VALUES // portions.width))
    sample = portions.vectors(random.choice(portions.positions, size, replace=False)) * scale
    # Equal weights keep a few loud portions from choosing the axes for all.
    norms = np.linalg.norm(sample, axis=1, keepdims=True)
    sample /= np.where(norms > 0, norms, 1)
    if portions.width <= size:
        variances, axes = np.linalg.eigh(sample.T @ sample)
    else:
        variances, weights = np.linalg.eigh(sample @ sample.T)
        axes = sample.T @ weights
    explained = np.cumsum(np.maximum(variances[::-1], 0))
    wanted = int(np.searchsorted(explained, EXPLAINED_VARIANCE * explained[-1])) + 1
    affordable = min(
        MOST_COORDINATES, SKETCH_BYTES // (COORDINATE_BYTES * portions.raw.shape[1]) // GROUP * GROUP
    )
    count = max(GROUP, min(_whole_groups(wanted + 1), affordable)) - 1
    return np.linalg.qr(axes[:, ::-1][:, :count])[0]


def _whole_groups(count: int) -> int:
    return math.ceil(count / GROUP) * GROUP
