"""Step 2, the one fitter: from a first shape of each kind of event to all their occurrences."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from funbialign.core.compiled import kernel
from funbialign.search.scanning import refined, scan
from funbialign.search.spans import are_tiled, centres_of, lengths_of, median
from funbialign.search.template import (
    Limits,
    Template,
    learned,
    with_durations,
    with_fitted_ends,
    with_size_weight,
)
from funbialign.search.track import Sums, Track

ROUNDS = 3
# Beyond this distance a span has nothing of the shape. Distances below the second are all much alike.
UNLIKE, PERFECT = 1.6, 0.03
# Occurrences of one motif may overlap by this share.
OVERLAP = 0.25
# The durations that are scanned differ by so many bins, or by twice as many before the last round.
DURATION_STEP = 2.2
# The ends of a span are refined if its rough distance is below this.
WORTH_REFINING = 1.2
# Each round moves the ends so often. Loose and tight fits ignore agreement below these shares of the best.
END_MOVES, FAINT_IF_LOOSE, FAINT_IF_TIGHT = 2, 0.07, 0.15
# The best so many spans show how similar occurrences can be. Similarity is 1 - distance / 2.
BEST_FEW = 7
# As shares of that similarity: the least for a loose fit, the most that it asks, and the least if tight.
LOOSEST, LEAST_LOOSE, LEAST_TIGHT = 0.55, 0.78, 0.8
# The least for a fit from examples, which has no stricter fit beside it.
LOOSEST_TAUGHT = 0.77
# Spans form two clusters if their mean similarities are this far apart, and the lower is below this share.
CLUSTERS_APART, LOWER_CLUSTER = 0.17, 0.72
# A minority of strangers lies this factor, and so many standard deviations, beyond such a majority.
STRANGER_FACTOR, STRANGER_SEPARATION, MAJORITY = 3.5, 4, 2 / 3
# The tolerance is at most this multiple of the farthest occurrence's distance.
TOLERANCE_FACTOR = 3
# Differences between distances below this are no gap.
EXACT = 0.004
# A loose fit of a cycle takes up to so many odd turns in a row, if they fill this share of their break.
ODD_TURNS, FILLED = 4, 0.7
# Motifs compete if their lengths are within this factor, for events that overlap by this share.
RIVAL_FACTOR, CONTESTED = 2.0, 1 / 3
# A later motif takes an event that fits an earlier one so many times worse than usual, if its own distance
# is below this share of that.
POOR_FIT, CLEARLY_NEARER = 3, 0.75
# Likewise for a better fit, if the later motif is beyond chance.
WEAK_FIT = 2
FAR_NEARER = 0.55


class Matches(NamedTuple):
    spans: np.ndarray
    distances: np.ndarray

    @staticmethod
    def joining(parts: Sequence["Matches"]) -> "Matches":
        return Matches(*map(np.concatenate, zip(*parts, strict=True)))

    def only(self, rows: np.ndarray | slice) -> "Matches":
        rows = np.arange(len(self.spans))[rows]  # `take` is several times faster than indexing a table
        return Matches(self.spans.take(rows, axis=0), self.distances[rows])

    def in_order(self) -> "Matches":
        return self.only(self.spans[:, 0].argsort(kind="stable"))

    def nearest_first(self) -> "Matches":
        return self.only(np.float32(self.distances).argsort(kind="stable"))


class Fit(NamedTuple):
    """The `occurrences` are in order of position. `look_alikes` are the next spans, nearest first."""

    template: Template
    occurrences: Matches
    look_alikes: Matches


def fit(
    track: Track,
    templates: Sequence[Template],
    limits: Limits,
    tight: bool,
    listed: Sequence[Fit] = (),
    examples: Sequence[np.ndarray] = (),
) -> list[Fit]:
    """Alternate between sharing the track out among the templates, and learning each from its share.

    A loose fit takes all that looks alike, and a `tight` one stops at the widest gap in the distances. Motifs
    that are already `listed` compete too, but do not change. Templates with `examples` keep their ends.
    """
    fits: list[Fit] = []
    for done in range(ROUNDS):
        if done:
            share = (done + 1) / (ROUNDS + 1)
            templates = [
                _improved(track, *pair, limits, tight, share) for pair in zip_longest(fits, examples)
            ]
        fits = []
        for template in templates:
            near = nearest(track, template, is_rough=done < ROUNDS - 1 and not examples)
            free = shared_out([*listed, Fit(template, near, near)])[-1].occurrences
            tolerance = _tolerance(
                free.distances, tight, limits.fewest, LOOSEST_TAUGHT if examples else LOOSEST
            )
            fits.append(_with_tolerance(template, free, tolerance, tight))
        fits = shared_out(fits, are_ranked=False)
    return fits


def nearest(track: Track, template: Template, is_rough: bool = False) -> Matches:
    """The set of spans that fit best together and hardly overlap, nearest first."""
    rough = [_rough_matches(track, template, duration) for duration in _durations(template, is_rough)]
    spans, distances = Matches.joining(rough)
    farthest = max(UNLIKE, template.tolerance)
    gains = (1 / (distances + PERFECT) - 1 / (farthest + PERFECT)) * np.sqrt(lengths_of(spans))
    matches = Matches(*refined(track, template, spans[best_cover(spans, gains)], WORTH_REFINING))
    return matches.only(track.has_shape(matches.spans, template.context / template.bins)).nearest_first()


def within_tolerance(template: Template, near: Matches) -> Fit:
    """In a cycle, the turns on both sides vouch for a few look-alikes that fill the break between them."""
    near = near.in_order()
    is_taken = near.distances <= template.tolerance + np.finfo(np.float32).eps
    if template.odd_turns and is_taken.any():
        taken, breaks = near.spans[is_taken], is_taken.cumsum()
        gaps = np.concatenate([[np.inf], taken[1:, 0] - taken[:-1, 1], [np.inf]])
        filled = np.bincount(breaks, lengths_of(near.spans) * ~is_taken, len(gaps))
        is_vouched = (gaps < (template.odd_turns + 1 / 2) * template.length) & (filled > FILLED * gaps)
        is_taken |= is_vouched[breaks]
    return Fit(template, near.only(is_taken), near.only(~is_taken).nearest_first())


def shared_out(fits: Sequence[Fit], are_ranked: bool = True) -> list[Fit]:
    """An event that motifs of one scale both claim goes to the nearer. A lower rank gets only poor fits."""
    kept = [one.occurrences for one in fits]
    for early, leader in enumerate(fits):
        theirs, is_lost = kept[early], np.zeros(len(kept[early].spans), bool)
        for late in range(early + 1, len(fits)) if len(is_lost) else ():
            ratio = leader.template.length / fits[late].template.length
            # An event can share its place with a turn of the cycle on which it rides.
            is_on_first = fits[late].template.is_beneath and not early and are_tiled(theirs.spans)
            if 1 / RIVAL_FACTOR < ratio < RIVAL_FACTOR and not is_on_first:
                is_real = fits[late].template.usual is not None
                wins, beaten = _contest(kept[late], theirs, are_ranked, is_real)
                kept[late], is_lost[beaten] = kept[late].only(wins), True
        kept[early] = theirs.only(~is_lost)
    return [one._replace(occurrences=own) for one, own in zip(fits, kept, strict=True)]


def _contest(
    mine: Matches, theirs: Matches, are_ranked: bool, is_real: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Which of my spans stay, and the rows of theirs that these displace."""
    rivals, is_contested = _rivals(mine.spans, theirs.spans)
    to_beat = theirs.distances[rivals]
    if are_ranked:
        # The more of my events they hold, the more usual these would seem, and the fewer I would get back.
        is_mine = is_real & is_contested & (mine.distances < FAR_NEARER * to_beat)
        own = np.delete(theirs.distances, rivals[is_mine])
        usual = median(own if len(own) > len(theirs.distances) / 4 else theirs.distances)
        to_beat = to_beat * (
            CLEARLY_NEARER * (to_beat > POOR_FIT * usual) + (is_mine & (to_beat > WEAK_FIT * usual))
        )
    wins = (~is_contested | (mine.distances < to_beat)).all(axis=0)
    return wins, rivals[is_contested & wins]


