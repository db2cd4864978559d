"""The clear clusters among a motif's occurrences, such as weekends among days."""

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import cdist

from funbialign.search.spans import TINY, best_first, lengths_of, median, sample
from funbialign.search.template import CONTEXT, Template, filtered, sizes_of
from funbialign.search.track import Track

# So many occurrences are cut into at most so many clusters. Those below the third number are strays.
CLUSTERED, MOST_VARIANTS, FEWEST_IN_A_VARIANT = 400, 16, 2
# A cluster is clear if it lies so many standard deviations from the nearest, and more if both are small.
SEPARATION, DOUBT = 3.0, 3
# No standard deviation is taken to be below this share of the shapes' size.
LEAST_SPREAD = 0.01
# The standard deviation of a normal law, in units of its mean absolute deviation.
PER_ABSOLUTE_DEVIATION = np.sqrt(np.pi / 2)


def variant_centres(track: Track, template: Template, spans: np.ndarray) -> np.ndarray:
    """A row per variant, the commonest first, from the cut of Ward's tree whose clusters are clearest."""
    if len(spans) < 2 * FEWEST_IN_A_VARIANT:
        return np.zeros((0, 0))
    rows = _descriptions(track, template, sample(spans, CLUSTERED))
    best, most, tree = rows[:0], 0.0, linkage(np.float32(rows), "ward")
    for count in range(2, min(MOST_VARIANTS, len(rows) // FEWEST_IN_A_VARIANT) + 1):
        labels = fcluster(tree, count, "maxclust")
        clusters = [
            rows[labels == label] for label in np.flatnonzero(np.bincount(labels) >= FEWEST_IN_A_VARIANT)
        ]
        if len(clusters) < 2:
            continue
        centres = np.array([cluster.mean(axis=0) for cluster in clusters])
        nearest = np.float32(cdist(centres, centres)).argsort(axis=1, kind="stable")[:, 1]
        merit = sum(
            np.sqrt(len(cluster)) * np.sign(_separation(cluster, clusters[other]) - SEPARATION)
            for cluster, other in zip(clusters, nearest, strict=True)
        )
        if merit > most:
            best, most = centres, merit
    counts = np.bincount(variants_of(track, template, spans, best).clip(0), minlength=len(best))[: len(best)]
    return best[best_first(counts)[: np.count_nonzero(counts)]]


def variants_of(track: Track, template: Template, spans: np.ndarray, centres: np.ndarray) -> np.ndarray:
    """The row of the centre that is nearest to each span, or -1 if there are no variants."""
    if not len(centres) or not len(spans):
        return np.full(len(spans), -1)
    return np.float32(cdist(_descriptions(track, template, spans), centres)).argmin(axis=1)


def _descriptions(track: Track, template: Template, spans: np.ndarray) -> np.ndarray:
    """Each shape, brought only halfway to the usual duration and size, so that these count too."""
    halves = np.sqrt(lengths_of(spans) * template.length)[:, None] * [-1 / 2, 1 / 2]
    halfway = np.round(spans.mean(axis=1, keepdims=True) + halves + np.sqrt(TINY)).astype(int)
    profiles = track.completed_profiles(halfway, template.bins, round(CONTEXT * template.bins))
    shapes = filtered(profiles, 0) * template.weights[:, None]
    return (shapes / np.sqrt(sizes_of(shapes))).reshape(len(spans), -1)


def _separation(one: np.ndarray, other: np.ndarray) -> float:
    """Along the line between their means, from which each member is left out in turn."""
    gap = squares = 0.0
    for own, far in (one, other.mean(axis=0)), (other, one.mean(axis=0)):
        near = (own.sum(axis=0) - own) / (len(own) - 1)
        places = ((own - (near + far) / 2) * (near - far)).sum(axis=1) / (
            np.linalg.norm(near - far, axis=1) + TINY
        )
        gap += places.mean()
        squares += len(own) * (PER_ABSOLUTE_DEVIATION * np.abs(places - median(places)).mean()) ** 2
    count, least = len(one) + len(other), LEAST_SPREAD * np.linalg.norm(one.mean(axis=0))
    return gap / (np.sqrt(squares / (count - 2)) + least + TINY) / (1 + DOUBT / count)
