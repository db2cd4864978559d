"""Motifs from a user's examples. They enter the fitter as first shapes, and keep the ends that were given."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from funbialign.core.gaps import MOST_COVERED, share_covered
from funbialign.options import FEWEST_POINTS
from funbialign.search.allowing import among_equals, in_all_curves
from funbialign.search.evidence import CHANCE, Verdict, verdict
from funbialign.search.fitting import Fit, Matches, are_found, fit, united
from funbialign.search.matching import Rule, without_rejected
from funbialign.search.noise import Noise
from funbialign.search.proposing import first_template, local_changes
from funbialign.search.scanning import refined
from funbialign.search.spans import best_first, sample, typical_length
from funbialign.search.template import LEAST_MEMORY, SAMPLE, Limits, Template, sizes_of
from funbialign.search.track import Track

# The examples of one name are tried as at most so many shapes.
MOST_SHAPES = 6


class Motif(NamedTuple):
    rule: Rule
    occurrences: Matches
    verdict: Verdict

    @property
    def fit(self) -> Fit:
        return Fit(self.rule.template, self.occurrences, self.occurrences.only(slice(0)))


def taught(track: Track, named: Sequence[np.ndarray], ignored: np.ndarray, any_size: bool) -> list[Motif]:
    """A motif for each array of examples. All their shapes compete for the events."""
    limits, noise = Limits(FEWEST_POINTS, track.size, 2, True, any_size), Noise(track.unsmoothed())
    groups = [_alike(track, noise, examples, limits) for examples in named]
    plain, motifs = _fitted(track, [one for own in groups for one in own], limits), []
    fits = among_equals(plain, [in_all_curves(track, one, None) for one in plain])
    for examples, own in zip(named, groups, strict=True):
        mine, fits = fits[: len(own)], fits[len(own) :]
        first, *others = (one.template for one in mine)
        rule = Rule(first, merged=tuple(others), has_given_ends=True)
        rule, found = rejecting(track, rule, united([one.occurrences for one in mine]), ignored)
        is_free = share_covered(found.spans, examples) <= MOST_COVERED
        is_free &= ~are_found(found.spans, np.concatenate(named))
        distances = np.min([refined(track, one.template, examples, 0)[1] for one in mine], axis=0)
        occurrences = Matches.joining([found.only(is_free), Matches(examples, distances)]).in_order()
        motifs.append(Motif(rule, occurrences, max(verdict(noise, one, is_first=False) for one in mine)))
    return motifs


def rejecting(track: Track, rule: Rule, found: Matches, ignored: np.ndarray) -> tuple[Rule, Matches]:
    """Without the occurrences that lie in ignored stretches, and those that look more like one of these."""
    is_marked, template = are_found(found.spans, ignored), rule.template
    rejected = []
    for span in found.spans[is_marked, None]:
        first = rule._replace(rejected=(_with_shape_of(track, template, span),))
        is_like = ~are_found(found.spans, without_rejected(track, first, found).spans)
        rejected.append(_with_shape_of(track, template, np.unique([*span, *found.spans[is_like]], axis=0)))
    rule = rule._replace(rejected=tuple(rejected))
    is_free = ~is_marked & (share_covered(found.spans, ignored) <= MOST_COVERED)
    return rule, without_rejected(track, rule, found.only(is_free))


def _alike(track: Track, noise: Noise, examples: np.ndarray, limits: Limits) -> list[np.ndarray]:
    """The most typical example, with those that it finds. Further groups count if they are beyond chance."""
    groups: list[np.ndarray] = []
    for _ in range(MOST_SHAPES):
        some = sample(examples, SAMPLE)
        typical = some[best_first(-refined(track, _first_shape(track, some, limits), some, 0)[1])[:1]]
        (alone,) = _fitted(track, [typical], limits)
        is_alike = are_found(examples, np.concatenate([typical, alone.occurrences.spans]))
        if not groups or verdict(noise, alone, is_first=False).evidence > CHANCE:
            groups.append(examples[is_alike])
        if not len(examples := examples[~is_alike]):
            break
    return groups


def _fitted(track: Track, groups: list[np.ndarray], limits: Limits) -> list[Fit]:
    return fit(track, [_first_shape(track, one, limits) for one in groups], limits, False, examples=groups)


def _first_shape(track: Track, examples: np.ndarray, limits: Limits) -> Template:
    length = typical_length(examples)
    template = first_template(local_changes(track, length)[1], length, limits, tight=False)
    return _with_shape_of(track, template._replace(memory=LEAST_MEMORY), examples)  # few examples are noisy


def _with_shape_of(track: Track, template: Template, spans: np.ndarray) -> Template:
    """It measures as before, but from these spans' mean shape and usual duration."""
    shapes = template.shapes_at(track, sample(spans, SAMPLE))
    sizes = sizes_of(shapes * template.weights[:, None])
    length = int(np.clip(typical_length(spans), template.shortest, template.longest))
    return template._replace(shape=(shapes / sizes).mean(axis=0) * np.median(sizes), length=length)