def united(parts: Sequence[Matches]) -> Matches:
    """The matches of one motif's shapes. Where they overlap, the nearer and longer ones stay."""
    every = Matches.joining(parts)
    gains = np.sqrt(lengths_of(every.spans)) / (every.distances + PERFECT)
    return every.only(best_cover(every.spans, gains)).in_order() if len(parts) > 1 else every


def are_found(spans: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Whether one of the others is the same event as each span: of its scale, and largely in its place."""
    if not len(others):
        return np.zeros(len(spans), bool)
    others = others[centres_of(others).argsort(kind="stable")]
    rivals, is_contested = _rivals(spans, others)
    ratios = lengths_of(others)[rivals] / lengths_of(spans)
    return (is_contested & (np.maximum(ratios, 1 / ratios) < RIVAL_FACTOR)).any(axis=0)


def overlapping(spans: np.ndarray, others: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each span, the row of the neighbour that shares the largest part of their union, and that part."""
    if not len(others):
        return np.zeros(len(spans), int), np.zeros(len(spans))
    order = np.lexsort([others[:, 0], centres_of(others)])
    rows, every = order[_rivals(spans, others[order])[0]], np.arange(len(spans))
    starts, stops = (np.array([others[rows, end], [spans[:, end]] * 2]) for end in (0, 1))
    parts = (stops.min(axis=0) - starts.max(axis=0)).clip(0) / (stops.max(axis=0) - starts.min(axis=0))
    return rows[parts.argmax(axis=0), every], parts.max(axis=0)


def _rivals(mine: np.ndarray, theirs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows of their spans before and after each of mine, and whether those overlap it much."""
    after = centres_of(theirs).searchsorted(centres_of(mine))
    rivals = np.array([after - 1, after]).clip(0, len(theirs) - 1)
    starts, stops = np.moveaxis(theirs[rivals], 2, 0)
    common = np.minimum(stops, mine[:, 1]) - np.maximum(starts, mine[:, 0])
    return rivals, common > CONTESTED * np.minimum(stops - starts, lengths_of(mine))


def best_cover(spans: np.ndarray, gains: np.ndarray) -> np.ndarray:
    """The rows of the spans that gain most together, by dynamic programming."""
    margins = lengths_of(spans) * (OVERLAP / 2)
    starts, stops = spans[:, 0] + margins, spans[:, 1] - margins
    order, is_chosen = stops.argsort(kind="stable"), np.zeros(len(spans), bool)
    _cover(starts[order], stops[order], gains[order], np.zeros(len(spans) + 1), is_chosen)
    return order[is_chosen]


def _with_tolerance(template: Template, near: Matches, tolerance: float, tight: bool) -> Fit:
    template = template._replace(tolerance=tolerance, odd_turns=0)
    plain = within_tolerance(template, near)
    is_cycle = are_tiled(plain.occurrences.spans) and not tight
    return within_tolerance(template._replace(odd_turns=ODD_TURNS), near) if is_cycle else plain


def _improved(
    track: Track, last: Fit, examples: np.ndarray | None, limits: Limits, tight: bool, share: float
) -> Template:
    """Learned from the nearest `share` of the occurrences, and from any examples."""
    template, spans = last.template, last.occurrences.nearest_first().spans
    if len(spans) < 2:
        return template
    teachers = max(3, int(share * len(spans)))
    if examples is not None:
        spans = np.concatenate([examples, spans[~are_found(spans, examples)]])
        teachers = max(teachers, len(examples))
    for _ in range(END_MOVES if limits.stretch and examples is None else 0):
        spans = with_fitted_ends(
            track, template, spans, teachers, FAINT_IF_TIGHT if tight else FAINT_IF_LOOSE, limits
        )
    template = learned(track, template, spans, teachers, limits, tight)
    if tight and not limits.ignore_amplitude:
        template = with_size_weight(track, template, spans[:teachers])
    return with_durations(template, spans) if limits.stretch else template


def _durations(template: Template, is_rough: bool) -> list[int]:
    step, length = np.log1p(DURATION_STEP / template.bins) * (1 + is_rough), template.length
    fewest, most = (round(np.log(limit / length) / step) for limit in (template.shortest, template.longest))
    durations = np.round(length * np.exp(step * np.arange(fewest, most + 1))).astype(int)
    return np.unique(durations.clip(template.shortest, template.longest)).tolist()


def _rough_matches(track: Track, template: Template, duration: int) -> Matches:
    (starts,), (distances,) = scan(track, template, template.shape[None], duration)
    distances = distances * np.float64(1 + np.log(duration / template.length) ** 2)
    is_valid = distances < max(UNLIKE, template.tolerance)
    _move_in(
        track.sums, duration, int(template.overhang * duration), duration / template.bins, starts, is_valid
    )
    starts, distances = starts[is_valid], distances[is_valid]
    matches = Matches(np.column_stack([starts, starts + duration]), distances)
    return matches.only(track.is_observed(matches.spans)) if track.n_missing[-1] else matches


def _tolerance(distances: np.ndarray, tight: bool, fewest: int, loosest: float) -> float:
    """Where the occurrences end, given the distances in rising order."""
    if len(distances) < 2:
        return 0.0
    similarities, above = 1 - distances / 2, np.arange(1, len(distances))
    best = median(similarities[:BEST_FEW])
    if tight:  # at the widest gap
        is_alike = similarities > LEAST_TIGHT * best
        gaps = np.diff(np.log(distances + EXACT)) * np.sqrt(above) * is_alike[:-1] * (above >= fewest)
        is_uneven = len(distances) > BEST_FEW and distances[-1] - distances[0] > EXACT
        has_gap = gaps.any() and (is_uneven or not is_alike.all())
        count = np.float32(gaps).argmax() + 1 if has_gap else is_alike.sum()
    else:  # where they part from noise
        cut, upper, lower, _ = two_clusters(similarities)
        is_clear = upper - lower > CLUSTERS_APART and lower < LOWER_CLUSTER * best
        least = np.clip(similarities[cut], loosest * best, LEAST_LOOSE * best) if is_clear else loosest * best
        count = np.count_nonzero(similarities > least)
    if count > BEST_FEW:  # and before any minority that fits clearly worse
        cut, near, far, spread = two_clusters(np.log(distances[:count] + PERFECT))
        is_clear = far - near > max(np.log(STRANGER_FACTOR), STRANGER_SEPARATION * spread)
        count = cut if is_clear and cut > MAJORITY * count else count
    last, following = np.append(distances, UNLIKE)[max(count, 1) - 1 :][:2]
    return float(min((last + following) / 2, TOLERANCE_FACTOR * (last + PERFECT), UNLIKE))


def two_clusters(values: np.ndarray) -> tuple[int, float, float, float]:
    """Otsu's split of sorted values: how many come first, both means, and the spread around those."""
    sums, counts = values.cumsum(), np.arange(1, len(values))
    first, second = sums[:-1] / counts, (sums[-1] - sums[:-1]) / counts[::-1]
    between = counts * counts[::-1] * ((first - second) / len(values)) ** 2
    cut = int(np.float32(between).argmax())
    return cut + 1, first[cut], second[cut], np.sqrt(abs(values.var() - between[cut]))


@kernel
def _move_in(
    sums: Sums, duration: int, slack: int, reach: float, starts: np.ndarray, is_valid: np.ndarray
) -> None:
    """The scan runs on from curve to curve. A span that it places at most `reach` too far out moves back."""
    for row in range(len(starts)):
        if not is_valid[row]:
            continue
        centre = min(max(starts[row] + duration // 2, 0), len(sums.firsts) - 1)
        earliest, latest = sums.firsts[centre] - slack, sums.stops[centre] + slack - duration
        inside = min(max(starts[row], earliest), latest)
        is_valid[row] = earliest <= latest and abs(inside - starts[row]) <= reach
        starts[row] = inside


@kernel
def _cover(
    starts: np.ndarray, stops: np.ndarray, gains: np.ndarray, best: np.ndarray, is_chosen: np.ndarray
) -> None:
    """`best` is the most that the first so many spans can gain."""
    for row in range(len(gains)):
        best[row + 1] = max(best[row], best[_count_before(stops, row, starts[row])] + gains[row])
    row = len(gains) - 1
    while row >= 0:
        is_chosen[row] = best[row + 1] > best[row]
        row = (_count_before(stops, row, starts[row]) if is_chosen[row] else row) - 1


@kernel
def _count_before(stops: np.ndarray, row: int, start: float) -> int:
    while row > 0 and stops[row - 1] > start:
        row -= 1
    return row
