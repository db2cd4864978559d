"""The one rule that says which events belong to which motif, in the searched curves and in any others."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from funbialign.core.compiled import thread_count
from funbialign.options import FEWEST_POINTS
from funbialign.search.fitting import SCALE, is_clearly_nearer
from funbialign.search.model import SMALLEST_AMPLITUDE, Model, channel_weights, stretch_limits
from funbialign.search.scanning import Matches, nearest
from funbialign.search.spans import centred, moved, overlaps, sample
from funbialign.search.track import Track, rebinned, sums_of

# A given shape is compared in at most so many bins.
MOST_BINS = 256
# The tolerance for a shape of one's own, unless the distances leap by this factor before that.
USUAL_TOLERANCE, LEAST_LEAP = 0.25, 3.0
# The bounds of the tolerance for one of the paper's motifs.
LEAST_TOLERANCE, MOST_TOLERANCE = 0.02, 0.75


class Rule(NamedTuple):
    """A motif's occurrences are the spans within `tolerance` of the model, with their ends moved by `extent`.

    An event that motifs of one scale both claim goes to the earlier, unless the later is clearly nearer
    and of no higher `tier`. A motif without a tier shares its events.
    """

    model: Model
    tolerance: float | None
    extent: tuple[float, float] = (0.0, 0.0)
    tier: int | None = None


class Rules(NamedTuple):
    """By motif, with how the track was made for which they hold."""

    scales: np.ndarray
    by_motif: dict[int, Rule | None]
    mend_glitches: bool


def occurrences_in(track: Track, rules: Sequence[Rule | None], tolerance: float | None) -> list[Matches]:
    """A `tolerance` replaces the rules' own."""
    if tolerance is not None:
        rules = [rule and rule._replace(tolerance=tolerance) for rule in rules]
    with ThreadPoolExecutor(thread_count(None)) as executor:
        return settled(rules, list(executor.map(partial(claims, track), rules)))


def rescaled(rule: Rule, factor: float) -> Rule:
    """For curves that have so many times as many points in the same time."""
    model = rule.model
    length, shortest, longest = (
        max(FEWEST_POINTS, round(factor * points)) for points in (model.length, model.shortest, model.longest)
    )
    bins = min(model.shape.shape[1], length)
    shape, memory = rebinned(sums_of(model.shape), bins), model.memory ** (model.shape.shape[1] / bins)
    return rule._replace(
        model=model._replace(shape=shape, memory=memory, length=length, shortest=shortest, longest=longest)
    )


def claims(track: Track, rule: Rule | None) -> Matches:
    """The spans within a rule's tolerance. A flat shape has no rule, and claims nothing."""
    if rule is None or not track.observed:
        return Matches(np.zeros((0, 2), int), np.zeros(0), np.zeros(0))
    found = nearest(track, rule.model)
    tolerance = _natural_tolerance(found.distances) if rule.tolerance is None else rule.tolerance
    found = found.only(found.distances <= tolerance * (1 + 1e-9) + 1e-12)
    found = found._replace(spans=track.clipped(moved(found.spans, rule.extent)))
    return found.only(track.is_observed(found.spans))  # its ends may have moved into a gap


def settled(rules: Sequence[Rule | None], claimed: Sequence[Matches]) -> list[Matches]:
    """What each motif keeps of its claims, in order of position."""
    kept = list(claimed)
    for (late, rule), (early, other) in product(enumerate(rules), repeat=2):
        if not (early < late and rule and other and rule.tier is not None and other.tier is not None):
            continue
        mine, theirs = kept[late], kept[early]
        if not (1 / SCALE < _length(other) / _length(rule) < SCALE and len(mine.spans) and len(theirs.spans)):
            continue
        which, shares = overlaps(mine.spans, theirs.spans)
        pair = mine.distances, theirs.distances[which]
        # Two sizes of one shape have the same measure of distance, so either may be nearer by a little.
        is_twin = np.array_equal(rule.model.weights, other.model.weights)
        wins = (np.less(*pair) if is_twin else is_clearly_nearer(*pair)) & (rule.tier <= other.tier)
        is_contested = shares > (1 / 3 if rule.tier else 1 / 2)
        kept[late] = mine.only(wins | ~is_contested)
        kept[early] = theirs.only(~np.isin(np.arange(len(theirs.spans)), which[wins & is_contested]))
    return [found.only(found.spans[:, 0].argsort()) for found in kept]


def rule_for_shape(shape: np.ndarray, length: int, stretch: bool, ignore_amplitude: bool) -> Rule | None:
    """For a (channels, points) shape in the track's units. Its size counts, unless that is ignored."""
    shape = centred(rebinned(sums_of(shape - shape[:, :1]), min(shape.shape[1], MOST_BINS)))
    if not shape.std() > SMALLEST_AMPLITUDE:
        return None
    limits = stretch_limits(length, np.inf if stretch else 1)
    return Rule(Model(shape, np.ones(len(shape)), length, *limits, np.inf if ignore_amplitude else 0.0), None)


def rule_for_spans(
    track: Track, spans: np.ndarray, length: int, stretch: bool, any_size: bool
) -> Rule | None:
    """For their mean, with twice the distance that is expected of another like them."""
    profiles = centred(track.sums.profiles(sample(spans, 1000), min(length, MOST_BINS)))
    if any_size:
        profiles /= profiles.std(axis=(1, 2), keepdims=True) + SMALLEST_AMPLITUDE
    rule = rule_for_shape(profiles.mean(axis=0), length, stretch, any_size) if len(spans) else None
    if rule is None:
        return None
    shape = rule.model.shape / (rule.model.shape.std() if any_size else 1)
    weights = channel_weights(shape, profiles - shape)
    distances = ((profiles - shape) ** 2).sum(axis=2) @ weights / ((shape**2).sum(axis=1) @ weights)
    # Those that made the mean are nearer to it than a new one will be.
    expected = distances.mean() * (len(spans) + 1) / max(len(spans) - 1, 1)
    tolerance = max(np.clip(2 * expected, LEAST_TOLERANCE, MOST_TOLERANCE), distances.max() * (1 + 1e-6))
    return Rule(rule.model._replace(weights=weights), float(tolerance))


def _length(rule: Rule) -> float:
    return rule.model.length * (1 - rule.extent[0] + rule.extent[1])


def _natural_tolerance(distances: np.ndarray) -> float:
    """Where rising distances leap. The first is passed over: it may be where the pattern was cut from."""
    raised = np.append(distances, 1) + LEAST_TOLERANCE
    leaps = np.where(distances <= USUAL_TOLERANCE, raised[1:] / raised[:-1], 0)[1:]
    return distances[1 + leaps.argmax()] if leaps.max(initial=0) >= LEAST_LEAP else USUAL_TOLERANCE
