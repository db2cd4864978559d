"""Occurrences as measurements: how large each is, and how often a motif occurs in each curve."""

import numpy as np
import pandas as pd

from funbialign.core.curves import Curves
from funbialign.core.gaps import bridged
from funbialign.core.tables import MotifTables, spans_of, stretched, uncut
from funbialign.core.times import UNIT_SECONDS, counts_points, elapsed, time_unit
from funbialign.search.repair import without_fill_values, without_glitches
from funbialign.search.spans import Layout, typical_length
from funbialign.search.track import deviations


def with_sizes(rows: pd.DataFrame, curves: Curves, mend_glitches: bool) -> pd.DataFrame:
    """Occurrences with their level and amplitude, which is the range of the mean shape when fitted to each.

    An occurrence's own range would grow with its noise. Channels have units of their own, so both sizes are
    those of the channel in which the motif stands out most.
    """
    tame = [one for one in without_fill_values(curves, warn=False).values if len(one)]
    mended = [np.nan_to_num(bridged(without_glitches(one) if mend_glitches else one)) for one in tame]
    spans, values, scales = spans_of(curves, rows), np.concatenate(mended), deviations(mended)
    amplitudes, levels, channels = np.zeros(len(rows)), np.zeros(len(rows)), np.zeros(len(rows), int)
    for own in rows.groupby("motif").indices.values():
        length = typical_length(spans[own])
        means = stretched(values, spans[own], length).mean(axis=1)
        portions = stretched(values, spans[own], length, uncut(curves, spans[own], length))
        portions -= portions.mean(axis=1, keepdims=True)
        channel = (portions.mean(axis=0).std(axis=0) / scales).argmax()
        shape = portions[:, :, channel].mean(axis=0)
        if shape.any():
            amplitudes[own] = portions[:, :, channel] @ shape / (shape @ shape) * np.ptp(shape)
        levels[own], channels[own] = means[:, channel], channel
    rows = rows.assign(amplitude=amplitudes, level=levels)
    return rows.assign(channel=np.array(curves.channels)[channels]) if len(scales) > 1 else rows


def measured_occurrences(found: MotifTables) -> pd.DataFrame:
    """The paper's motifs come without amplitudes, and get them here."""
    if "amplitude" in found.occurrences:
        return found.occurrences
    return with_sizes(found.occurrences, found.curves, mend_glitches=False)


def layout_of(curves: Curves) -> Layout:
    return Layout(without_fill_values(curves, warn=False).values)


def rates_by_curve(found: MotifTables) -> pd.DataFrame:
    """A row per curve and motif."""
    curves, rows = found.curves, measured_occurrences(found)
    numbers = found.motifs.motif.to_numpy()
    lengths = np.full(len(numbers), found.length) if found.length else found.motifs.length.to_numpy()
    layout, (unit, unit_size) = layout_of(curves), time_unit(curves.times)
    points = {length: _points_in_view(layout, length) for length in set(lengths)}
    is_dated = unit in UNIT_SECONDS
    steps = [1 if unit == "point" else _step(times, is_dated) / unit_size for times in curves.times]
    observed = np.reshape([points[length] * steps for length in lengths], (len(numbers), len(curves)))

    names = pd.Index(curves.names, tupleize_cols=False)
    keys = [names.get_indexer(pd.Index(rows.curve, tupleize_cols=False)), rows.motif.to_numpy()]
    every = pd.MultiIndex.from_product([range(len(curves)), numbers])
    groups = rows.assign(length=rows.stop - rows.start).groupby(keys)
    counts, times = groups.size().reindex(every, fill_value=0).to_numpy(), observed.T.ravel()
    medians = groups[["amplitude", "length"]].median().reindex(every)
    return pd.DataFrame(
        {
            "curve": names.repeat(len(numbers)),
            "motif": np.tile(numbers, len(curves)),
            "count": counts,
            "observed_time": times,
            "rate": counts / np.where(times > 0, times, np.nan),
            "time_unit": unit,
            "median_amplitude": medians.amplitude.to_numpy(),
            "median_length": medians.length.to_numpy(),
        }
    )


def _step(times: pd.Index, is_dated: bool) -> float:
    """The mean of the single steps, since months differ. A curve whose times are of another kind has none."""
    if counts_points(times) or (times.dtype.kind in "Mm") != is_dated:
        return np.nan
    steps = np.diff(elapsed(times))
    return steps[steps < 1.5 * np.median(steps)].mean()


def _points_in_view(layout: Layout, length: int) -> np.ndarray:
    """For each curve, the points at which an occurrence could be centred without being lost to a gap.

    Counting the values instead would overrate a curve with scattered gaps, which hide no occurrence.
    """
    starts = np.arange(layout.size) - length // 2
    spans = np.column_stack([starts, starts + length]).clip(layout.firsts[:, None], layout.stops[:, None])
    in_view = np.concatenate([[0], layout.is_observed(spans).cumsum()])
    return np.diff(in_view[layout.bounds]).ravel()
