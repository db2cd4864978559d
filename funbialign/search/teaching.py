"""Motifs from a user's marks. Each starts from a fit that stays still, and the marks teach what it takes."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from funbialign.core.gaps import MOST_COVERED, share_covered
from funbialign.search.choosing import (
    SAME_EVENT,
    Lesson,
    Pool,
    are_rivals,
    chosen,
    first_scores,
    judged,
    pool_of,
)
from funbialign.search.deciding import Marked, learned_decision
from funbialign.search.describing import NEAR_ZERO, SIZE, described
from funbialign.search.evidence import CHANCE, verdict
from funbialign.search.fitting import fit
from funbialign.search.matches import Fit, Matches, nearest
from funbialign.search.matching import Rule, Rules, ground_of, rescaled, with_look_alikes
from funbialign.search.noise import Noise
from funbialign.search.overlaps import overlapping
from funbialign.search.scanning import refined
from funbialign.search.spans import best_first, moved, sample
from funbialign.search.starting import Start, first_shape, free_limits
from funbialign.search.template import Template, learned
from funbialign.search.track import Track

MOST_SHAPES = 12  # of missed examples, for each motif
MOST_TEACHING = 300  # so many examples, and as many stretches that are none, teach each motif
MOST_USUAL = 1000  # look-alikes that give the scale of the descriptions
SPARE = 10  # look-alikes beyond the number of occurrences
CLOSE_COPY = 0.3  # a distance
UNLIKE = 0.5  # a distance
TYPICAL = 2  # times the distance of the middle occurrence
ELSEWHERE = 0.1  # another kind of event has at most this share of its points in those of the starts
IN_PLACE = 0.3  # an example stands for a look-alike with which it shares this part of their union


def taught(
    track: Track, known: Sequence[Rules], starts: Mapping[int, Start], ignored: np.ndarray
) -> tuple[Rules, dict[int, Matches]]:
    """The rules that the marks teach, and the occurrences, in which every mark is obeyed."""
    grounds = {motif: ground_of(track, known, start.motif) for motif, start in starts.items()}
    templates = {motif: _template(grounds[motif], start) for motif, start in starts.items()}
    by_motif: dict[int, Rule | None] = {}
    pools, compete = {}, known[0].compete
    claimed = np.concatenate(
        [ignored[:0], *(moved(one.fit.occurrences.spans, one.ends) for one in starts.values())]
    )
    for motif, start in starts.items():
        ground, template = grounds[motif], templates[motif]
        rivals = [one for one in starts if compete and one != motif and are_rivals(template, templates[one])]
        refused = np.concatenate([ignored, *(starts[one].examples for one in rivals)])
        start = start._replace(fit=with_look_alikes(ground, start.fit))
        lesson, pool = _lesson(ground, template, start, refused, claimed)
        by_motif[motif] = Rule(template, lesson=lesson, has_given_ends=start.has_given_ends)
        pool = judged(ground, template, pool, lesson)
        is_free = share_covered(pool.spans, ignored) <= MOST_COVERED
        is_free &= overlapping(pool.spans, refused)[1] < SAME_EVENT
        is_free &= overlapping(pool.spans, start.examples)[1] < IN_PLACE
        pools[motif] = pool.only(is_free & (share_covered(pool.spans, start.examples) <= SAME_EVENT))
    found = chosen(pools, templates, compete)
    for motif, start in starts.items():
        examples = Matches(*refined(grounds[motif], templates[motif], start.examples, 0))
        found[motif] = Matches.joining([found[motif], examples]).in_order()
    needed = {start.motif for start in starts.values()}
    return Rules(track.scaling, by_motif, compete, starts=tuple(one.around(needed) for one in known)), found


def _template(track: Track, start: Start) -> Template:
    """The start's shape between the user's ends."""
    if not any(start.ends):
        return start.fit.template
    spans = moved(start.fit.occurrences.nearest_first().spans, start.ends)
    template = learned(track, start.fit.template, spans, len(spans), free_limits(track, False), False)
    durations = rescaled(start.fit.template, template.length / start.fit.template.length)
    return template._replace(shortest=durations.shortest, longest=durations.longest, usual=None)


def _lesson(
    track: Track, template: Template, start: Start, refused: np.ndarray, claimed: np.ndarray
) -> tuple[Lesson, Pool]:
    examples, refused = (sample(np.unique(one, axis=0), MOST_TEACHING) for one in (start.examples, refused))
    taken, near = (moved(one.spans, start.ends) for one in (start.fit.occurrences, start.fit.look_alikes))
    size = float(np.median(described(track, template, examples)[:, SIZE])) if len(examples) else None
    lesson = Lesson(start.motif, start.ends, size, start.merged)
    pool = pool_of(track, template, start.fit, lesson)
    lesson = _with_missed(track, template, lesson, examples, pool.spans[pool.scores > 0], claimed)
    pool = pool_of(track, template, start.fit, lesson)

    sides, errors = np.zeros(len(pool.spans)), np.full(pool.spans.shape, np.nan)
    sides[overlapping(pool.spans, refused)[1] >= SAME_EVENT] = -1
    sides[overlapping(pool.spans, examples)[1] >= SAME_EVENT] = 1
    # An example of a merged kind says nothing of the start's look-alike in its place.
    merged = pool.spans[len(taken) :][pool.scores[len(taken) :] > 0]
    sides[(sides > 0) & (pool.scores < 0) & (share_covered(pool.spans, merged) > SAME_EVENT)] = 0
    examples = examples[overlapping(examples, merged)[1] < SAME_EVENT]
    for first, spans in (0, taken), (len(taken), near):  # an occurrence comes before a look-alike
        rows, shared = overlapping(examples, spans)
        is_held = shared > IN_PLACE
        errors[first + rows[is_held]] = (examples[is_held] - spans[rows[is_held]]) / template.length
        examples = examples[~is_held]
    if not len(rows := np.flatnonzero((sides != 0) | ~np.isnan(errors[:, 0]))):
        return lesson, pool

    usual = sample(best_first(pool.scores)[: len(taken) * 3 // 2 + SPARE], MOST_USUAL)
    describe = partial(described, track, template)
    descriptions, own = describe(pool.spans[rows]), describe(sample(taken, MOST_USUAL))
    scores = first_scores(pool.only(rows), descriptions, size)
    marked = Marked(descriptions, scores, sides[rows], errors[rows])
    decision = learned_decision(describe(pool.spans[usual]), own, marked, track.channels)
    return lesson._replace(decision=decision), pool


def _with_missed(
    track: Track,
    template: Template,
    lesson: Lesson,
    examples: np.ndarray,
    taken: np.ndarray,
    claimed: np.ndarray,
) -> Lesson:
    """The shape of a missed example reaches as many spans as the motif has taken, and its close copies."""
    missed = examples[overlapping(examples, taken)[1] < SAME_EVENT]
    while len(missed) and len(lesson.merged + lesson.others) < MOST_SHAPES:
        example = missed[[len(missed) // 2]]
        shape = first_shape(track, example, False)
        if kind := _other_kind(track, template, shape, example, claimed):
            lesson, reached = lesson._replace(merged=(*lesson.merged, kind.template)), kind.occurrences.spans
        else:
            near, distances = nearest(track, shape)
            shape = shape._replace(tolerance=distances[: len(taken) + SPARE].max(initial=CLOSE_COPY))
            lesson, reached = lesson._replace(others=(*lesson.others, shape)), near[distances <= CLOSE_COPY]
        missed = missed[overlapping(missed, np.append(reached, example, axis=0))[1] < SAME_EVENT]
    return lesson


def _other_kind(
    track: Track, template: Template, shape: Template, example: np.ndarray, claimed: np.ndarray
) -> Fit | None:
    """The example's own fit, if that is unlike the motif, avoids what is `claimed`, and is beyond chance."""
    if refined(track, template, example, np.inf)[1][0] < UNLIKE:
        return None
    (own,) = fit(track, [shape], free_limits(track, False), False, examples=[example])
    spans, distances = own.occurrences
    (row,), (shared,) = overlapping(example, spans)
    if shared < SAME_EVENT or share_covered(spans, claimed).mean() > ELSEWHERE:
        return None
    if distances[row] + NEAR_ZERO > TYPICAL * (np.median(distances) + NEAR_ZERO):  # the fit has strayed
        return None
    return own if verdict(Noise(track.unsmoothed()), own, is_first=False).evidence > CHANCE else None
