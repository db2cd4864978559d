"""Choosing motifs one by one, each for what it adds to those before it."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from funbialign.search import candidates
from funbialign.search.candidates import Candidate, kinds_within, total_worth
from funbialign.search.ends import extent, variants, with_close_neighbours
from funbialign.search.evidence import CHANCE, best_resolution, independent, savings
from funbialign.search.fitting import MANY_TURNS, Motif, Scene, completed, is_free, without_strangers
from funbialign.search.spans import centred, count_within, moved, overlaps
from funbialign.search.track import Sums, rebinned, running_sums, sums_of

# Seeds that are completed for the first motif: so many in all, and at least so many of each length.
TRIES, TRIES_PER_LENGTH = 40, 3
# Candidates whose ends are fitted before the first motif is chosen. Later motifs get a third of all three.
FINALISTS = 10
# A motif must save this share of what it would alone, if listed ones of its scale cover the same events.
LEAST_NOVELTY = 0.4
# A listed motif so many times longer does not explain a shorter one away.
WHOLE_FACTOR = 3
# A piece of a listed motif is listed too only if it is an event of its own, as a syllable of a phrase is: one
# with so much evidence per occurrence, these shares of the whole's energy, and at most this of its length.
PART_EVIDENCE, PART_ENERGIES, PART_LENGTH = 5, (1 / 200, 1 / 5), 1 / 8
# Such a part, a feature of a listed motif, or a whole that is made of them keeps this share of its worth.
RELATED_SHARE = 0.3
# Kinds replace the motif that lumps them if they have these shares of its worth and of its evidence.
SPLIT_WORTH, SPLIT_EVIDENCE = 0.85, 0.35

Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]


class Selection:
    """Motifs go to `chosen` and, with their listed ends, to `scene.listed`.

    `seeds` has a list for each length, and `run` is like `map`. `known` motifs are candidates at once.
    """

    def __init__(
        self, scene: Scene, seeds: list[list[np.ndarray]], run: Mapper, known: Iterable[Motif]
    ) -> None:
        self.scene, self.seeds, self.run = scene, seeds, run
        self.pool: list[Candidate] = []
        self.chosen: list[Candidate] = []
        self._residuals: dict[tuple[int, ...], Sums] = {(): scene.track.sums}
        self._add(map(self._candidate, known))

    def list_next(self) -> bool:
        """False if nothing is left."""
        listed = self.scene.listed
        effort = 1 / 3 if listed else 1
        if not listed or listed[-1].evidence > 0 or len(self.seeds) == 1:
            tries = round(effort * max(TRIES_PER_LENGTH, TRIES / len(self.seeds)))
            self._add(one for made in self.run(partial(self._draw, tries), self.seeds) for one in made)
        self._polish_the_best(round(effort * FINALISTS * (1 if self.scene.limits.stretch else 2)))
        if not self.pool:
            return False
        best = self._unit_of(self.pool[0])
        whole, may_regroup = best, not self.scene.limits.by_agreement
        is_long_cycle = len(best.motif.spans) >= MANY_TURNS and candidates.is_cycle(best.motif)
        if best.evidence > CHANCE and may_regroup and not is_long_cycle:
            best = self._kind_of(best)
        motif, is_guess = best.motif, best.evidence <= CHANCE
        # The look-alikes of a kind are the other kinds.
        for _ in range(2 if may_regroup and best is whole else 0):
            wider = completed(self.scene, motif.spans, motif.bins, loose=is_guess, last=True)
            motif = wider if wider and len(wider.spans) > len(motif.spans) else motif
        if may_regroup and best is whole and not is_guess:
            motif = with_close_neighbours(self.scene, motif)
        motif = without_strangers(motif) if may_regroup else motif
        # It keeps the evidence that it was chosen for, so that the look-alikes change no verdict.
        best.motif = motif = motif._replace(evidence=best.evidence)
        self.chosen.append(best)
        spans = moved(motif.spans, extent(self.scene, motif))
        listed.append(motif._replace(matches=motif.matches._replace(spans=spans)))
        others, self.pool = [one for one in self.pool if one is not best], []
        self._add(self.run(self._what_is_left, others))
        return True

    def _add(self, new: Iterable[Candidate | None]) -> None:
        self.pool = sorted([*self.pool, *filter(None, new)], key=lambda one: one.rank, reverse=True)

    def _draw(self, count: int, untried: list[np.ndarray]) -> list[Candidate | None]:
        """Complete the first seeds in new places: loosely and, unless that is plainly good, tightly."""
        known = [one.motif for one in self.pool]
        made: list[Motif] = []
        while untried and count:
            spans = untried.pop(0)
            length = spans[0, 1] - spans[0, 0]
            rivals = (one for one in (*made, *known) if 1 / 1.3 < one.model.length / length < 1.3)
            if any(2 * count_within(spans, one.spans) > len(spans) for one in rivals):
                continue
            count, bins = count - 1, best_resolution(self.scene.noise, spans)
            loose = completed(self.scene, spans, bins, loose=True)
            tight = None if loose and loose.evidence > 6 * CHANCE else completed(self.scene, spans, bins)
            made += filter(None, [loose, tight])
        return [self._candidate(motif) for motif in made]

    def _polish_the_best(self, count: int) -> None:
        """So many, two at a time: by rank, and by evidence. Then on, until the pool's first is polished."""
        while count > 0:
            done = [one for one in self.pool if one.is_polished]
            rough = (one for one in self.pool if not one.is_polished)
            fresh = list(islice((one for one in rough if not any(_outdoes(other, one) for other in done)), 6))
            if not fresh:
                break
            others = [one for one in fresh[1:] if not _outdoes(fresh[0], one)]
            others.sort(key=lambda one: -(one.evidence + one.motif.cost / 2))
            self._polish([fresh[0], *others[:1]])
            count -= 2
        while self.pool and not self.pool[0].is_polished:
            self._polish(self.pool[:1])

    def _polish(self, rough: list[Candidate]) -> None:
        made = list(self.run(self._polished, rough))
        self.pool = [one for one in self.pool if one not in rough]
        self._add(one for some in made for one in some)

    def _polished(self, rough: Candidate) -> list[Candidate]:
        """Its best variant; that with its look-alikes; and its most distinct one, which may be a kind."""
        motifs = variants(self.scene, rough.motif, self._residual(rough.motif))
        made = list(filter(None, map(self._candidate, motifs)))
        if not made:
            return []
        best = max(made, key=lambda one: one.rank)
        kept, count = [best], len(best.motif.spans)
        sharp = max(made, key=lambda one: one.motif.contrast * (one.motif.length > 0.8 * rough.motif.length))
        if len(sharp.motif.spans) < 0.8 * count:
            kept.append(sharp)
        wider = completed(self.scene, best.motif.spans, best.motif.bins, last=True)
        if wider and len(wider.spans) > count:
            kept += filter(None, [self._candidate(wider)])
        for one in kept:
            one.is_polished = True
        return kept

    def _unit_of(self, best: Candidate) -> Candidate:
        while best.evidence > CHANCE:
            parts = (one for one in self.pool if one.evidence > CHANCE and candidates.is_repeat_of(best, one))
            part = next(parts, None)
            if part is None:
                break
            if part.is_polished:
                best = part
            else:
                self._polish([part])
        return best

    def _kind_of(self, lump: Candidate) -> Candidate:
        """Its best kind, if its kinds explain as much apart; or else itself."""
        branches = candidates.branches(self.scene.track, lump.motif, self.scene.limits.fewest)
        # What tells kinds apart may lie just beyond the ends that they share.
        pad = min(candidates.CONTEXT, (self.scene.limits.longest / lump.motif.length - 1) / 2)
        made = self.run(partial(completed, self.scene), [moved(spans, (-pad, pad)) for spans in branches])
        self._add(
            self._candidate(one) for one in made if one and len(one.spans) < 0.8 * len(lump.motif.spans)
        )
        kinds = kinds_within(lump, self.pool)
        if _advantage(kinds, lump) < 1 / 2:
            return lump
        self._polish([one for one in kinds if not one.is_polished])
        kinds = kinds_within(lump, self.pool)
        if len(kinds) < 2 or _advantage(kinds, lump) < 1:
            return lump
        best = max(kinds, key=lambda one: one.rank)
        return best if best.evidence > CHANCE else lump

    def _what_is_left(self, old: Candidate) -> Candidate | None:
        """Of a candidate, now that another motif is listed."""
        motif, before = old.motif, old.evidence
        free = is_free(motif.matches, motif.length, self.scene.listed[-1:])
        if free.sum() < max(self.scene.limits.fewest, len(free) / 5):
            return None
        if not free.all():
            rest = completed(self.scene, motif.spans[free], motif.bins)
            return self._candidate(rest) if rest else None
        if overlaps(motif.spans, self.scene.listed[-1].spans)[1].max() < 0:
            return old
        new = self._candidate(motif)
        if new:
            new.is_polished = old.is_polished and new.evidence >= before - 0.15 * abs(before)
        return new

    def _candidate(self, motif: Motif) -> Candidate | None:
        """With the evidence that the listed motifs leave to it, or None if they explain it."""
        track, noise, _, listed = self.scene
        residual = self._residual(motif)
        one = Candidate.of(self.scene, motif, residual)
        is_weak = motif.evidence < PART_EVIDENCE * len(motif.spans)
        for chosen, whole in zip(self.chosen, listed, strict=True):
            is_piece = candidates.is_piece_of(motif, whole, is_weak)
            is_event = (
                not is_weak
                and PART_ENERGIES[0] < one.energy / chosen.energy < PART_ENERGIES[1]
                and motif.length <= PART_LENGTH * whole.length
            )
            if is_piece and not is_event:
                return None
            if is_piece or candidates.is_feature_of(motif, whole):
                one.share = min(one.share, RELATED_SHARE)
        if one.energy < 1e-9:  # a straight line
            return None
        if residual is track.sums:
            return one
        spans = motif.spans[independent(track, motif.spans)]
        alone = motif.evidence + motif.cost
        added = savings(noise, spans, motif.bins, residual).by_span().sum()
        one.evidence = min(alone, added) - motif.cost
        within = [other.length for other in listed if 2 * count_within(spans, other.spans) > len(spans)]
        if within and motif.length > WHOLE_FACTOR * max(within):
            one.share = RELATED_SHARE  # a week of listed days needs only to be more than its days
            return one if one.evidence > CHANCE else None
        return one if added >= min(alone, LEAST_NOVELTY * alone) else None

    def _residual(self, motif: Motif) -> Sums:
        """The track without the listed motifs that lie by this one and are not much longer."""
        track, listed = self.scene.track, self.scene.listed
        near = tuple(
            index
            for index, other in enumerate(listed)
            if other.length < WHOLE_FACTOR * motif.length
            and (overlaps(motif.spans, other.spans)[1] > -0.2).any()
        )
        sums = self._residuals.get(near)
        if sums is None:
            sums = track.sums
            for index in near:
                sums = _without(sums, listed[index])
            if len(self._residuals) * track.values.size > 2e7:
                self._residuals = {(): track.sums}
            self._residuals[near] = sums
        return sums


