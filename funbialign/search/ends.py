"""Where a motif begins and ends: as far as the evidence reaches, without flat ends, and a cycle whole."""

import numpy as np

from funbialign.search.evidence import savings
from funbialign.search.fitting import Motif, Scene, completed
from funbialign.search.spans import (
    centred,
    count_within,
    is_regular,
    median,
    moved,
    overlaps,
    sample,
    spacings,
    steady_spacing,
    typical_length,
)
from funbialign.search.track import Sums

# A bin belongs to a motif if it saves this share of the mean: in the rounds that grow, and in those that cut.
GROWING, CUTTING = (0.3, 0.3, 0.3), (0.3, 0.5)
# An end is flat while the shape stays within this share of its height.
FLAT = 0.03
# A model keeps this share of flat ends on each side, which tell an event from the start of something else.
MARGIN = 0.15
# Longer ones are cut off if that gains occurrences, and keeps this share of the evidence.
KEPT_EVIDENCE = 0.6
# Events that come steadily are listed as cycles if they fill these shares of their period: with the baseline
# that their model holds, and without it.
LEAST_FILLED, LEAST_MOVING = 1 / 3, 1 / 4
# The pause in a cycle is judged in so many bins. In finer ones, noise would often pass for a movement.
CYCLE_BINS = 40
# A motif of a given length is shifted by these shares of it, in turn.
SHIFTS = (1 / 4, 1 / 4, 1 / 8, 1 / 16)


def variants(scene: Scene, motif: Motif, residual: Sums) -> list[Motif]:
    """The motif, and what becomes of it by moving its ends and choosing its occurrences anew, in turn."""
    made = [motif]
    if not scene.limits.stretch:
        tried = set()
        for shift in SHIFTS:
            best = max(made, key=lambda one: (len(one.spans) - 1.5) ** 0.4 * one.contrast)
            if (id(best), shift) in tried:
                continue
            tried.add((id(best), shift))
            made += filter(
                None, (completed(scene, moved(best.spans, (by, by)), best.bins) for by in (shift, -shift))
            )
        return made
    for shares in GROWING, CUTTING:
        for share in shares:
            before = made[-1]
            after = completed(scene, _with_best_ends(scene, before, residual, share, shares is GROWING))
            if after is None:
                break
            made.append(after)
            if shares is GROWING and abs(after.evidence - before.evidence) < 0.03 * abs(before.evidence):
                break
    return made


def _with_best_ends(scene: Scene, motif: Motif, residual: Sums, share: float, grow: bool) -> np.ndarray:
    """The run of bins that saves most, among the motif's own and half as many on each side."""
    length, limits = motif.length, scene.limits
    bins = min(length, 16 if grow else max(motif.bins, 24))
    pad, step = bins // 2, length / bins
    own = slice(pad, pad + bins - 1)
    by_bin = savings(
        scene.noise, moved(sample(motif.spans), (-pad / bins, pad / bins)), bins + 2 * pad, residual
    ).by_bin
    totals = by_bin[:, :, own].sum(axis=(0, 2))
    density = by_bin[1:, (totals > 0) | (totals == totals.max())].mean(axis=0).sum(axis=0)
    if grow:  # lest one sharp turn outweigh all the rest of an event
        density = np.minimum(density, median(np.maximum(density[own], 0.2)))
    sums = np.concatenate([[0], np.cumsum(density - share * np.maximum(density[own], 0).mean())])

    first, last = np.ogrid[: len(sums), : len(sums)]
    longest = max(limits.shortest, length / 2, min(limits.longest, median(spacings(motif.spans))))
    widths = (last - first + 1) * step
    fits = (
        (last - first >= min(3, bins - 1))
        & (widths >= limits.shortest - step / 2)
        & (widths <= longest + step / 2)
    )
    start, stop = divmod(int(np.where(fits, sums[last] - sums[first], -np.inf).argmax()), len(sums))
    spans = moved(motif.spans, ((start - pad) / bins, (stop + 1 - pad - bins) / bins))
    return _trimmed(scene, spans, motif.model.weights)


def with_close_neighbours(scene: Scene, motif: Motif) -> Motif:
    """Long flat ends make a motif distinct, but lose it the events that follow each other closely."""
    spans = _trimmed(scene, motif.spans, motif.model.weights)
    if not scene.limits.stretch or typical_length(spans) > 0.9 * motif.length or is_regular(motif.spans):
        return motif
    short = completed(scene, spans, last=True)
    if short and len(short.spans) > len(motif.spans) and short.evidence > KEPT_EVIDENCE * motif.evidence:
        return short
    return motif


