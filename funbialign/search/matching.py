"""Looking for known motifs: those of a search, the paper's, a shape of the user's, or some given spans."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np

from funbialign.core.threads import in_threads
from funbialign.options import FEWEST_POINTS
from funbialign.search.allowing import among_equals, in_any_noise
from funbialign.search.choosing import Lesson, Pool, chosen, judged, pool_of
from funbialign.search.competing import shared_out
from funbialign.search.cycles import whole_turns
from funbialign.search.matches import Fit, Matches, nearest
from funbialign.search.overlaps import are_of_one_scale, overlapping
from funbialign.search.proposing import first_template, local_changes
from funbialign.search.scanning import refined
from funbialign.search.spans import TINY, holders, typical_length
from funbialign.search.subtracting import subtracted
from funbialign.search.template import (
    FULL_SIZE_WEIGHT,
    Limits,
    Template,
    centred,
    learned,
    sizes_of,
    with_durations,
    with_size_weight,
)
from funbialign.search.tolerance import within_tolerance
from funbialign.search.track import Scaling, Track, read_bins, running_sums

# A shape that the user gives.
MAX_BINS = 64
MIN_DURATION = 0.5  # in lengths
MAX_DURATION = 1.5
USUAL_TOLERANCE = 0.25
MIN_LEAP = 3.0  # a ratio of neighbouring distances, which ends the occurrences sooner
BY_LEAP = -1.0  # in place of a tolerance: it is read from the distances each time

# One of the paper's motifs. Its channels count by how closely the occurrences agree in them.
MIN_TOLERANCE = 0.02
MAX_TOLERANCE = 0.75
ADDED_SCATTER = 0.1  # as a share of the mean of all channels
ADDED_VARIANCE = 0.01  # as a share of the shape's

LOOK_ALIKES_PER_OCCURRENCE = 2
SPARE_LOOK_ALIKES = 60
SAME_SPAN = 0.8  # an intersection over union


class Rule(NamedTuple):
    """All that finds a motif's occurrences. `variants` has a row for the centre of each.

    With a `lesson`, they are chosen from those of another motif, and the template only describes them.
    """

    template: Template
    variants: np.ndarray = np.zeros((0, 0))
    lesson: Lesson | None = None
    has_given_ends: bool = False

    def as_listed(self, spans: np.ndarray) -> np.ndarray:
        is_fixed = self.has_given_ends or self.template.shortest == self.template.longest
        return spans if is_fixed else whole_turns(spans)

    def changed(self, change: Callable[[Template], Template]) -> "Rule":
        if lesson := self.lesson:
            merged, others = (tuple(map(change, some)) for some in (lesson.merged, lesson.others))
            lesson = lesson._replace(merged=merged, others=others)
        return self._replace(template=change(self.template), lesson=lesson)


class Rules(NamedTuple):
    """By motif. A flat shape has no rule. Motifs that do not `compete` may share their events.

    Taught motifs have their `starts` among other rules. The user has seen `n_listed` motifs on the way.
    """

    scaling: Scaling
    by_motif: dict[int, Rule | None]
    compete: bool
    are_ranked: bool = True
    starts: tuple["Rules", ...] = ()
    n_listed: int = 0

    def variant_counts(self) -> np.ndarray:
        return np.array([len(rule.variants) if rule else 0 for rule in self.by_motif.values()], int)

    def changed(self, change: Callable[[Template], Template]) -> "Rules":
        by_motif = {key: rule and rule.changed(change) for key, rule in self.by_motif.items()}
        return self._replace(by_motif=by_motif, starts=tuple(one.changed(change) for one in self.starts))

    def around(self, motifs: Collection[int]) -> "Rules":
        """Only these motifs, those that can take their events, and the cycle on which they may ride."""
        templates = {one: rule.template for one, rule in self.by_motif.items() if rule}
        lengths = np.array([templates[one].length for one in motifs if one in templates and self.compete])
        kept = {
            one
            for one, own in templates.items()
            if one in motifs or are_of_one_scale(lengths, own.length).any()
        }
        if not self.starts and any(templates[one].is_beneath for one in kept):
            kept.add(next(iter(templates)))
        return self._replace(by_motif={one: rule for one, rule in self.by_motif.items() if one in kept})


def occurrences_in(track: Track, rules: Rules, threads: int) -> dict[int, Matches]:
    """Of the motifs that have a rule."""
    return {motif: one.occurrences for motif, one in fits_in(track, rules, threads).items()}


def fits_in(track: Track, rules: Rules, threads: int) -> dict[int, Fit]:
    templates, rest = {motif: rule.template for motif, rule in rules.by_motif.items() if rule}, track
    if rules.starts:
        found = chosen(pools_in(track, rules, threads), templates, rules.compete)
        return {motif: Fit(templates[motif], own, own.only(slice(0))) for motif, own in found.items()}

    def sought(template: Template) -> tuple[Fit, Fit]:
        where = rest if template.is_beneath else track
        plain = _matched(where, template)
        return plain, in_any_noise(where, plain)

    every = list(templates.values())
    pairs = [sought(first) for first in every[:1]]
    if any(template.is_beneath for template in every):
        rest = subtracted(track, pairs[0][1].occurrences.spans)
    pairs += in_threads(sought, every[1:], threads)
    plain, fits = ([pair[side] for pair in pairs] for side in (0, 1))
    if rules.compete:
        fits = shared_out(fits) if rules.are_ranked else among_equals(plain, fits)
    return dict(zip(templates, fits, strict=True))


def pools_in(track: Track, rules: Rules, threads: int) -> dict[int, Pool]:
    """Each motif's occurrences and look-alikes, with their scores."""
    known, pools = rules.starts or (rules,), {}
    fits = {motif: one for some in known for motif, one in fits_in(track, some, threads).items()}
    for motif, rule in rules.by_motif.items():
        if rule:
            lesson = rule.lesson or Lesson(motif)
            ground = ground_of(track, known, lesson.start)
            pool = pool_of(ground, rule.template, with_look_alikes(ground, fits[lesson.start]), lesson)
            pools[motif] = judged(ground, rule.template, pool, lesson)
    return pools