def _advantage(kinds: list[Candidate], lump: Candidate) -> float:
    """From 1 on they replace it: by their worth or, if they have nearly all its events, their evidence."""
    evidence = sum(one.evidence for one in kinds) / lump.evidence
    shared_out = sum(len(one.motif.spans) for one in kinds) / len(lump.motif.spans)
    by_worth = min(total_worth(kinds) / lump.worth / SPLIT_WORTH, evidence / SPLIT_EVIDENCE)
    return max(by_worth, min(evidence, shared_out / 0.9))


def _outdoes(better: Candidate, other: Candidate) -> bool:
    """Whether it has the same events and more worth, so that polishing the other would only find it again."""
    one, two = better.motif, other.motif
    if (
        better.worth < other.worth
        or two.length > 1.5 * one.length
        or not 0.85 < len(two.spans) / len(one.spans) < 1.18
    ):
        return False
    return count_within(two.spans, one.spans) > 0.85 * len(two.spans)


def _without(sums: Sums, motif: Motif) -> Sums:
    """Subtract the motif's mean shape from each occurrence, at that occurrence's size."""
    values, spans = np.diff(sums.running), motif.spans[motif.spans[:, 0].argsort()]
    profiles = centred(sums.profiles(spans, min(motif.length, 256)))
    shape = profiles.mean(axis=0)
    gains = (profiles * shape).sum(axis=(1, 2)) / ((shape**2).sum() + 1e-30)
    whole, done = sums_of(shape - (shape[:, :1] + shape[:, -1:]) / 2), 0
    for (start, stop), gain in zip(spans, gains, strict=True):
        first, done = max(start, done), max(done, min(stop, values.shape[1]))
        values[:, first:done] -= gain * rebinned(whole, stop - start)[:, first - start : done - start]
    return sums._replace(running=running_sums(values))
