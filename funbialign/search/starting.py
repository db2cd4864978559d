"""Where a named motif starts: from the listed motif that holds its first example, or from its own fit."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from funbialign.options import FEWEST_POINTS
from funbialign.search.allowing import among_equals, in_all_curves
from funbialign.search.choosing import SAME_EVENT
from funbialign.search.cycles import intervals_of, whole_turns
from funbialign.search.evidence import CHANCE, Verdict, verdict
from funbialign.search.fitting import fit
from funbialign.search.matches import Fit
from funbialign.search.matching import Rule, Rules
from funbialign.search.noise import Noise
from funbialign.search.overlaps import overlapping
from funbialign.search.proposing import first_template, local_changes
from funbialign.search.run import Found
from funbialign.search.scanning import refined
from funbialign.search.spans import best_first, lengths_of, moved, sample, typical_length
from funbialign.search.template import MIN_EMPHASIS, SAMPLE, Limits, Template, sizes_of
from funbialign.search.track import Track

# With many examples, no row counts as the first. With fewer, each further one would make the fit jump.
MANY_OF_A_NAME = 20
MANY_IN_ALL = 50

HELD = 0.25  # the intersection over union of an example and an occurrence
CLICKED = 0.97
SPLIT = 0.8  # a motif is split if it holds another name's examples this share as well
CROWDED = 0.65  # in lengths, from one occurrence to the next, between the user's ends
RANK_FACTOR = 0.8  # for each place down the list
CHANCE_FACTOR = 0.7  # for a motif that chance could explain
EVIDENCE_FACTOR = 3  # an example's own fit wins with so many times the evidence
LOOSE_FACTOR = 2.5  # or if it finds the example, and the listed motif has so many times its occurrences
STRAYED_FACTOR = 4  # a fit that has strayed to a commoner shape has so many times the occurrences
STRAYED_SHARE = 0.8  # of which this share fit better than the examples


class Start(NamedTuple):
    """A known `motif`, and its `fit` on this track. Its `ends` move by these shares of their length."""

    motif: int
    fit: Fit
    examples: np.ndarray
    ends: tuple[float, float] = (0, 0)
    has_given_ends: bool = True
    merged: tuple[Template, ...] = ()


def starts_of(
    track: Track, listed: Mapping[int, Found], named: Sequence[np.ndarray], any_size: bool
) -> tuple[Rules, list[tuple[Start, Verdict]]]:
    """The rules of the names' own fits, which are numbered from -1 down, and each name's start."""
    are_many = sum(map(len, named)) >= MANY_IN_ALL
    seeds = [_typical(track, one) if are_many or len(one) >= MANY_OF_A_NAME else one[:1] for one in named]
    shapes, noise = [first_shape(track, one, any_size) for one in seeds], Noise(track.unsmoothed())
    plain = fit(track, shapes, free_limits(track, any_size), False, examples=seeds)
    fits, starts = among_equals(plain, [in_all_curves(track, one, None) for one in plain]), []
    holds = np.array([[_held(track, one.fit, own)[0] for one in listed.values()] for own in seeds])
    for place, (examples, own) in enumerate(zip(named, fits, strict=True)):
        is_whole = (np.delete(holds, place, axis=0) < SPLIT * holds[place]).all(axis=0)
        judged = Found(own, verdict(noise, own, is_first=False))
        motif = _holder(listed, holds[place] * is_whole, judged, seeds[place]) or -1 - place
        found = listed.get(motif, judged)
        hold, (start, stop) = _held(track, found.fit, seeds[place])
        if len(seeds[place]) > 1 and 0 < hold < CLICKED:  # many examples show the usual duration itself
            extra = typical_length(examples) / typical_length(found.fit.occurrences.spans) - (
                1 + stop - start
            )
            start, stop = start - extra / 2, stop + extra / 2
        starts.append((Start(motif, found.fit, examples, (start, stop)), found.verdict))
    rules = {-1 - place: Rule(one.template, has_given_ends=True) for place, one in enumerate(fits)}
    return Rules(track.scaling, dict(rules), compete=True, are_ranked=False), starts


def free_limits(track: Track, any_size: bool) -> Limits:
    return Limits(FEWEST_POINTS, track.size, 2, True, any_size)


def first_shape(track: Track, examples: np.ndarray, any_size: bool) -> Template:
    """Their mean, at their usual size and duration."""
    length = typical_length(examples)
    template = first_template(local_changes(track, length)[1], length, free_limits(track, any_size), False)
    template = template._replace(emphasis=MIN_EMPHASIS)  # few examples are noisy
    shapes = template.shapes_at(track, sample(examples, SAMPLE))
    sizes = sizes_of(shapes * template.weights[:, None])
    return template._replace(shape=(shapes / sizes).mean(axis=0) * np.median(sizes))


def _typical(track: Track, examples: np.ndarray) -> np.ndarray:
    """The half that are nearer to the mean of all. Corrections are mostly odd events."""
    examples = np.unique(examples, axis=0)
    distances = refined(track, first_shape(track, examples, False), examples, 0)[1]
    return examples[best_first(-distances)[: (len(examples) + 1) // 2]]


def _held(track: Track, found: Fit, examples: np.ndarray) -> tuple[float, tuple[float, float]]:
    """How well its occurrences hold the examples, and how their ends must move to become the examples'."""
    if len(spans := found.occurrences.spans) < 2:
        return 0, (0, 0)
    turns = whole_turns(spans)
    rows, shared = overlapping(examples, shown := track.clipped(turns))
    if not (is_held := shared > HELD).any():
        return 0, (0, 0)
    moves = (examples + (turns - shown - spans)[rows]) / lengths_of(spans[rows])[:, None]
    start, stop = np.median(moves[is_held], axis=0)
    has_room = np.median(intervals_of(moved(spans, (start, stop)))) > CROWDED
    return (shared.mean(), (start, stop)) if has_room else (0, (0, 0))


def _holder(listed: Mapping[int, Found], holds: np.ndarray, own: Found, examples: np.ndarray) -> int | None:
    """The listed motif that holds the examples, if the user clicked it or it is better than their own fit."""
    if not holds.max(initial=0) > HELD:
        return None
    if holds.max() > CLICKED:
        return list(listed)[holds.argmax()]
    factors = [1 if one.verdict.evidence > CHANCE else CHANCE_FACTOR for one in listed.values()]
    motif = list(listed)[np.argmax(holds * (holds > HELD) * factors * RANK_FACTOR ** np.arange(len(holds)))]
    evidence, (spans, distances) = listed[motif].verdict.evidence, own.fit.occurrences
    rows, shared = overlapping(examples, spans)
    ratio = len(spans) / len(listed[motif].fit.occurrences.spans)
    if np.median(shared) < SAME_EVENT:  # their own fit has lost the examples
        return motif if evidence > CHANCE or ratio > STRAYED_FACTOR else None
    has_strayed = ratio > STRAYED_FACTOR and np.mean(distances <= np.median(distances[rows])) > STRAYED_SHARE
    is_as_good = evidence > max(CHANCE, own.verdict.evidence / EVIDENCE_FACTOR) and ratio > 1 / LOOSE_FACTOR
    return motif if has_strayed or is_as_good else None
