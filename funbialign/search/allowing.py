"""One event is one motif in every curve: allowing for curves that are noisier, or whose events are smaller.

A motif knows its *usual* noise, which is that of its clearest curves. In curves that are unlike those, it may
misfit by what their noise adds. In return, it must stand out of that noise.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from funbialign.search.competing import shared_out
from funbialign.search.fitting import fit
from funbialign.search.judging import Judge, judge_of, usual_signal
from funbialign.search.matches import Fit, Matches, nearest
from funbialign.search.overlaps import are_found
from funbialign.search.spans import lengths_of, sample
from funbialign.search.subtracting import subtracted
from funbialign.search.template import SAMPLE, Limits, Template, Usual, filtered, learned, sizes_of
from funbialign.search.tolerance import within_tolerance
from funbialign.search.track import Track

LEAST_SIGNAL = 4.5
# One faint span does not show that its curve has small events. Together, they need this signal.
LEAST_JOINT_SIGNAL = 7
# A span with this share of a signal may yet be an event, and a faint motif asks no more of its usual one.
FAINT_SHARE = 2 / 3
# A curve is unlike the usual ones if its noise, or the size of its events, is off by this factor.
UNLIKE_FACTOR = 1.5
CLEAREST_QUANTILE = 0.25
FEWEST_TO_REFIT = 8
FIRST_TOLERANCE = 1.0
ALIKE_TOLERANCES = 2  # a span within so many shows the size of its curve's events
ALIKE_FACTOR = 4  # so does one within so many times the least distance in its curve
# A steady motif covers this share of some curves, and of at least so many lengths.
STEADY_COVER = 0.6
STEADY_TURNS = 5
# An empty span has at most these shares of the size of its curve's larger occurrences: in all, and beyond
# its own roughness. It hardly correlates with them.
EMPTY_SIZE = 0.55
EMPTY_STRUCTURE = 0.15
EMPTY_CORRELATION = 0.7


class _Survey(NamedTuple):
    """The spans that are `near` a motif at any size, the `likely` occurrences, and the track without it."""

    near: np.ndarray
    likely: np.ndarray
    rest: Track
    judge: Judge


def in_all_curves(track: Track, found: Fit, limits: Limits | None) -> Fit:
    """The motif learns its usual noise. Given `limits`, it is first fitted again to its clearest curves."""
    if len(found.occurrences.spans) < 2:
        return found
    own, survey = found, _survey(track, found)
    is_like = ~_are_unlike(survey.judge, _usual(survey, found))
    if limits and not is_like.all() and (template := _fitted_in(track, is_like, found, limits)):
        own = within_tolerance(template, nearest(track, template))
        survey = _survey(track, own)
    own = own._replace(template=own.template._replace(usual=_usual(survey, own)))
    every = in_any_noise(track, own, survey)
    return every if len(every.occurrences.spans) >= (limits.fewest if limits else 2) else found


def in_any_noise(track: Track, found: Fit, survey: _Survey | None = None) -> Fit:
    """With other occurrences in the curves that are unlike the motif's usual ones."""
    template, taken, usual = found.template, found.occurrences, found.template.usual
    if usual is None:
        return found
    near, _, rest, judge = survey or _survey(track, found)
    if (is_unlike := _are_unlike(judge, usual)).any():
        least = min(LEAST_SIGNAL, FAINT_SHARE * float(usual_signal(template, usual.noise)))
        near = near[is_unlike[track.rows_of(near)]]
        own = judge.refined(near[judge.signals(near) > least / 3], usual.noise)
        # The quiet on both sides helps to tell an event from noise.
        wide = template._replace(shape=usual.outline, context=template.bins // 2)
        signals = judge_of(track, rest, wide, own.spans[own.distances < template.tolerance]).signals(
            own.spans
        )
        own = own.only((signals > least) & track.has_shape(own.spans, template.context / template.bins))
        own = within_tolerance(template, own.apart()).occurrences
        taken = Matches.joining([taken.only(~is_unlike[track.rows_of(taken.spans)]), own]).in_order()
    return found._replace(occurrences=_without_empty(track, template, taken))


def among_equals(plain: Sequence[Fit], allowed: Sequence[Fit]) -> list[Fit]:
    """Motifs that a user told apart may differ only in size, so each keeps what it has without allowance."""
    taken, fits = [one.occurrences.spans for one in shared_out(plain, are_ranked=False)], []
    for own, one in zip(taken, allowed, strict=True):
        spans = one.occurrences.spans
        is_free = are_found(spans, own) | ~are_found(spans, np.concatenate(taken))
        fits.append(one._replace(occurrences=one.occurrences.only(is_free)))
    return shared_out(fits, are_ranked=False)


def is_background(template: Template) -> bool:
    """Whether it fills some curves, or hardly stands out of the noise of even its clearest."""
    if template.usual is None:
        return False
    return bool(
        template.usual.cover > STEADY_COVER or usual_signal(template, template.usual.noise) < LEAST_SIGNAL
    )


def _fitted_in(track: Track, is_chosen: np.ndarray, found: Fit, limits: Limits) -> Template | None:
    """The other curves would put their hum into its shape, and their noise into its tolerance."""
    spans, is_tight = found.occurrences.nearest_first().spans, not found.template.context
    spans = spans[is_chosen[track.rows_of(spans)]]
    if len(spans) < FEWEST_TO_REFIT:
        return None
    first = learned(
        track, found.template._replace(context=limits.stretch), spans, len(spans), limits, is_tight
    )
    (again,) = fit(track.only(is_chosen), [first], limits, is_tight)
    return again.template if len(again.occurrences.spans) >= FEWEST_TO_REFIT else None


def _survey(track: Track, found: Fit) -> _Survey:
    """Taking out all that is near leaves too little noise, so only what stands out of that is taken out."""
    template, plain = found.template, found.occurrences.spans
    near, distances = nearest(track, template._replace(size_weight=0), is_coarse=True)
    is_near = distances < max(FIRST_TOLERANCE, template.tolerance)
    first = judge_of(track, subtracted(track, near[is_near]), template, near[is_near])
    signals = first.signals(near) * ~are_found(near, plain)
    rest = subtracted(track, np.concatenate([plain, near[signals > FAINT_SHARE * LEAST_SIGNAL]]))
    is_likely, rows = is_near & (signals > LEAST_SIGNAL), track.rows_of(near)
    is_likely &= np.bincount(rows, is_likely * signals**2)[rows] > LEAST_JOINT_SIGNAL**2
    likely = np.concatenate([plain, near[is_likely]])
    # Events of other kinds may outnumber the motif's own, and must not set their size.
    best = pd.Series(distances).groupby(rows).transform("min").to_numpy()
    is_alike = distances < np.maximum(ALIKE_TOLERANCES * template.tolerance, ALIKE_FACTOR * best)
    alike = np.concatenate([plain, near[is_likely & is_alike]])
    return _Survey(near, likely, rest, judge_of(track, rest, template, alike))


def _usual(survey: _Survey, found: Fit) -> Usual:
    (track, template, sizes, noise), spans = survey.judge, found.occurrences.spans
    totals, rows = noise.sum(axis=(1, 2)), track.rows_of(spans)
    is_clear = totals[rows] <= UNLIKE_FACTOR**2 * np.quantile(totals[rows], CLEAREST_QUANTILE)
    profiles = track.sums.profiles(sample(spans[is_clear], SAMPLE), template.bins, template.bins // 2)
    shapes, clear = filtered(profiles, template.emphasis), np.unique(rows[is_clear])
    outline = (shapes / sizes_of(shapes)).mean(axis=0) * np.median(sizes_of(shapes))
    filled = pd.Series(lengths_of(survey.likely)).groupby(track.rows_of(survey.likely)).sum()
    room = np.maximum(lengths_of(track.bounds), STEADY_TURNS * template.length)
    cover = np.quantile(filled / room[filled.index], 1 - CLEAREST_QUANTILE)
    return Usual(float(np.median(sizes[clear])), np.median(noise[clear], axis=0), outline, float(cover))


def _are_unlike(judge: Judge, usual: Usual) -> np.ndarray:
    """By curve."""
    fading = usual_signal(judge.template, usual.noise) / usual_signal(judge.template, judge.noise)
    scatter, resizing = np.sqrt(judge.noise.sum(axis=(1, 2)) / usual.noise.sum()), judge.size / usual.size
    return np.max([fading, scatter, resizing, 1 / resizing], axis=0) > UNLIKE_FACTOR


def _without_empty(track: Track, template: Template, found: Matches) -> Matches:
    """A loose tolerance, or the turns on both sides, may let in a span that holds nothing but noise."""
    if not len(found.spans):
        return found
    context = 0 if template.odd_turns else template.context  # beside a turn lie the next ones
    shapes = filtered(track.sums.profiles(found.spans, template.bins, context), 0) * template.weights[:, None]
    sizes, mean = sizes_of(shapes).ravel(), shapes[found.distances <= np.median(found.distances)].mean(axis=0)
    correlations = (shapes * mean / sizes_of(mean)).sum(axis=(1, 2)) / sizes
    usual = pd.Series(sizes).groupby(track.rows_of(found.spans)).transform("quantile", 3 / 4).to_numpy()
    has_structure = sizes**2 - (np.diff(shapes) ** 2).sum(axis=(1, 2)) > (EMPTY_STRUCTURE * usual) ** 2
    return found.only(has_structure | (sizes > EMPTY_SIZE * usual) | (correlations > EMPTY_CORRELATION))
