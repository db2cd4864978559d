"""Occurrences as measurements: how large each is, and how often a motif occurs in each curve."""

from collections.abc import Callable, Collection, Hashable
from functools import wraps
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from funbialign.core.curves import Curves
from funbialign.core.gaps import bridged
from funbialign.core.tables import MotifTables, durations_of, known_shape, spans_of, stretched, uncut
from funbialign.core.times import densities_of, steps_of, time_unit
from funbialign.search.cycles import are_followed, is_cycle
from funbialign.search.repair import as_measured, without_glitches
from funbialign.search.spans import MOST_MISSING, Layout, typical_length
from funbialign.search.track import deviations

Value = TypeVar("Value")


def once(function: Callable[..., Value]) -> Callable[..., Value]:
    """Like `functools.cache`, but what is known of some motifs, the first argument, goes when they do."""
    known: WeakKeyDictionary[MotifTables, dict[Any, Value]] = WeakKeyDictionary()

    @wraps(function)
    def remembering(found: MotifTables, *arguments: Hashable) -> Value:
        own = known.setdefault(found, {})
        if arguments not in own:
            own[arguments] = function(found, *arguments)
        return own[arguments]

    return remembering


@once
def measured_curves(found: MotifTables) -> Curves:
    return as_measured(found.curves, warn=False)


def with_sizes(rows: pd.DataFrame, curves: Curves, mend_glitches: bool) -> pd.DataFrame:
    """Occurrences with their level and amplitude, which is the range of the mean shape when fitted to each.

    An occurrence's own range would grow with its noise. Channels have units of their own, so both sizes are
    those of the channel in which the motif stands out most.
    """
    tame = [one for one in as_measured(curves, warn=False).values if len(one)]
    mended = [np.nan_to_num(bridged(without_glitches(one) if mend_glitches else one)) for one in tame]
    spans, values, scales = spans_of(curves, rows), np.concatenate(mended), deviations(mended)
    amplitudes, levels, channels = np.zeros(len(rows)), np.zeros(len(rows)), np.zeros(len(rows), int)
    for own in rows.groupby("motif").indices.values():
        length = typical_length(spans[own])
        means = stretched(values, spans[own], length).mean(axis=1)
        portions = stretched(values, spans[own], length, uncut(curves, spans[own], length))
        portions -= portions.mean(axis=1, keepdims=True)
        channel = (portions.mean(axis=0).std(axis=0) / scales).argmax()
        amplitudes[own] = fitted_ranges(portions[:, :, channel])
        levels[own], channels[own] = means[:, channel], channel
    for channel in np.unique(channels) if len(scales) > 1 else ():
        is_missing = (channels == channel) & ~Layout([one[:, [channel]] for one in tame]).is_observed(spans)
        amplitudes[is_missing] = levels[is_missing] = np.nan
    rows = rows.assign(amplitude=amplitudes, level=levels)
    return rows.assign(channel=np.array(curves.channels)[channels]) if len(scales) > 1 else rows


def fitted_ranges(portions: np.ndarray) -> np.ndarray:
    """For centred (occurrences, points), the range of their mean when it is fitted to each."""
    shape = portions.mean(axis=0)
    return np.abs(portions @ shape) * np.ptp(shape) / (shape @ shape or 1)


