"""What a user's marks teach: which look-alikes of a motif are events, and where these begin and end.

Each look-alike has a score, which is positive if it is taken. The marks add the smallest smooth function of
the look-alikes' descriptions that puts each marked one on its side. That is a support vector machine with the
score as its offset. The ends are corrected by a ridge regression on the same descriptions.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import nnls

from funbialign.search.describing import PLACE, SIZE, first_of_shape, squared_distances
from funbialign.search.spans import TINY
from funbialign.search.tolerance import two_clusters

EVENT_SCORE = 0.35  # that a corrected look-alike should reach
OTHER_SCORE = -0.55  # likewise, if it is no event
RIDGE = 0.1
# An ignored event that is like all others says little about them, so its ridge grows with that likeness.
TYPICAL_RIDGE = 2
TYPICAL_RIDGE_IN_CLUSTERS = 1
# The kernel is a sum of Gaussians. Each has a weight, and its rates of decay in traits and in shape.
GAUSSIANS = ((1, 0.5, 0), (0.7, 2, 0), (1, 0.25, 0.75), (0.2, 0, 1.5))
# Two clusters among the occurrences add one more Gaussian, which keeps a mark within its cluster.
CLUSTER_WEIGHT = 3
CLUSTER_RATES = 3, 0.5  # along the axis, and in shape
SEPARATION = 6  # of their means, in standard deviations
FEWEST_IN_CLUSTERS = 8
SIZE_WEIGHT = 0.5  # of the log of a size, beside the shape
# In a motif of few occurrences, a mark should reach less far. The reach grows by this power of their number.
REACH_POWER = 0.15
USUAL_COUNT = 50
# The variances of the ends' errors, as multiples of that part of them which the kernel can explain.
END_NOISE = 0.6
END_OFFSET = 0.1
END_SLOPE = 4


class Decision(NamedTuple):
    """The scaled descriptions of the `marked` look-alikes, with their `pulls` on scores and on both ends.

    If the occurrences fall into two clusters, the `axis` leads from one to the other. Otherwise it is 0.
    """

    centre: np.ndarray
    scale: np.ndarray
    axis: np.ndarray
    marked: np.ndarray
    pulls: np.ndarray

    def applied(self, descriptions: np.ndarray, channels: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """What is added to each score, and to its ends in lengths; and how unlike it is to all marks."""
        of_scores, of_ends, likeness = _kernels(
            (descriptions - self.centre) / self.scale, self.marked, self.axis, channels
        )
        return of_scores @ self.pulls[:, 0], of_ends @ self.pulls[:, 1:], 1 - likeness.max(axis=1, initial=0)


class Marked(NamedTuple):
    """A look-alike's side is 1 for an event, -1 for none, or 0. The errors of its ends may be NaN."""

    descriptions: np.ndarray
    scores: np.ndarray
    sides: np.ndarray
    errors: np.ndarray


def learned_decision(usual: np.ndarray, taken: np.ndarray, marked: Marked, channels: int) -> Decision:
    """The `usual` descriptions give the scale, and those of the `taken` spans the axis.

    A mark that agrees with its score asks only that this does not worsen, so a confirmation moves nothing.
    """
    centre, scale, shape = np.median(usual, axis=0), usual.std(axis=0) + 1e-9, first_of_shape(channels)
    scale[PLACE], scale[shape:] = 1, np.linalg.norm(scale[shape:])
    scale[SIZE:shape] *= (len(usual) / USUAL_COUNT) ** REACH_POWER
    rows, pulls = (marked.descriptions - centre) / scale, np.zeros((len(marked.sides), 3))
    axis = _axis_of(taken, shape) * scale
    of_scores, of_ends, _ = _kernels(rows, rows, axis, channels)
    if (known := marked.sides != 0).any():
        signs, leads = marked.sides[known], (marked.sides * marked.scores)[known]
        likeness = _kernels(rows[known], (taken - centre) / scale, axis, channels)[2]
        typical = (signs < 0) * likeness.sum(axis=1) / max(1, len(taken))
        ridges = RIDGE + (TYPICAL_RIDGE_IN_CLUSTERS if axis.any() else TYPICAL_RIDGE) * typical**2
        root = cholesky(of_scores[known][:, known] * np.outer(signs, signs) + np.diag(ridges))
        margins = np.where(signs > 0, EVENT_SCORE, -OTHER_SCORE)
        wanted = solve_triangular(root, np.where(leads > 0, 0, margins - leads), trans="T")
        pulls[known, 0] = signs * nnls(root, wanted, maxiter=100 * len(signs))[0]
    known = ~np.isnan(marked.errors[:, 0])
    covariance = of_ends[known][:, known] + END_NOISE * np.eye(known.sum())
    pulls[known, 1:] = np.linalg.solve(covariance, marked.errors[known])
    return Decision(centre, scale, axis, rows, pulls)


def _axis_of(descriptions: np.ndarray, shape: int) -> np.ndarray:
    """The first principal component of shape and size, in units of the gap between its two clusters."""
    weights = np.zeros(descriptions.shape[1])
    if len(descriptions) < FEWEST_IN_CLUSTERS:
        return weights
    weights[SIZE], weights[shape:] = SIZE_WEIGHT, 1
    rows = (descriptions - descriptions.mean(axis=0)) * weights
    direction = np.linalg.svd(rows, full_matrices=False)[2][0]
    _, low, high, spread = two_clusters(np.sort(rows @ direction))
    return direction * weights / (high - low + TINY) * (high - low > SEPARATION * spread + TINY)


def _kernels(rows: np.ndarray, others: np.ndarray, axis: np.ndarray, channels: int) -> tuple[np.ndarray, ...]:
    """For scores, for ends, and the plain likeness from 0 to 1."""
    traits, shapes = squared_distances(rows, others, channels)
    alike = np.sum([weight * np.exp(-one * traits - other * shapes) for weight, one, other in GAUSSIANS], 0)
    along = np.subtract.outer(rows @ axis, others @ axis) ** 2
    by_cluster = axis.any() * np.exp(-CLUSTER_RATES[0] * along - CLUSTER_RATES[1] * shapes)
    by_place = rows[:, PLACE].clip(-1, 1) @ others[:, PLACE].clip(-1, 1).T
    likeness = alike / np.sum(GAUSSIANS, axis=0)[0]
    return alike + CLUSTER_WEIGHT * by_cluster, likeness + END_OFFSET + END_SLOPE * by_place, likeness
