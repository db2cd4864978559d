"""Where a motif's occurrences end, and its look-alikes begin. A span's *similarity* is 1 - distance / 2."""

import numpy as np

from funbialign.search.cycles import is_cycle
from funbialign.search.matches import DISTANCE_FLOOR, MAX_DISTANCE, Fit, Matches
from funbialign.search.spans import lengths_of, median
from funbialign.search.template import Template

N_BEST = 7  # spans that show how similar occurrences can be

# Similarities, as shares of that of the best spans.
MIN_TIGHT_SIMILARITY = 0.8
MIN_LOOSE_SIMILARITY = 0.55
SURE_LOOSE_SIMILARITY = 0.78
MAX_NOISE_SIMILARITY = 0.72

MIN_CLUSTER_GAP = 0.17  # between the mean similarities of occurrences and of noise
OUTLIER_RATIO = 3.5  # of distances
OUTLIER_SEPARATION = 4  # in standard deviations
MIN_INLIER_SHARE = 2 / 3
MAX_TOLERANCE_RATIO = 3  # to the distance of the farthest occurrence
DISTANCE_RESOLUTION = 0.004
MAX_ODD_TURNS = 4  # in a row
MIN_BREAK_FILL = 0.7


def tolerance_for(distances: np.ndarray, tight: bool, fewest: int, least_similarity: float) -> float:
    """Given the distances in rising order."""
    if len(distances) < 2:
        return 0.0
    best = 1 - median(distances[:N_BEST]) / 2
    count = (
        _before_gap(distances, best, fewest) if tight else _before_noise(distances, best, least_similarity)
    )
    count = max(1, _before_outliers(distances[:count]))
    last, following = distances[count - 1], distances[count] if count < len(distances) else MAX_DISTANCE
    return float(min((last + following) / 2, MAX_TOLERANCE_RATIO * (last + DISTANCE_FLOOR), MAX_DISTANCE))


def with_tolerance(template: Template, near: Matches, tolerance: float, tight: bool) -> Fit:
    """A loose fit of a cycle also takes odd turns."""
    template = template._replace(tolerance=tolerance, odd_turns=0)
    plain = within_tolerance(template, near)
    if tight or not is_cycle(plain.occurrences.spans):
        return plain
    return within_tolerance(template._replace(odd_turns=MAX_ODD_TURNS), near)


def within_tolerance(template: Template, near: Matches) -> Fit:
    """In a cycle, the turns on both sides vouch for a few look-alikes that fill the break between them."""
    near = near.in_order() if template.odd_turns else near
    is_taken = near.distances <= template.tolerance + np.finfo(np.float32).eps
    if template.odd_turns and is_taken.any():
        taken, breaks = near.spans[is_taken], is_taken.cumsum()
        gaps = np.concatenate([[np.inf], taken[1:, 0] - taken[:-1, 1], [np.inf]])
        filled = np.bincount(breaks, lengths_of(near.spans) * ~is_taken, len(gaps))
        is_vouched = (gaps < (template.odd_turns + 1 / 2) * template.length) & (
            filled > MIN_BREAK_FILL * gaps
        )
        is_taken |= is_vouched[breaks]
    return Fit(template, near.only(is_taken).in_order(), near.only(~is_taken).nearest_first())


def two_clusters(values: np.ndarray) -> tuple[int, float, float, float]:
    """Otsu's split of sorted values: how many come first, both means, and the spread around those."""
    sums, counts = values.cumsum(), np.arange(1, len(values))
    first, second = sums[:-1] / counts, (sums[-1] - sums[:-1]) / counts[::-1]
    between = counts * counts[::-1] * ((first - second) / len(values)) ** 2
    cut = int(np.float32(between).argmax())
    return cut + 1, first[cut], second[cut], np.sqrt(abs(values.var() - between[cut]))


def _before_gap(distances: np.ndarray, best: float, fewest: int) -> int:
    """So many spans come before the widest gap among those that are alike."""
    is_alike, above = 1 - distances / 2 > MIN_TIGHT_SIMILARITY * best, np.arange(1, len(distances))
    gaps = (
        np.diff(np.log(distances + DISTANCE_RESOLUTION))
        * np.sqrt(above)
        * (is_alike[:-1] & (above >= fewest))
    )
    is_uneven = len(distances) > N_BEST and distances[-1] - distances[0] > DISTANCE_RESOLUTION
    has_gap = gaps.any() and (is_uneven or not is_alike.all())
    return int(np.float32(gaps).argmax() + 1 if has_gap else is_alike.sum())


def _before_noise(distances: np.ndarray, best: float, least_similarity: float) -> int:
    similarities, least = 1 - distances / 2, least_similarity * best
    cut, upper, lower, _ = two_clusters(similarities)
    if upper - lower > MIN_CLUSTER_GAP and lower < MAX_NOISE_SIMILARITY * best:
        least = min(max(similarities[cut], least), SURE_LOOSE_SIMILARITY * best)
    return int(np.count_nonzero(similarities > least))


def _before_outliers(distances: np.ndarray) -> int:
    """Without any minority that fits clearly worse."""
    if len(distances) <= N_BEST:
        return len(distances)
    cut, near, far, spread = two_clusters(np.log(distances + DISTANCE_FLOOR))
    is_clear = far - near > max(np.log(OUTLIER_RATIO), OUTLIER_SEPARATION * spread)
    return cut if is_clear and cut > MIN_INLIER_SHARE * len(distances) else len(distances)
