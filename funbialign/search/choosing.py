"""From the look-alikes of motifs that a user has taught to their occurrences."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from funbialign.core.gaps import share_covered
from funbialign.options import FEWEST_POINTS
from funbialign.search.deciding import Decision
from funbialign.search.describing import NEAR_ZERO, SIZE, described
from funbialign.search.matches import Fit, Matches, nearest
from funbialign.search.overlaps import are_of_one_scale, best_cover, overlapping
from funbialign.search.scanning import refined
from funbialign.search.spans import TINY, batches, lengths_of, moved
from funbialign.search.template import Template
from funbialign.search.tolerance import within_tolerance
from funbialign.search.track import Track

# On either side of 0, a fit's own scores lie within these margins, plus a gentle slope.
MIN_MARGIN = 0.1
MAX_MARGIN = 0.5
SLOPE = 0.2

SMALLNESS_WEIGHT = 0.5  # of the log of how much smaller than the examples a look-alike is
SAME_EVENT = 0.5  # an intersection over union
CONTESTED = 0.35  # likewise, for the spans of two motifs
INSIDE = 0.6  # a span with this share of its points in occurrences is a piece of them
FRINGE = 0.05  # in lengths; occurrences may overlap by this much more than those of a fit


class Lesson(NamedTuple):
    """A taught motif has its `start` in a known one, whose `ends` it moves by these shares of their length.

    Examples that this misses may show another kind of event, which is `merged` with it. The shapes of the
    `others` only supply look-alikes. `size` is the log of the examples' usual size.
    """

    start: int
    ends: tuple[float, float] = (0, 0)
    size: float | None = None
    merged: tuple[Template, ...] = ()
    others: tuple[Template, ...] = ()
    decision: Decision | None = None


class Pool(NamedTuple):
    """Look-alikes. Those with a positive score are taken, unless they overlap a better one."""

    spans: np.ndarray
    distances: np.ndarray
    scores: np.ndarray
    novelty: np.ndarray  # from 0 for a marked one to 1

    def only(self, rows: np.ndarray) -> "Pool":
        return Pool(*(column[rows] for column in self))


def pool_of(track: Track, template: Template, start: Fit, lesson: Lesson) -> Pool:
    """The start's occurrences and look-alikes come first. All have the scores that the fits alone give."""
    own, count = Matches.joining([start.occurrences, start.look_alikes]), len(start.occurrences.spans)
    every = own._replace(spans=moved(own.spans, lesson.ends))
    for other in lesson.others:
        near, distances = nearest(track, other)
        is_new = overlapping(near, every.spans)[1] < SAME_EVENT
        is_new &= (distances <= other.tolerance) & (share_covered(near, every.spans[:count]) < INSIDE)
        every = Matches.joining([every, Matches(*refined(track, template, near[is_new], 0))])
    sides = np.where(np.arange(len(every.spans)) < count, 1, -1)
    leads = sides * np.log((start.template.tolerance + NEAR_ZERO) / (every.distances + NEAR_ZERO))
    scores = sides * leads.clip(TINY)
    for kind in lesson.merged:
        more = within_tolerance(kind, nearest(track, kind)).occurrences
        more = more.only(share_covered(more.spans, every.spans[scores > 0]) < INSIDE)
        every = Matches.joining([every, more])
        scores = np.append(
            scores, np.log((kind.tolerance + NEAR_ZERO) / (more.distances + NEAR_ZERO)).clip(TINY)
        )
    return Pool(*every, scores, np.ones(len(scores)))


def first_scores(pool: Pool, descriptions: np.ndarray, size: float | None) -> np.ndarray:
    """The scores against which the marks pull. They keep the pool's signs."""
    sides, smallness = np.sign(pool.scores), 0 if size is None else (size - descriptions[:, SIZE]).clip(0)
    leads = (sides * (pool.scores - SMALLNESS_WEIGHT * smallness)).clip(0)
    return sides * (leads.clip(MIN_MARGIN, MAX_MARGIN) + SLOPE * leads)


def judged(track: Track, template: Template, pool: Pool, lesson: Lesson) -> Pool:
    """With the scores and the ends that the marks have taught."""
    if lesson.decision is not None and len(pool.spans):
        parts = []
        for some in map(pool.only, batches(np.arange(len(pool.spans)))):
            descriptions = described(track, template, some.spans)
            pulls, shifts, novelty = lesson.decision.applied(descriptions, track.channels)
            spans = some.spans + np.round(shifts * template.length).astype(int)
            spans = np.where(lengths_of(spans)[:, None] < FEWEST_POINTS, some.spans, spans)
            scores = first_scores(some, descriptions, lesson.size) + pulls
            parts.append((spans, some.distances, scores, novelty))
        pool = Pool(*map(np.concatenate, zip(*parts, strict=True)))
    return pool.only(lengths_of(track.clipped(pool.spans)) > 1)


def are_rivals(one: Template, other: Template) -> bool:
    """Whether an event can be of only one of the two. One that rides on a cycle shares its place."""
    return one.is_beneath == other.is_beneath and bool(are_of_one_scale(one.length, other.length))


def chosen(pools: Mapping[int, Pool], templates: Mapping[int, Template], compete: bool) -> dict[int, Matches]:
    """If the motifs compete, an event goes to the one that gives it the highest score."""
    taken, found = {motif: _apart(pool.only(pool.scores > 0)) for motif, pool in pools.items()}, {}
    for motif, own in taken.items():
        for other, theirs in taken.items() if compete else ():
            if other != motif and len(theirs.spans) and are_rivals(templates[motif], templates[other]):
                rows, shared = overlapping(own.spans, theirs.spans)
                lead = np.float32(own.scores) - np.float32(theirs.scores[rows])
                own = own.only((shared <= CONTESTED) | (lead > 0) | ((lead == 0) & (motif < other)))
        found[motif] = Matches(own.spans, own.distances).in_order()
    return found


def _apart(pool: Pool) -> Pool:
    return pool.only(best_cover(moved(pool.spans, (FRINGE, -FRINGE)), pool.scores * lengths_of(pool.spans)))
