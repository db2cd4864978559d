"""Choosing motifs one by one, each for what it adds to those before it."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from funbialign.search import candidates
from funbialign.search.candidates import RUN_SHARE, Candidate, kinds_within, total_worth
from funbialign.search.ends import extent, variants
from funbialign.search.evidence import CHANCE, RESOLUTIONS, best_resolution, independent, savings
from funbialign.search.fitting import Motif, Scene, completed, is_free
from funbialign.search.spans import centred, count_within, median, moved, overlaps
from funbialign.search.track import Sums, rebinned, running_sums, sums_of

# Seeds that are completed for the first motif: so many in all, and at least so many of each length.
TRIES, TRIES_PER_LENGTH = 40, 3
# Candidates whose ends are fitted before the first motif is chosen. Later motifs get a third of all three.
FINALISTS = 10
# A motif must save this share of what it would alone, if listed ones of its scale cover the same events.
LEAST_NOVELTY = 0.4
# A listed motif so many times longer does not explain a shorter one away. That is listed as its part, with a
# share of its worth, if it has between these shares of the whole's energy and at most the larger of its length.
WHOLE_FACTOR, PART_SHARE, PART_EVIDENCE, PART_LENGTH = 3, 0.3, 5, 1 / 8
# Kinds replace the motif that lumps them if they have these shares of its worth and of its evidence.
SPLIT_WORTH, SPLIT_EVIDENCE = 0.85, 0.35

Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]


class Selection:
    """`seeds` has a list for each length, and `run` is like `map`. Motifs go to `chosen` and, with their final ends, to `scene.listed`."""

    def __init__(self, scene: Scene, seeds: list[list[np.ndarray]], run: Mapper) -> None:
        self.scene, self.seeds, self.run = scene, seeds, run
        self.pool: list[Candidate] = []
        self.chosen: list[Candidate] = []
        self._residuals: dict[tuple[int, ...], Sums] = {(): scene.track.sums}

    def list_next(self) -> bool:
        """False if nothing is left."""
        listed = self.scene.listed
        effort = 1 / 3 if listed else 1
        if not listed or listed[-1].evidence > 0 or len(self.seeds) == 1:
            tries = round(effort * max(TRIES_PER_LENGTH, TRIES / len(self.seeds)))
            self._add(one for made in self.run(partial(self._draw, tries), self.seeds) for one in made)
        self._polish_the_best(round(effort * FINALISTS))
        if not self.pool:
            return False
        best = self._unit_of(self.pool[0])
        best = self._kind_of(best) if best.evidence > CHANCE and not candidates.is_cycle(best.motif) else best
        motif = best.motif
        for _ in range(2):
            # A guess has no detail to go by, only its outline.
            bins = motif.bins if best.evidence > CHANCE else RESOLUTIONS[0]
            wider = completed(self.scene, motif.spans, bins, last=True)
            motif = wider if wider and len(wider.spans) > len(motif.spans) else motif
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
        """Complete the first seeds that lie in new places: loosely and, unless that is plainly good, tightly."""
        known, made = [one.motif for one in self.pool], []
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
        """So many, two at a time: by rank, and by evidence. Then on, until the first of the pool is polished."""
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
        sharp = max(made, key=lambda one: one.contrast * (one.motif.length > 0.8 * rough.motif.length))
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
        made = self.run(partial(completed, self.scene), branches)
        self._add(
            self._candidate(one) for one in made if one and len(one.spans) < 0.8 * len(lump.motif.spans)
        )
        kinds = kinds_within(lump, self.pool)
        if total_worth(kinds) < SPLIT_WORTH / 2 * lump.worth:
            return lump
        self._polish([one for one in kinds if not one.is_polished])
        kinds = kinds_within(lump, self.pool)
        is_enough = sum(one.evidence for one in kinds) > SPLIT_EVIDENCE * lump.evidence
        if len(kinds) < 2 or not is_enough or total_worth(kinds) < SPLIT_WORTH * lump.worth:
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
        return self._judged(Candidate.of(self.scene.noise, motif, self._residual(motif)))

    def _judged(self, one: Candidate) -> Candidate | None:
        """With the evidence that the listed motifs leave to it, or None if they explain it."""
        motif = one.motif
        one.evidence, one.share = motif.evidence, RUN_SHARE if one.is_run else 1
        for whole, listed in zip(self.chosen, self.scene.listed, strict=True):
            spans = listed.spans
            if listed.length < 1.3 * motif.length:
                continue
            is_weak = motif.evidence < PART_EVIDENCE * len(motif.spans)
            phases = motif.spans.mean(axis=1) - spans[overlaps(motif.spans, spans)[0]].mean(axis=1)
            is_locked = 10 * median(np.abs(phases - median(phases))) < listed.length
            is_usual = len(motif.spans) > 0.6 * len(spans)
            if (is_usual or (is_weak and is_locked)) and 2 * count_within(motif.spans, spans) > len(
                motif.spans
            ):
                sizes = one.energy / whole.energy, motif.length / listed.length
                if is_weak or sizes[0] > 0.2 or sizes[1] > PART_LENGTH:
                    return None
                one.share = min(one.share, PART_SHARE)
        residual = self._residual(motif)
        if residual is self.scene.track.sums:
            return one
        spans = motif.spans[independent(self.scene.track, motif.spans)]
        saved = savings(self.scene.noise, spans, motif.bins, residual).by_span().sum()
        one.evidence = min(motif.evidence, saved - motif.cost)
        covering = [other for other in self.scene.listed if 2 * count_within(spans, other.spans) > len(spans)]
        if covering and all(motif.length > WHOLE_FACTOR * other.length for other in covering):
            one.share = PART_SHARE  # a week of listed days needs only to be more than its days
            return one if one.evidence > CHANCE else None
        return (
            one
            if saved >= LEAST_NOVELTY * (motif.evidence + motif.cost) or saved > motif.evidence + motif.cost
            else None
        )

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