def _trimmed(scene: Scene, spans: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """With no more than the margin of their flat ends."""
    before, after = _flat_ends(scene, spans, weights)
    margin = max(MARGIN * (1 - before - after), 3 / typical_length(spans))
    return moved(spans, (max(0, before - margin), -max(0, after - margin)))


def extent(scene: Scene, motif: Motif) -> tuple[float, float]:
    """The shares by which the ends of the model's spans move to become those of the listed occurrences."""
    if not scene.limits.stretch:
        return 0.0, 0.0
    before, after = _flat_ends(scene, motif.spans, motif.model.weights)
    shift, length = (before - after) / 2, motif.length
    wanted = min(length, (1 + MARGIN) * (1 - before - after) * length - 2)
    period = _period(scene, motif)
    if period:
        cut = (1 - period / length) / 2
        cycles = moved(sample(motif.spans), (shift + cut, shift - cut))
        profiles = _units(scene.track.sums.profiles(cycles, 16))
        # What lies between the events must be part of the cycle: not something else each time, nor all flat.
        is_shared = profiles.var(axis=0).sum() < (profiles.mean(axis=0) ** 2).sum()
        moving = 1 - sum(_flat_ends(scene, cycles, motif.model.weights, CYCLE_BINS))
        is_filled = is_shared and max(length / period, moving) > LEAST_FILLED
        is_allowed = period <= scene.limits.longest  # a part of the period would be neither cycle nor event
        if moving > LEAST_MOVING and (period < 1.3 * length or (is_filled and is_allowed)):
            wanted = period
    cut = (1 - np.clip(wanted, scene.limits.shortest, scene.limits.longest) / length) / 2
    return shift + cut, shift - cut


def _period(scene: Scene, motif: Motif) -> float:
    """Of the cycle that the motif makes, or in which it takes the place of a listed cycle's turns; or 0."""
    for other in scene.listed:
        period = median(spacings(other.spans))
        away = np.abs(
            motif.spans.mean(axis=1) - other.spans[overlaps(motif.spans, other.spans)[0]].mean(axis=1)
        )
        is_comparable = other.length > 0.9 * period and period / 3 < motif.length < 1.5 * period
        if is_comparable and np.mean(np.abs(away / period - 1) < 0.3) > 0.6 and steady_spacing(other.spans):
            return period
    steps = spacings(motif.spans)
    if is_regular(motif.spans, 5) and median(steps) < 1.2 * motif.length:
        return median(steps)
    # Two kinds of event that alternate are two motifs, not one cycle.
    centres = np.sort(motif.spans.mean(axis=1))
    for other in scene.listed:
        between = other.spans[overlaps(other.spans, motif.spans)[1] < 0.4].mean(axis=1)
        is_part = count_within(other.spans, motif.spans) >= len(centres)
        is_usual = 2 * len(np.unique(centres.searchsorted(between))) > len(centres)
        if other.length < 2 * median(steps) and is_usual and not is_part:
            return 0
    return steady_spacing(motif.spans)


def _flat_ends(
    scene: Scene, spans: np.ndarray, weights: np.ndarray, most_bins: int = 128
) -> tuple[float, float]:
    """The shares of the length, at the start and at the end, along which the mean shape does not move."""
    length = typical_length(spans)
    bins = min(length, most_bins)
    drift = np.outer(scene.noise.predictors(length / bins).drift, np.arange(bins) * length / bins)
    profiles = _units((scene.track.sums.profiles(sample(spans), bins) - drift) * np.sqrt(weights)[:, None])
    height = np.ptp(profiles.mean(axis=0), axis=1).max()

    def flat(profiles: np.ndarray) -> float:
        rises = profiles - profiles[:, :, :1]
        doubt = np.minimum(2.5 * rises.std(axis=0, ddof=1) / np.sqrt(len(rises)), 0.1 * height)
        has_moved = (np.abs(rises.mean(axis=0)) > FLAT * height + doubt).any(axis=0)
        return max(0, int(has_moved.argmax()) - 1) / len(has_moved)

    before, after = flat(profiles), flat(profiles[:, :, ::-1])
    return (before, after) if (1 - before - after) * length >= 3 else (0, 0)


def _units(profiles: np.ndarray) -> np.ndarray:
    profiles = centred(profiles)
    return profiles / (profiles.std(axis=(1, 2), keepdims=True) + 1e-30)
