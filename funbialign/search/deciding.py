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

MARGIN = 0.3  # the score that a corrected look-alike should reach
RIDGE = 0.1
# The kernel is a sum of Gaussians. Each has a weight, and its rates of decay in traits and in shape.
GAUSSIANS = ((1, 0.5, 0), (0.7, 2, 0), (1, 0.25, 0.75), (0.2, 0, 1.5))
# In a motif of few occurrences, a mark should reach less far. The reach grows by this power of their number.
REACH_POWER, USUAL_COUNT = 0.15, 50
# The variances of the ends' errors, as multiples of that part of them which the kernel can explain.
END_NOISE = 0.6
END_OFFSET = 0.1
END_SLOPE = 2


class Decision(NamedTuple):
    """The scaled descriptions of the `marked` look-alikes, with their `pulls` on scores and on both ends."""

    centre: np.ndarray
    scale: np.ndarray
    marked: np.ndarray
    pulls: np.ndarray

    def applied(self, descriptions: np.ndarray, channels: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """What is added to each score, and to its ends in lengths; and how unlike it is to all marks."""
        of_scores, of_ends = _kernels((descriptions - self.centre) / self.scale, self.marked, channels)
        novelty = 1 - of_scores.max(axis=1, initial=0) / np.sum(GAUSSIANS, axis=0)[0]
        return of_scores @ self.pulls[:, 0], of_ends @ self.pulls[:, 1:], novelty


class Marked(NamedTuple):
    """A look-alike's side is 1 for an event, -1 for none, or 0. The errors of its ends may be NaN."""

    descriptions: np.ndarray
    scores: np.ndarray
    sides: np.ndarray
    errors: np.ndarray


def learned_decision(usual: np.ndarray, marked: Marked, channels: int) -> Decision:
    """The `usual` descriptions give the scale.

    A mark that agrees with its score asks only that this does not worsen, so a confirmation moves nothing.
    """
    centre, scale, shape = np.median(usual, axis=0), usual.std(axis=0) + 1e-9, first_of_shape(channels)
    scale[PLACE], scale[shape:] = 1, np.linalg.norm(scale[shape:])
    scale[SIZE:shape] *= (len(usual) / USUAL_COUNT) ** REACH_POWER
    rows, pulls = (marked.descriptions - centre) / scale, np.zeros((len(marked.sides), 3))
    of_scores, of_ends = _kernels(rows, rows, channels)
    if (known := marked.sides != 0).any():
        signs, leads = marked.sides[known], (marked.sides * marked.scores)[known]
        root = cholesky(of_scores[known][:, known] * np.outer(signs, signs) + RIDGE * np.eye(len(signs)))
        wanted = solve_triangular(root, np.where(leads > 0, 0, MARGIN - leads), trans="T")
        pulls[known, 0] = signs * nnls(root, wanted, maxiter=100 * len(signs))[0]
    known = ~np.isnan(marked.errors[:, 0])
    covariance = of_ends[known][:, known] + END_NOISE * np.eye(known.sum())
    pulls[known, 1:] = np.linalg.solve(covariance, marked.errors[known])
    return Decision(centre, scale, rows, pulls)


def _kernels(rows: np.ndarray, others: np.ndarray, channels: int) -> tuple[np.ndarray, np.ndarray]:
    """For scores, and for ends."""
    traits, shapes = squared_distances(rows, others, channels)
    alike = np.sum([weight * np.exp(-one * traits - other * shapes) for weight, one, other in GAUSSIANS], 0)
    by_place = rows[:, PLACE].clip(-1, 1) @ others[:, PLACE].clip(-1, 1).T
    return alike, alike / np.sum(GAUSSIANS, axis=0)[0] + END_OFFSET + END_SLOPE * by_place
