"""Choosing motifs one by one, each from what the better ones leave."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeGuard

import numpy as np

from funbialign.shortlist.completion import SAMPLE, Limits, Motif, completed, improved, scored
from funbialign.shortlist.cycles import is_run_of_cycles
from funbialign.shortlist.matching import is_taken, taken_by
from funbialign.shortlist.score import moments
from funbialign.shortlist.splitting import branches_of, kinds_within, total_score
from funbialign.shortlist.track import Track, lengths_of

# Seeds that are completed for the first motif: so many in all, and at least so many of each length.
TRIES, TRIES_PER_LENGTH = 120, 6
# Motifs whose ends are improved before the first is chosen.
FINALISTS = 16
# Each later motif gets this share of both.
LATER_SHARE = 1 / 3
# Two motifs are alike if they share this much of what they cover, and their lengths are within this factor.
ALIKE_COVER, ALIKE_LENGTH = 0.7, 1.3

# A motif is only the edge of better ones if they cover this share of its moves.
EDGE_SHARE = 0.75
# Parts of a motif are worth improving if, as they are, they have this share of its score.
HOPEFUL_SHARE = 0.5
MOST_PARTS_IMPROVED = 6
# A part may gain occurrences by this factor. Unchecked, it would grow back into the whole.
PART_GROWTH = 1.5
# The best split of any motif gains a little by chance, so its scores count only by this share.
SPLIT_SHARE = 0.85

Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]


def select(track: Track, seeds: list[list[np.ndarray]], limits: Limits, run: Mapper) -> Iterator[Motif]:
    """Distinct motifs, about best first. `seeds` has a list per length, and `run` is like `map`."""
    seeds = [list(untried) for untried in seeds]
    listed: list[Motif] = []
    rough: list[Motif] = []
    finished: list[Motif] = []
    taken = np.zeros(track.size + 1, int)

    def is_fit(motif: Motif | None) -> TypeGuard[Motif]:
        return motif is not None and not (
            limits.stretch and is_run_of_cycles(track, motif.spans, limits.shortest)
        )

    def improve(motif: Motif) -> Motif:
        return improved(track, motif, limits, taken)

    def improve_part(part: Motif) -> Motif:
        return improved(track, part, limits._replace(most=int(PART_GROWTH * len(part.spans))), taken)

    def finish(motifs: list[Motif], how: Callable[[Motif], Motif]) -> list[Motif]:
        made = run(how, motifs)
        return [better if is_fit(better) else motif for motif, better in zip(motifs, made, strict=True)]

    while True:
        share = LATER_SHARE if listed else 1
        tries = round(share * max(TRIES_PER_LENGTH, TRIES / len(seeds)))
        fresh = [spans for untried in seeds for spans in _draw(untried, tries, taken)]
        made = run(lambda spans: completed(track, spans, limits, taken, limits.stretch), fresh)
        rough += filter(is_fit, made)
        finalists = _distinct([*finished, *rough], round(share * FINALISTS))
        finished += finish([motif for motif in rough if _is_among(motif, finalists)], improve)
        rough = _without(rough, finalists)
        finished = [motif for motif in finished if not _is_an_edge(track, motif, taken)]
        if not finished:
            return
        best = _best(finished)
        rough += branches_of(track, best, limits)
        kinds = kinds_within(best, [*finished, *rough], track.size)
        if total_score(kinds) > HOPEFUL_SHARE * best.score:
            finished += finish(_without(kinds, finished)[:MOST_PARTS_IMPROVED], improve_part)
            best = _best(finished)
            kinds = kinds_within(best, [*finished, *rough], track.size)
        if SPLIT_SHARE * total_score(kinds) > best.score > 0:
            best = _best(kinds)
        listed.append(best)
        yield best

        taken[:] = taken_by([motif.spans for motif in listed], track.size)
        touched = [motif for motif in (*finished, *rough) if is_taken(motif.spans, taken).any()]
        finished, rough = _without(finished, touched), _without(rough, touched)
        rough += [rest for motif in touched if (rest := _what_is_left(track, motif, limits, taken))]


def _is_an_edge(track: Track, motif: Motif, taken: np.ndarray) -> bool:
    """As the tail of a listed pulse is, with the flat stretch after it."""
    spans, bins = motif.spans[:SAMPLE], min(motif.resolution, motif.length)
    own = moments(track.profiles(spans, bins))
    moves = own.weights @ np.diff(own.shape) ** 2
    middles = (spans[:, :1] + lengths_of(spans)[:, None] * (np.arange(bins) + 0.5) / bins).astype(int)
    is_covered = taken[middles + 1] > taken[middles]
    return bool((is_covered[:, 1:] | is_covered[:, :-1]).mean(axis=0) @ moves > EDGE_SHARE * moves.sum())


def _best(motifs: list[Motif]) -> Motif:
    return max(motifs, key=lambda motif: motif.score)


def _without(motifs: list[Motif], unwanted: list[Motif]) -> list[Motif]:
    return [motif for motif in motifs if not _is_among(motif, unwanted)]


def _draw(untried: list[np.ndarray], count: int, taken: np.ndarray) -> list[np.ndarray]:
    """Take the first seeds that are free and lie in different places out of the list."""
    drawn: list[np.ndarray] = []
    passed_over = []
    centres = np.array([-np.inf, np.inf])
    while untried and len(drawn) < count:
        spans = untried.pop(0)
        spans = spans[~is_taken(spans, taken)]
        if len(spans) < 2:
            continue
        holds_centre = centres[centres.searchsorted(spans[:, 0])] < spans[:, 1]
        if holds_centre.mean() > 1 / 2:
            passed_over.append(spans)
        else:
            drawn.append(spans)
            centres = np.union1d(centres, spans.mean(axis=1))
    untried[:0] = passed_over
    return drawn


def _distinct(motifs: list[Motif], count: int) -> list[Motif]:
    """The best few, without those that are like a better one."""
    kept: list[Motif] = []
    for motif in sorted(motifs, key=lambda motif: -motif.score):
        if not any(_are_alike(motif, better) for better in kept):
            kept.append(motif)
            if len(kept) == count:
                break
    return kept


def _are_alike(one: Motif, other: Motif) -> bool:
    if not 1 / ALIKE_LENGTH < one.length / other.length < ALIKE_LENGTH:
        return False
    either = _cover(np.concatenate([one.spans, other.spans]))
    return _cover(one.spans) + _cover(other.spans) - either > ALIKE_COVER * either


def _cover(spans: np.ndarray) -> int:
    """The number of points in any of the spans."""
    in_order = np.sort(spans, axis=0)
    return int(lengths_of(in_order).sum() - np.maximum(in_order[:-1, 1] - in_order[1:, 0], 0).sum())


def _is_among(motif: Motif, motifs: list[Motif]) -> bool:
    return any(motif is other for other in motifs)


def _what_is_left(track: Track, motif: Motif, limits: Limits, taken: np.ndarray) -> Motif | None:
    """Its taken occurrences become rivals, so that the stragglers of a listed motif make no second one."""
    is_lost = is_taken(motif.spans, taken)
    if np.count_nonzero(~is_lost) < limits.fewest:
        return None
    rivals = np.concatenate([motif.spans[is_lost], motif.rivals])
    rest = scored(track, motif.spans[~is_lost], rivals, motif.resolution)
    return rest if rest.score > -np.inf and limits.shortest <= rest.length <= limits.longest else None
