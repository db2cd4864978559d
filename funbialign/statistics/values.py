"""What each sample gives to a comparison, and how far the way it was recorded may have distorted that."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from funbialign.core.errors import listing
from funbialign.core.tables import MotifTables, spans_of
from funbialign.core.times import duration_unit, steps_of, time_unit
from funbialign.search.spans import lengths_of
from funbialign.search.track import scale_factors
from funbialign.statistics.correcting import Measured, Values, corrected
from funbialign.statistics.design import Design
from funbialign.statistics.measures import curve_places, measured_occurrences, points_in_view, points_lasted

# Curves whose noise and spread both differ from those of most by this factor may be in other units.
OTHER_UNITS = 8
# A group lacks a motif if it has less than this share of the highest rate, or of the highest amplitude.
LACKING = 1 / 4
# Users are told if groups differ by this share in the time that the curves' ends cost.
NOTABLE = 0.02
AS_BACKGROUND = (
    "it is part of the steady background of {} and nearly absent from {}, so it cannot be told from a hum or "
    "a drift in the recordings. If it is an event, give it as an example"
)


class SampleValues:
    """Counts in curves of other units are kept only if the search has brought those to `one_scale`.

    `planted` has the planted events by motif. A `background` motif may come from the apparatus. Named
    motifs were chosen from `n_listed`.
    """

    def __init__(
        self,
        found: MotifTables,
        design: Design,
        one_scale: bool,
        planted: Mapping[int, pd.DataFrame],
        background: Collection[int],
        n_listed: int = 0,
    ) -> None:
        self._planted, self._background = planted, background
        self.n_unnamed = max(0, n_listed - len(found.motifs))
        self._design, curves = design, found.curves
        self.time_unit, self._rate_size = time_unit(curves.times)
        self.duration_unit, self._duration_size = duration_unit(curves.times)
        is_unlike = np.abs(np.log(scale_factors(curves))) >= np.log(OTHER_UNITS)
        self._steps = np.where(is_unlike & (not one_scale), np.nan, steps_of(curves.times))
        self._is_unlike = (design.sums(is_unlike) > 0) & (not one_scale)
        self._observed, self._lost = points_in_view(found)

        rows = measured_occurrences(found)
        places, sizes = curve_places(curves, rows), np.array([len(values) for values in curves.values])
        self._rows = pd.DataFrame(
            {
                "motif": rows.motif.to_numpy(),
                "curve": places,
                "sample": design.sample_of_curve[places],
                "amplitude": np.where(is_unlike[places], np.nan, rows.amplitude),
                "duration": _points_of(found, rows, places) * self._steps[places] / self._duration_size,
                "variant": np.where(is_unlike[places], None, rows.get("variant")),
                "is_cut": ((rows.start == 0) != (rows.stop == sizes[places])).to_numpy() & (not found.length),
            }
        )
        unlike = np.array(curves.names, object)[is_unlike]
        self.notes = [_on_units(unlike, one_scale)] if len(unlike) else []
        self.measured = [self._of_motif(*row) for row in enumerate(found.motifs.motif)]

    def _of_motif(self, place: int, motif: int) -> Measured:
        design, rows = self._design, self._rows[self._rows.motif == motif]
        steps = np.nan_to_num(self._steps) / self._rate_size
        times, lost = (design.sums(points[place] * steps) for points in (self._observed, self._lost))
        is_counted = steps * self._observed[place] > 0
        counts = design.sums(np.bincount(rows.curve, minlength=len(steps)) * is_counted)
        times = np.where(times > 0, times, np.nan)
        rate = counts.sum() / np.nansum(times) if counts.any() else 0
        notes = []
        if (is_unseen := np.isnan(times) & design.is_usable & ~self._is_unlike).any():
            notes.append(
                f"No rate is known for {design.named(is_unseen)}, so the test leaves that out. A rate needs "
                "times of the same kind as the others have, and values for long enough to hold the motif."
            )
        if self._differs(lost / times):
            notes.append(
                "The samples lose different shares of their time to the ends of their curves, which cut "
                "events off. The test of rates allows for an error of that size."
            )

        by_sample = rows[~rows.is_cut & rows.duration.notna()].groupby("sample")
        medians = by_sample[["amplitude", "duration"]].median().reindex(design.table.index)
        if (is_empty := medians.duration.isna().to_numpy() & design.is_usable & ~np.isnan(times)).any():
            notes.append(
                f"The tests of amplitude, duration and variants leave out {design.named(is_empty)}, for lack "
                f"of a whole occurrence of motif {motif}."
            )
        shares = by_sample.variant.value_counts(normalize=True).unstack(fill_value=0).sort_index(axis=1)
        values = {
            "rate": Values((counts / times)[:, None], rate * lost / times, times),
            "amplitude": Values(medians[["amplitude"]].to_numpy(), np.zeros(len(times))),
            "duration": Values(medians[["duration"]].to_numpy(), np.zeros(len(times))),
            "variant": Values(shares.reindex(medians.index).to_numpy(float), np.zeros(len(times))),
        }
        means = medians[["amplitude"]].assign(rate=counts / times).groupby(design.table.group).mean()
        means, obstacle = means.fillna(0), ""
        strengths = (means / means.max()).min(axis=1)
        # A hum or a drift in one group's recordings recurs beyond chance too.
        if motif in self._background and strengths.min() < LACKING * strengths.max() and not design.is_trend:
            obstacle = AS_BACKGROUND.format(strengths.idxmax(), strengths.idxmin())
        measured = Measured(values, shares.columns.tolist(), notes, {}, obstacle)
        if motif not in self._planted:
            return measured
        filled = counts / times * medians.duration.to_numpy() * self._duration_size / self._rate_size
        return corrected(measured, motif, self._planted[motif], design, filled)

    def _differs(self, shares: np.ndarray) -> bool:
        means = pd.Series(shares).groupby(self._design.table.group).mean()
        return means.max() - means.min() > NOTABLE


def _points_of(found: MotifTables, rows: pd.DataFrame, places: np.ndarray) -> np.ndarray:
    spans = spans_of(found.curves, rows)
    points = lengths_of(spans).astype(float)
    for own in () if found.length else rows.groupby("motif").indices.values():
        points[own] = points_lasted(spans[own], places[own], points[own])
    return points


def _on_units(names: np.ndarray, one_scale: bool) -> str:
    tests = "the tests of amplitude and variants" if one_scale else "all tests"
    return (
        f"Noise and signal are many times larger or smaller in {listing(names, 5)} than in the other curves, "
        f"as if in other units. These are left out of {tests}. Convert all curves to one unit."
    )
