"""The odd ones out: poor fits, odd amplitudes, and the stretches that a cycle leaves out."""

import numpy as np
import pandas as pd

from funbialign.core.tables import MotifTables, occurrence_table, spans_of
from funbialign.search.cycles import has_rhythm
from funbialign.search.spans import Layout, centres_of, lengths_of
from funbialign.statistics.measures import layout_of

POOR_FIT = "poor fit"
ODD_AMPLITUDE = "odd amplitude"
LEFT_OUT = "left out"
FEWEST_TO_JUDGE = 8  # occurrences
DISTANCE_FLOOR = 0.01  # smaller distances are all as good as perfect

# An outlier is beyond Tukey's fence on the logarithms, and differs from the median by at least a factor.
FENCE = 1.5
DISTANCE_FACTOR = 3
AMPLITUDE_FACTOR = 1.5

# A pause is unexpected if few others lie in its surroundings.
MOST_PAUSED = 0.2  # of their time
TURNS_AROUND = 8  # on each side
PAUSES_AROUND = 6  # times its own length, if that is farther
LEAST_HELD = 0.25  # of the surroundings, by the curve


def anomalies_of(found: MotifTables) -> pd.DataFrame:
    """By motif: its poor fits, worst first, its odd amplitudes, and then the stretches that it leaves out."""
    every = found.occurrences
    real = found.motifs[found.motifs.beyond_chance] if "beyond_chance" in found.motifs else found.motifs
    parts = []
    for motif, rows in every[every.motif.isin(real.motif)].groupby("motif"):
        if len(rows) >= FEWEST_TO_JUDGE and "distance" in rows:
            is_poor = _are_far_above(rows.distance.to_numpy() + DISTANCE_FLOOR, DISTANCE_FACTOR)
            # A much larger occurrence has less noise for its size, so its distance does not give it away.
            sizes = rows.amplitude.to_numpy().clip(1e-30)
            is_odd = _are_far_above(sizes, AMPLITUDE_FACTOR) | _are_far_above(1 / sizes, AMPLITUDE_FACTOR)
            poor = rows[is_poor & ~is_odd].sort_values("distance", ascending=False, kind="stable")
            parts += [poor.assign(kind=POOR_FIT), rows[is_odd].assign(kind=ODD_AMPLITUDE)]
        layout, spans = layout_of(found, motif), spans_of(found.curves, rows)
        spans = spans[spans[:, 0].argsort(kind="stable")]
        by_curve = np.split(spans, spans[:, 0].searchsorted(layout.bounds[1:, 0]))
        left_out = [_left_out(layout, own) for own in by_curve if len(own) >= FEWEST_TO_JUDGE]
        starts, stops = np.concatenate([spans[:0], *left_out]).T
        breaks = occurrence_table(found.curves, np.full(len(starts), motif), starts, stops - starts)
        parts.append(breaks.assign(kind=LEFT_OUT))
    table = pd.concat([part for part in parts if len(part)] or [every[:0].assign(kind="")], ignore_index=True)
    return table.reindex(columns=[*every.loc[:, :"end_time"], "kind", "distance", "amplitude", "level"])


def _are_far_above(values: np.ndarray, least_factor: float) -> np.ndarray:
    logs = np.log(values)
    lower, middle, upper = np.nanquantile(logs, [0.25, 0.5, 0.75])
    return logs > max(upper + FENCE * (upper - lower), middle + np.log(least_factor))


def _left_out(layout: Layout, spans: np.ndarray) -> np.ndarray:
    """The pauses in one curve that are half a turn longer than usual, where the motif is the rule."""
    if not has_rhythm(spans):
        return spans[:0]
    pauses = np.column_stack([spans[:-1, 1], spans[1:, 0]])
    lengths, turn = lengths_of(pauses), np.median(np.diff(centres_of(spans)))
    # At either end of the curve, part of a turn is no surprise.
    ends = np.array([[layout.firsts[spans[0, 0]], spans[0, 0]], [spans[-1, 1], layout.stops[spans[0, 0]]]])
    usual = max(np.median(lengths), 0)
    long = np.concatenate([pauses[lengths > usual + turn / 2], ends[lengths_of(ends) > usual + 1.5 * turn]])
    long = long[long[:, 0].argsort()]
    long = long[layout.is_observed(long)]
    return long[_are_unexpected(long - ends[0, 0], ends[1, 1] - ends[0, 0], turn)]


def _are_unexpected(pauses: np.ndarray, size: int, turn: float) -> np.ndarray:
    """Whether the motif fills nearly all of its curve, or at least of each pause's surroundings."""
    is_paused, lengths = np.zeros(size, bool), lengths_of(pauses)
    for start, stop in pauses:
        is_paused[start:stop] = True
    reach = np.maximum(TURNS_AROUND * turn, PAUSES_AROUND * lengths).astype(int)
    around = (pauses + np.outer(reach, [-1, 1])).clip(0, size)
    others = lengths_of(np.append(0, is_paused.cumsum())[around]) - lengths
    held = lengths_of(around) - lengths
    is_amid_turns = (others <= MOST_PAUSED * held) & (held >= LEAST_HELD * 2 * reach)
    return is_amid_turns | (is_paused.mean() <= MOST_PAUSED)
