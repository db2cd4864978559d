"""The clear clusters among a motif's occurrences, such as weekends among days."""

from functools import cache

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import cdist

from funbialign.search.spans import TINY, best_first, lengths_of, median, sample
from funbialign.search.template import CONTEXT, Template, filtered, sizes_of
from funbialign.search.track import Track

CLUSTERED_SAMPLE = 400  # occurrences
MAX_VARIANTS = 16
MIN_VARIANT_SIZE = 2  # smaller clusters are strays
MIN_SEPARATION = 3.0  # from the nearest cluster, in standard deviations
SMALL_SAMPLE_PENALTY = 3  # in occurrences
MIN_SPREAD = 0.01  # as a share of the shapes' size
SD_PER_MEAN_DEVIATION = np.sqrt(np.pi / 2)  # in a normal law


def variant_centres(track: Track, template: Template, spans: np.ndarray) -> np.ndarray:
    """A row per variant, the commonest first, from the cut of Ward's tree whose clusters are clearest."""
    if len(spans) < 2 * MIN_VARIANT_SIZE:
        return np.zeros((0, 0))
    rows = _descriptions(track, template, sample(spans, CLUSTERED_SAMPLE))
    best, most, tree = rows[:0], 0.0, linkage(np.float32(rows), "ward")

    @cache  # neighbouring cuts share most clusters
    def merit_of(one: tuple[int, ...], other: tuple[int, ...]) -> float:
        separation = _separation(rows.take(one, axis=0), rows.take(other, axis=0))
        return np.sqrt(len(one)) * np.sign(separation - MIN_SEPARATION)

    for count in range(2, min(MAX_VARIANTS, len(rows) // MIN_VARIANT_SIZE) + 1):
        labels = fcluster(tree, count, "maxclust")
        members = [
            tuple(np.flatnonzero(labels == label).tolist())
            for label in np.flatnonzero(np.bincount(labels) >= MIN_VARIANT_SIZE)
        ]
        if len(members) < 2:
            continue
        centres = np.array([rows.take(one, axis=0).mean(axis=0) for one in members])
        nearest = np.float32(cdist(centres, centres)).argsort(axis=1, kind="stable")[:, 1]
        merit = sum(merit_of(one, members[other]) for one, other in zip(members, nearest, strict=True))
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
        squares += len(own) * (SD_PER_MEAN_DEVIATION * np.abs(places - median(places)).mean()) ** 2
    count, least = len(one) + len(other), MIN_SPREAD * np.linalg.norm(one.mean(axis=0))
    return gap / (np.sqrt(squares / (count - 2)) + least + TINY) / (1 + SMALL_SAMPLE_PENALTY / count)
