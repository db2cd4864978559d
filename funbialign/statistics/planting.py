"""How well each curve could have shown a motif: known events are planted in it, and looked for again."""

from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from funbialign.core.gaps import share_covered
from funbialign.core.tables import MotifTables, known_shape, spans_of
from funbialign.core.threads import in_threads
from funbialign.search.cycles import intervals_of, is_cycle
from funbialign.search.matches import DISTANCE_FLOOR, Matches
from funbialign.search.matching import Rule, Rules, occurrences_in
from funbialign.search.scanning import refined
from funbialign.search.spans import TINY, centres_of, lengths_of, moved
from funbialign.search.subtracting import added, gains_of, mean_profile, subtracted
from funbialign.search.template import centred
from funbialign.search.track import Track
from funbialign.search.variants import variants_of
from funbialign.statistics.measures import fitted_ranges, layout_of, measured_curves, points_lasted

# Planting is repeated until the middle curve has had so many events, within the two limits that follow.
EVENTS_PER_CURVE = 30
MOST_ROUNDS = 8
MOST_POINTS = 300_000
# With fewer occurrences, the shape that was looked for is planted in place of their mean.
FEWEST_FOR_A_MEAN = 5
MARGIN = 0.25  # in lengths; events fade beyond their ends
PAUSES = (1.0, 4.0)  # in lengths; crowded events would add to the noise
HIT = 1 / 3  # in lengths, from the centre of a planted event to that of its occurrence
BLURRED = 2  # times the distance of the clear occurrences
# Nothing is planted on another motif if that covers less than this share of the occurrences.
AVOIDED = 0.1
# A row for each planted event. Its `size` is the log of its height over the usual one in its curve. If it
# is found, `duration` and `amplitude` are the logs of what was measured over the truth.
COLUMNS = ["curve", "size", "is_found", "variant", "duration", "amplitude"]


class _Seed(NamedTuple):
    """What is planted: a `profile` with margins, in the `lengths` and `gains` of the real occurrences.

    The gains are relative to the usual one in each curve, which `sizes` gives.
    """

    profile: np.ndarray
    margins: tuple[float, float]
    lengths: np.ndarray
    gains: np.ndarray
    sizes: np.ndarray
    is_cycle: bool


def planted_in(found: MotifTables, rules: Rules, threads: int) -> dict[int, pd.DataFrame]:
    """The planted events of each motif."""
    track = Track(measured_curves(found), rules.scaling)
    every, motifs = track.from_curves(spans_of(found.curves, found.occurrences)), found.occurrences.motif
    listed = {motif: every[motifs == motif] for motif in found.motifs.motif}
    tables = in_threads(partial(_planted, found, track, rules, listed), rules.by_motif, threads)
    return dict(zip(rules.by_motif, tables, strict=True))


def recovery_of(events: pd.DataFrame, keys: np.ndarray) -> pd.DataFrame:
    """A row for each key, of which each curve has one. Amplitudes seem larger where small events are lost."""
    events = events.assign(of_found=events["size"].where(events.is_found > 0))
    groups, every = events.groupby(keys[events.curve.to_numpy(int)]), range(keys.max() + 1)
    means = groups.mean().reindex(every)
    factors = np.exp([means.duration, means.amplitude + means.of_found - means["size"]])
    table = pd.DataFrame(
        {"recall": means.is_found, "duration_factor": factors[0], "amplitude_factor": factors[1]}
    )
    return table.assign(n_planted=groups.size().reindex(every, fill_value=0))