def ground_of(track: Track, known: Sequence[Rules], motif: int) -> Track:
    """The track, without the cycle on which the motif may ride."""
    rules = next(one for one in known if motif in one.by_motif)
    rule, first = rules.by_motif[motif], next(iter(rules.by_motif))
    if rule and rule.lesson:
        return ground_of(track, rules.starts, rule.lesson.start)
    if not (rule and rule.template.is_beneath):
        return track
    cycle = rules._replace(by_motif={first: rules.by_motif[first]})
    return subtracted(track, occurrences_in(track, cycle, 1)[first].spans)


def with_look_alikes(track: Track, found: Fit) -> Fit:
    """The nearest spans that it did not take, also those that went to another motif."""
    near, taken = nearest(track, found.template), found.occurrences.spans
    near = near.only(overlapping(near.spans, taken)[1] < SAME_SPAN)
    return found._replace(
        look_alikes=near.only(slice(LOOK_ALIKES_PER_OCCURRENCE * len(taken) + SPARE_LOOK_ALIKES))
    )


def rescaled(old: Template, factor: float) -> Template:
    """For curves that have so many times as many points in the same time."""
    length, shortest, longest = (
        max(FEWEST_POINTS, round(factor * points)) for points in (old.length, old.shortest, old.longest)
    )
    return old._replace(length=length, shortest=shortest, longest=longest)


def rule_for_shape(shape: np.ndarray, length: int, stretch: bool, ignore_amplitude: bool) -> Rule | None:
    """For a (channels, points) shape in the track's units. Its size counts, unless that is ignored."""
    points = shape.shape[1]
    binned = np.empty((len(shape), min(points, MAX_BINS)))
    for running, bins in zip(running_sums(shape - shape[:, :1]), binned, strict=True):
        read_bins(running, 0, points - 1, 0.0, points / len(bins), bins)
    if not centred(binned).std() > np.sqrt(TINY):
        return None
    shortest = min(length, max(FEWEST_POINTS, int(np.ceil(MIN_DURATION * length)))) if stretch else length
    durations = length, shortest, int(MAX_DURATION * length) if stretch else length
    size_weight = 0 if ignore_amplitude else FULL_SIZE_WEIGHT
    template = Template(centred(binned), np.ones(len(shape)), *durations, 0, 0, size_weight, BY_LEAP)
    return Rule(template, has_given_ends=True)


def rule_for_mean(track: Track, spans: np.ndarray, length: int, stretch: bool, any_size: bool) -> Rule | None:
    """For the spans' mean, with twice the distance that is expected of another like them."""
    if not len(spans):
        return None
    shapes = centred(track.sums.profiles(spans, min(length, MAX_BINS))[..., 1:])
    shapes = shapes / sizes_of(shapes) if any_size else shapes
    rule = rule_for_shape(shapes.mean(axis=0), length, stretch, any_size)
    if rule is None:
        return None
    scatter = shapes.var(axis=0).mean(axis=1)
    weights = 1 / np.sqrt(
        scatter + ADDED_SCATTER * scatter.mean() + ADDED_VARIANCE * rule.template.shape.var()
    )
    template = rule.template._replace(weights=weights / weights.mean())
    distances = refined(track, template, spans, 0)[1]
    # Those that made the mean are nearer to it than a new one will be.
    expected = distances.mean() * (len(spans) + 1) / max(len(spans) - 1, 1)
    tolerance = max(np.clip(2 * expected, MIN_TOLERANCE, MAX_TOLERANCE), distances.max())
    return rule._replace(template=template._replace(tolerance=float(tolerance)))


def rule_for_occurrences(track: Track, spans: np.ndarray, limits: Limits) -> Rule:
    """The template of known occurrences, with the tolerance that best parts them from all other spans."""
    length = typical_length(spans)
    template = first_template(local_changes(track, length)[1], length, limits, tight=False)
    template = learned(track, template, spans, len(spans), limits, tight=False)
    template = template if limits.ignore_amplitude else with_size_weight(track, template, spans)
    template = with_durations(template, spans) if limits.stretch else template
    near = nearest(track, template)
    if not len(near.spans):
        return Rule(template)
    is_known = holders(near.spans, spans[spans[:, 0].argsort()]) >= 0
    last = np.where(is_known, 1, -1).cumsum().argmax()
    return Rule(template._replace(tolerance=float(np.append(near.distances, 1)[last : last + 2].mean())))


def _matched(track: Track, template: Template) -> Fit:
    near = nearest(track, template)
    if template.tolerance != BY_LEAP:
        return within_tolerance(template, near)
    # The first distance is passed over: it may be where the pattern was cut from.
    raised = np.append(near.distances, 1) + MIN_TOLERANCE
    leaps = np.where(near.distances <= USUAL_TOLERANCE, raised[1:] / raised[:-1], 0)[1:]
    most = near.distances[1 + leaps.argmax()] if leaps.max(initial=0) >= MIN_LEAP else USUAL_TOLERANCE
    return within_tolerance(template._replace(tolerance=most), near)