def points_lasted(spans: np.ndarray, curves: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """The `lengths` of one motif's spans. A turn of a cycle lasts until the next, which is more exact."""
    if len(spans) < 2 or not is_cycle(spans):
        return lengths
    is_followed = are_followed(spans) & (np.diff(curves) == 0)
    return np.append(np.where(is_followed, np.diff(spans.mean(axis=1)), lengths[:-1]), lengths[-1])


def measured_occurrences(found: MotifTables) -> pd.DataFrame:
    """The paper's motifs come without amplitudes, and get them here."""
    if "amplitude" in found.occurrences:
        return found.occurrences
    return with_sizes(found.occurrences, found.curves, mend_glitches=False)


def carriers_of(found: MotifTables, motif: int, known: np.ndarray | None = None) -> list[int]:
    """The channels in which a motif's occurrences agree at least half as well as in the best, which is first.

    With hardly any occurrences, it is those in which the `known` shape stands out of the curves.
    """
    if len(found.curves.channels) == 1:
        return [0]
    portions = found.portions_of(motif)
    if len(portions) > 1:
        shared = portions.mean(axis=0).var(axis=0) / (
            portions.var(axis=1).mean(axis=0) + np.finfo(float).tiny
        )
        strengths = shared - 1 / len(portions)  # which noise alone would give
    else:
        spreads = deviations([np.nan_to_num(bridged(one)) for one in found.curves.values if len(one)])
        strengths = (portions.sum(axis=0) if known is None else known).std(axis=0) / spreads
    order = np.argsort(-strengths, kind="stable")
    return order[: max(1, np.count_nonzero(strengths >= strengths.max() / 2))].tolist()


def leading_channels(carriers: Collection[list[int]], channels: int, most: int) -> list[int]:
    """So many channels to show: each motif's strongest in turn, and then the others."""
    in_turn = [own[rank] for rank in range(channels) for own in carriers if rank < len(own)]
    return sorted(list(dict.fromkeys([*in_turn, *range(channels)]))[:most])


def layout_of(found: MotifTables, motif: int) -> Layout:
    """With gaps where none of the channels that carry the motif is measured."""
    return _layout(found, *sorted(carriers_of(found, motif, known_shape(found, motif))))


@once
def _layout(found: MotifTables, *channels: int) -> Layout:
    return Layout([values[:, channels] for values in measured_curves(found).values])


def intervals_since_last(found: MotifTables) -> pd.Series:
    """From the start of the motif's last occurrence in the curve, unless a gap could hide one in between."""
    rows = found.occurrences
    last = rows.sort_values("start").groupby(["motif", "curve"])[["start", "stop"]].shift().loc[rows.index]
    is_known, last = last.start.notna().to_numpy(copy=True), last.fillna(0).astype(int)
    pauses = spans_of(found.curves, rows.assign(start=last.stop, stop=rows.start))
    for motif, own in rows.groupby("motif").indices.items():
        layout, length = layout_of(found, motif), int((rows.stop - rows.start).iloc[own].median())
        if layout.n_missing[-1]:
            windows = np.arange(layout.size)[:, None] + [0, length] - length // 2
            hidden = np.append(0, (~layout.is_observed(windows)).cumsum())
            is_known[own] &= np.diff(hidden[pauses[own]])[:, 0] <= 0
    intervals = durations_of(found.curves, rows.assign(start=last.start, stop=rows.start + 1), steps=0)
    return pd.Series(intervals, rows.index).where(is_known)


def curve_places(curves: Curves, rows: pd.DataFrame) -> np.ndarray:
    """The place of each row's curve."""
    return pd.Index(curves.names, tupleize_cols=False).get_indexer(pd.Index(rows.curve, tupleize_cols=False))


def rates_by_curve(found: MotifTables) -> pd.DataFrame:
    """A row per curve and motif."""
    curves, rows, numbers = found.curves, measured_occurrences(found), found.motifs.motif.to_numpy()
    unit, unit_size = time_unit(curves.times)
    times = (points_in_view(found)[0] * steps_of(curves.times) / unit_size).T.ravel()
    every = pd.MultiIndex.from_product([range(len(curves)), numbers])
    keys = [curve_places(curves, rows), rows.motif.to_numpy()]
    groups = rows.assign(length=rows.stop - rows.start).groupby(keys)
    counts = groups.size().reindex(every, fill_value=0).to_numpy()
    medians = groups[["amplitude", "length"]].median().reindex(every)
    return pd.DataFrame(
        {
            "curve": pd.Index(curves.names, tupleize_cols=False).repeat(len(numbers)),
            "motif": np.tile(numbers, len(curves)),
            "count": counts,
            "observed_time": times,
            "rate": counts / np.where(times > 0, times, np.nan),
            "time_unit": unit,
            "median_amplitude": medians.amplitude.to_numpy(),
            "median_length": medians.length.to_numpy(),
        }
    )


def points_in_view(found: MotifTables) -> tuple[np.ndarray, np.ndarray]:
    """By motif and curve: the points at which an occurrence could be centred, and those lost to the ends.

    Counting the values instead would overrate a curve with scattered gaps, which hide no occurrence.
    """
    curves, rows, densities = found.curves, found.occurrences, densities_of(found.curves.times)
    observed, lost = np.zeros((2, len(found.motifs), len(curves)))
    places, sizes = curve_places(curves, rows), np.array([len(values) for values in curves.values])
    for place, motif in enumerate(found.motifs.motif):
        layout = layout_of(found, motif)
        lengths = np.round((found.length or found.motifs.length.iloc[place]) * densities).astype(int)
        margins = np.round(lengths * (1 / 2 - MOST_MISSING)).astype(int)
        seen, inner = sizes.copy(), (sizes - 2 * margins).clip(0)
        for curve in np.flatnonzero(np.diff(layout.n_missing[layout.bounds])):  # those with gaps
            (first, stop), length, margin = layout.bounds[curve], lengths[curve], margins[curve]
            starts = np.arange(first, stop) - length // 2
            is_seen = layout.is_observed(np.array([starts, starts + length]).T.clip(first, stop))
            seen[curve], inner[curve] = is_seen.sum(), is_seen[margin:][: inner[curve]].sum()
        # A curve hardly longer than the motif was probably cut around an event, and keeps half its time.
        can_hold = (inner > 0) | np.isin(np.arange(len(curves)), places[rows.motif == motif])
        observed[place] = np.maximum(inner, seen / 2) * can_hold
        lost[place] = (seen - observed[place]) * can_hold
    return observed, lost
