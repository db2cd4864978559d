"""Completing candidates with all their occurrences, scoring them, and keeping the distinct ones.

    score = (n - 1) log(rivals / (CONTRAST own))

`own` is the mean squared distance of the n occurrences from their mean shape, and `rivals` that of the
next RIVALS windows, none counted as farther than a flat line.
"""

from typing import NamedTuple

import numpy as np

from funbialign.compiled import kernel
from funbialign.discovery.candidates import Candidates
from funbialign.discovery.portions import BLOCK_SIZE, Portions
from funbialign.shortlist.matching import Matcher

RIVALS = 30
# The score is positive if the occurrences lie less than half as far from the shape as the rivals.
CONTRAST = 4.0
MOST_ROUNDS = 4
# How many candidates are completed, and how many of them in any one place.
MOST_TRIED = 120
MOST_TRIES_PER_PLACE = 8
# A motif is a copy if this share of its occurrences overlap those of better ones.
COPY_SHARE = 1 / 3


class Motif(NamedTuple):
    score: float
    positions: np.ndarray


def select(portions: Portions, candidates: Candidates, fewest: int, size: int) -> list[Motif]:
    """Up to `size` distinct motifs of at least `fewest` occurrences, best first."""
    matcher = Matcher(portions)
    tries = np.zeros(portions.raw.shape[1], int)
    completed: list[Motif] = []
    known: dict[bytes, Motif] = {}
    for index in _by_promise(matcher, candidates):
        positions = candidates.positions[candidates.bounds[index] : candidates.bounds[index + 1]]
        if 2 * np.count_nonzero(tries[positions] >= MOST_TRIES_PER_PLACE) > len(positions):
            continue
        completed.append(_complete(matcher, positions, fewest, known))
        tries += _near(completed[-1].positions, portions.length // 2, len(tries))
        if len(completed) == max(MOST_TRIED, 4 * size):
            break

    listed: list[Motif] = []
    taken = np.zeros(len(tries), bool)
    for motif in sorted(completed, key=lambda motif: -motif.score):
        if len(listed) < size and motif.score > -np.inf and taken[motif.positions].mean() < COPY_SHARE:
            listed.append(motif)
            taken |= _near(motif.positions, portions.length - 1, len(taken))
    return listed


def _mean_shape(portions: Portions, positions: np.ndarray) -> np.ndarray:
    step = max(1, BLOCK_SIZE // portions.width)
    sums = [portions.vectors(positions[i : i + step]).sum(axis=0) for i in range(0, len(positions), step)]
    return sum(sums[1:], sums[0]) / len(positions)


def _by_promise(matcher: Matcher, candidates: Candidates) -> np.ndarray:
    """The candidates that are not flat, by their score if a flat line were the only rival."""
    sizes = candidates.sizes
    energy = np.bincount(candidates.owners, matcher.energies[candidates.positions]) / sizes
    shaped = np.flatnonzero(energy > 0)
    scatter = 2 * candidates.scores[shaped] * matcher.portions.width / energy[shaped]
    return shaped[np.argsort((sizes[shaped] - 1) * np.log(scatter + 1e-12), kind="stable")]


def _complete(matcher: Matcher, positions: np.ndarray, fewest: int, known: dict[bytes, Motif]) -> Motif:
    """Alternate between averaging the occurrences and choosing them anew."""
    for _ in range(MOST_ROUNDS):
        key = positions.tobytes()
        if key not in known:
            known[key] = _rechoose(matcher, positions, fewest)
        positions = known[key].positions
    return known[key]


def _rechoose(matcher: Matcher, members: np.ndarray, fewest: int) -> Motif:
    """The number of windows nearest to the members' mean that scores best."""
    shape = _mean_shape(matcher.portions, members)
    if not shape @ shape > 0:
        return Motif(-np.inf, members)
    positions, distances = matcher.nearest(shape, fewest, 1 / CONTRAST, RIVALS)
    if len(positions) < fewest:
        return Motif(-np.inf, members)
    _leave_members_out(members, matcher.portions.length // 4, positions, distances)
    order = distances.argsort(kind="stable")
    score, count = _best_count(distances[order], fewest)
    return Motif(score, np.sort(positions[order[:count]]))


@kernel
def _leave_members_out(members: np.ndarray, reach: int, positions: np.ndarray, distances: np.ndarray) -> None:
    """A member pulls the mean towards itself: judge it by its distance from the mean of the others."""
    for index, position in enumerate(positions):
        following = np.searchsorted(members, position - reach)
        if following < len(members) and members[following] <= position + reach:
            distances[index] *= (len(members) / (len(members) - 1)) ** 2


@kernel
def _best_count(distances: np.ndarray, fewest: int) -> tuple[float, int]:
    """The best score, and its n, given increasing distances on the scale where a flat line is at 1."""
    best, total = (-np.inf, fewest), 0.0
    for count in range(1, len(distances) + 1):
        total += distances[count - 1]
        rivals = float(max(count + RIVALS - len(distances), 0))  # missing rivals count as flat lines
        for distance in distances[count : count + RIVALS]:
            rivals += min(distance, 1.0)
        score = (count - 1) * np.log((rivals / RIVALS) / (CONTRAST * total / count))
        if count >= fewest and score > best[0]:
            best = (score, count)
    return best


def _near(positions: np.ndarray, reach: int, total: int) -> np.ndarray:
    """Marks every position within reach of one of these."""
    marked = np.zeros(total, bool)
    marked[np.clip(positions[:, None] + np.arange(-reach, reach + 1), 0, total - 1)] = True
    return marked
