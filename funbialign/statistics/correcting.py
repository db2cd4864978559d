"""Correcting each sample's values by what planting shows of its recordings."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from funbialign.statistics.design import Design
from funbialign.statistics.planting import recovery_of

# A correction may be wrong by this share of its size, and by that share of the scatter of planted events.
CORRECTION_DOUBT = 0.5
SCATTER_DOUBT = 0.5
# Planting corrects nothing unless some group recovers this share of the events.
LEAST_RECALL = 0.1
# A group could not show a motif if it has less than this share of the best group's recall.
LEAST_SHARE_OF_RECALL = 1 / 3
NOT_CORRECTED = (
    "Hardly any planted event of motif {} is found again in any group, so its values are not corrected for "
    "how the curves were recorded."
)


class Values(NamedTuple):
    """A row per sample, NaN if it has none, and a column per response.

    The values may all be off together, by up to their `doubts` in either direction. Rates have `times`. If
    planting corrected them, `plain` has them as measured, and `planted` what equal events would have given.
    """

    values: np.ndarray
    doubts: np.ndarray
    times: np.ndarray | None = None
    plain: "Values | None" = None
    planted: "Values | None" = None


class Measured(NamedTuple):
    """One motif's values by measure, its variants' letters, its recall by group, and why it has no test."""

    values: dict[str, Values]
    letters: list[str]
    notes: list[str]
    recalls: dict[str, float]
    obstacle: str = ""


def corrected(
    measured: Measured, motif: int, events: pd.DataFrame, design: Design, filled: np.ndarray
) -> Measured:
    """The occurrences have `filled` some share of each sample's time, and no correction can overfill it."""
    recovery, values = recovery_of(events, design.sample_of_curve), dict(measured.values)
    recalls = recovery.recall.groupby(design.table.group[design.is_usable]).mean()
    measured = measured._replace(recalls=recalls.to_dict())
    samples = design.sample_of_curve[events.curve.astype(int)]
    if not recalls.max() >= LEAST_RECALL:
        return measured._replace(notes=measured.notes + [NOT_CORRECTED.format(motif)] * bool(len(events)))

    # Half an event more keeps a recall above 0.
    rate_factors = 1 - (1 - recovery.recall) / (1 + 1 / 2 / recovery.n_planted)
    factors = recovery.assign(rate_factor=rate_factors.clip(lower=np.nan_to_num(filled).clip(max=1))).fillna(
        1
    )
    scatters = events[["duration", "amplitude"]].groupby(samples).std().reindex(recovery.index).fillna(0)
    for name in "rate", "amplitude", "duration":
        plain, factor = values[name], factors[f"{name}_factor"].to_numpy()
        own = plain.values / factor[:, None]
        mean = pd.Series(own[:, 0]).mean()
        shares = np.hypot(CORRECTION_DOUBT * (1 - factor), SCATTER_DOUBT * np.asarray(scatters.get(name, 0)))
        times, equal = None if plain.times is None else plain.times * factor, mean * factor[:, None] + 0 * own
        values[name] = Values(own, plain.doubts + mean * shares, times, plain, Values(equal, 0 * factor))
    variants = pd.crosstab(samples, events.variant.to_numpy(), normalize="index").reindex(recovery.index)
    # Noise that scatters sizes and durations also moves events from one variant to another.
    planted, doubts = Values(variants.to_numpy(float), 0 * factor), scatters.sum(axis=1).to_numpy()
    values["variant"] = values["variant"]._replace(doubts=doubts, planted=planted)

    is_blind = recalls.min() < LEAST_SHARE_OF_RECALL * recalls.max() and not design.is_trend
    obstacle = (
        f"the recordings of {recalls.idxmin()} could not show it: {recalls.min():.0%} of the events that "
        f"were planted in them were found again, against {recalls.max():.0%} in {recalls.idxmax()}"
    )
    return measured._replace(values=values, obstacle=obstacle if is_blind else measured.obstacle)