def _planted(
    found: MotifTables, track: Track, rules: Rules, listed: dict[int, np.ndarray], motif: int
) -> pd.DataFrame:
    rule, spans, known = rules.by_motif[motif], listed[motif], known_shape(found, motif)
    parts = [pd.DataFrame(columns=COLUMNS, dtype=float)]
    if rule is None or (known is None and not len(spans)):
        return parts[0]
    near = Matches(*refined(track, rule.template._replace(size_weight=0), spans, 0)).nearest_first()
    seed = _seed(track, near, variants_of(track, rule.template, near.spans, rule.variants), known)
    rest = subtracted(track, moved(spans, seed.margins)).with_no_flat_lines()
    real = found.motifs.motif[found.motifs.get("beyond_chance", found.motifs.motif > 0)].tolist()
    apart = [listed[one] for one in real if share_covered(spans, listed[one]).sum() < AVOIDED * len(spans)]
    avoided, layout = np.concatenate([spans[:0], *apart]), layout_of(found, motif)
    rivals = rules._replace(by_motif={one: rules.by_motif[one] for one in sorted({motif, *real})})

    for number in range(np.clip(MOST_POINTS // track.size, 1, MOST_ROUNDS)):
        true, drawn = _train(track, seed, np.random.default_rng(number))
        if not len(true):
            continue
        gains = seed.gains[drawn] * seed.sizes[track.rows_of(true)]
        grown = added(rest, moved(true, seed.margins), seed.profile, gains)
        again = occurrences_in(grown, rivals.around([motif]), 1)[motif].spans
        events = _measured(grown, rule, true, again, seed.profile, gains)
        events["size"] = np.log(seed.gains[drawn])
        parts.append(events[layout.is_observed(track.to_curves(true)) & (share_covered(true, avoided) == 0)])
        if (number + 1) * np.median(np.bincount(track.rows_of(true))) >= EVENTS_PER_CURVE:
            break
    return pd.concat(parts, ignore_index=True)


def _seed(track: Track, near: Matches, variants: np.ndarray, known: np.ndarray | None) -> _Seed:
    """The nearer half of the occurrences gives the shape and lengths, since noise has blurred these least.

    Only their commonest variant is planted. The mean of several would fall to any of them at a touch.
    """
    spans, rows = near.spans, track.rows_of(near.spans)
    if known is not None and len(spans) < FEWEST_FOR_A_MEAN:
        profile = np.pad((known @ track.scaling.mixing).T, ((0, 0), (1, 1)), "edge")
        return _Seed(profile, (0, 0), np.array([len(known)]), np.ones(1), 1 / track.factors, False)
    ordered, nearer = near.in_order().spans, variants[: max(FEWEST_FOR_A_MEAN, len(spans) // 2)] + 1
    clear = np.flatnonzero(nearer == np.bincount(nearer).argmax())
    room = (np.quantile(np.append(intervals_of(ordered), np.inf), 1 / 4, method="lower") - 1) / 2
    margins = -np.clip(room, 0, MARGIN), np.clip(room, 0, MARGIN)
    gains = gains_of(track, moved(spans, margins)).clip(0.01)
    gains /= gains[clear].mean()
    own = pd.DataFrame({"gain": gains, "distance": near.distances}).groupby(rows).median()
    own = own.reindex(range(len(track.bounds)))
    usual = np.median((gains * track.factors[rows])[clear]) / track.factors
    # A noisy curve shows only its largest events, so it is not trusted to have larger ones than the others.
    is_clear = own.distance <= BLURRED * (np.median(near.distances[clear]) + DISTANCE_FLOOR)
    sizes = np.where(is_clear, own.gain, np.fmin(own.gain, usual))
    return _Seed(
        mean_profile(track, moved(spans[clear], margins)),
        margins,
        np.resize(lengths_of(spans[clear]), len(spans)),
        gains / own.gain.to_numpy()[rows],
        sizes,
        len(spans) > 1 and is_cycle(ordered),
    )


def _train(track: Track, seed: _Seed, random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The same spans in every curve as far as it reaches, and the row of the seed that each copies."""
    points, usual = lengths_of(track.bounds), np.median(seed.lengths)
    drawn = np.resize(random.permutation(len(seed.lengths)), points.max() // seed.lengths.min() + 1)
    pauses = np.round(random.uniform(*PAUSES, len(drawn)) * usual * (not seed.is_cycle)).astype(int)
    stops = (seed.lengths[drawn] + pauses).cumsum() - pauses
    leads = (random.random() * np.clip(points - stops[0], 0, stops[0] + pauses[0])).astype(int)
    counts = stops.searchsorted(points - leads, "right")
    rows = np.concatenate([np.arange(count) for count in counts])
    stops = stops[rows] + (track.bounds[:, 0] + leads).repeat(counts)
    return np.column_stack([stops - seed.lengths[drawn[rows]], stops]), drawn[rows]


def _measured(
    track: Track, rule: Rule, true: np.ndarray, spans: np.ndarray, profile: np.ndarray, gains: np.ndarray
) -> pd.DataFrame:
    """The `true` events, if they are among the `spans` that were found, measured as real ones are."""
    events = pd.DataFrame({"curve": track.order[track.rows_of(true)], "is_found": 0.0})
    if not len(spans):
        return events
    centres, listed, rows = centres_of(spans), rule.as_listed(spans), track.rows_of(spans)
    nearest = ((centres[1:] + centres[:-1]) / 2).searchsorted(centres_of(true))
    is_found = np.abs(centres[nearest] - centres_of(true)) <= HIT * lengths_of(true)
    channel = profile.var(axis=1).argmax()
    portions = track.sums.profiles(listed, min(rule.template.length, profile.shape[1]))[:, channel, 1:]
    durations = points_lasted(listed, rows, lengths_of(track.to_curves(listed)) / track.densities[rows])
    measures = {
        "variant": variants_of(track, rule.template, spans, rule.variants)[nearest],
        "duration": np.log(durations[nearest] / points_lasted(true, track.rows_of(true), lengths_of(true))),
        "amplitude": np.log(
            fitted_ranges(centred(portions))[nearest] / gains / np.ptp(profile[channel]) + TINY
        ),
    }
    return events.assign(is_found=1.0 * is_found).join(pd.DataFrame(measures)[is_found])
