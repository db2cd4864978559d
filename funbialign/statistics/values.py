"""What each sample gives to a comparison, and how far the way it was recorded may have distorted that."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from funbialign.core.errors import listing
from funbialign.core.tables import MotifTables, spans_of
from funbialign.core.times import duration_unit, time_unit
from funbialign.search.spans import STEADY, are_tiled, intervals_of, lengths_of
from funbialign.search.track import scale_factors
from funbialign.statistics.design import Design
from funbialign.statistics.measures import curve_places, measured_occurrences, points_in_view, steps_of

# Curves whose noise and spread both differ from those of most by this factor may be in other units.
OTHER_UNITS = 8
# The search counts in points. At another step, a duration may be off by so many points and this share.
OFF_BY_POINTS, OFF_BY_SHARE = 2, 0.02
# Steps that differ by this share may be enough to move all occurrences to another variant.
STEP_OF_ANOTHER_VARIANT = 0.1
# Users are told if groups differ by this share in their steps, or in the time that the curves' ends cost.
NOTABLE = 0.02


class Values(NamedTuple):
    """A row per sample, NaN if it has none, and a column per response.

    The values may all be off together, by up to their `doubts` in either direction. Rates have `times`.
    """

    values: np.ndarray
    doubts: np.ndarray
    times: np.ndarray | None = None


class SampleValues:
    """Counts in curves of other units are kept only if the search has brought those to `one_scale`."""

    def __init__(self, found: MotifTables, design: Design, one_scale: bool) -> None:
        self._found, self._design, curves = found, design, found.curves
        self.time_unit, self._rate_size = time_unit(curves.times)
        self.duration_unit, duration_size = duration_unit(curves.times)
        is_unlike = np.abs(np.log(scale_factors(curves))) >= np.log(OTHER_UNITS)
        self._steps = np.where(is_unlike & (not one_scale), np.nan, steps_of(curves))
        self._is_unlike = (design.sums(is_unlike) > 0) & (not one_scale)
        self._observed, self._lost = points_in_view(found)
        known = np.sort(self._steps[~np.isnan(self._steps)])
        usual = known[len(known) // 2] if len(known) else 1
        self.usual_step = usual / duration_size

        rows = measured_occurrences(found)
        places, sizes = curve_places(curves, rows), np.array([len(values) for values in curves.values])
        self._rows = pd.DataFrame(
            {
                "motif": rows.motif.to_numpy(),
                "curve": places,
                "sample": design.sample_of_curve[places],
                "amplitude": np.where(is_unlike[places], np.nan, rows.amplitude),
                "duration": _points_of(found, rows, places) * self._steps[places] / duration_size,
                "variant": np.where(is_unlike[places], None, rows.get("variant")),
                "step": self._steps[places] / usual - 1,
                "is_cut": ((rows.start == 0) != (rows.stop == sizes[places])).to_numpy() & (not found.length),
            }
        )
        self.notes = (
            [] if not is_unlike.any() else [_on_units(np.array(curves.names, object)[is_unlike], one_scale)]
        )
        if self._differs(design.sums(self._steps / usual) / design.sums(np.ones(len(curves)))):
            self.notes.append(
                "The samples were recorded at different steps. The tests of duration and variants allow for "
                "what that can do, so they find less. Resample the curves to one step to avoid this."
            )

    def of_motif(self, place: int) -> tuple[dict[str, Values], list[str], list[str]]:
        """For a row of the table of motifs: the values by measure, the variants' letters, and notes."""
        motif = self._found.motifs.motif.iloc[place]
        design, rows = self._design, self._rows[self._rows.motif == motif]
        steps = np.nan_to_num(self._steps) / self._rate_size
        times, lost = (design.sums(points[place] * steps) for points in (self._observed, self._lost))
        counts = design.sums(
            np.bincount(rows.curve, minlength=len(steps)) * (steps * self._observed[place] > 0)
        )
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

        by_sample = rows[~rows.is_cut & rows.step.notna()].groupby("sample")
        medians = by_sample[["amplitude", "duration", "step"]].median().reindex(design.table.index)
        if (is_empty := medians.duration.isna().to_numpy() & design.is_usable & ~np.isnan(times)).any():
            notes.append(
                f"The tests of amplitude, duration and variants leave out {design.named(is_empty)}, for lack "
                f"of a whole occurrence of motif {motif}."
            )
        shares = by_sample.variant.value_counts(normalize=True).unstack(fill_value=0).sort_index(axis=1)
        typical = np.nan_to_num(medians.duration.mean()) / (1 + np.nan_to_num(medians.step.mean()))
        most = np.inf if self._found.length else OFF_BY_POINTS * self.usual_step + OFF_BY_SHARE * typical
        step = medians.step.to_numpy()
        values = {
            "rate": Values((counts / times)[:, None], rate * lost / times, times),
            "amplitude": Values(medians[["amplitude"]].to_numpy(), np.zeros(len(times))),
            "duration": Values(medians[["duration"]].to_numpy(), (typical * step).clip(-most, most)),
            "variant": Values(shares.reindex(medians.index).to_numpy(float), step / STEP_OF_ANOTHER_VARIANT),
        }
        return values, shares.columns.tolist(), notes

    def _differs(self, shares: np.ndarray) -> bool:
        means = pd.Series(shares).groupby(self._design.table.group).mean()
        return means.max() - means.min() > NOTABLE


def _points_of(found: MotifTables, rows: pd.DataFrame, places: np.ndarray) -> np.ndarray:
    """The length of each occurrence. A turn of a cycle lasts until the next, which is known more exactly."""
    spans = spans_of(found.curves, rows)
    points = lengths_of(spans).astype(float)
    for own in () if found.length else rows.groupby("motif").indices.values():
        if are_tiled(spans[own]):
            is_followed = (np.abs(intervals_of(spans[own]) - 1) < STEADY) & (np.diff(places[own]) == 0)
            points[own[:-1][is_followed]] = np.diff(spans[own].mean(axis=1))[is_followed]
    return points


def _on_units(names: np.ndarray, one_scale: bool) -> str:
    tests = "the tests of amplitude and variants" if one_scale else "all tests"
    return (
        f"Noise and signal are many times larger or smaller in {listing(names, 5)} than in the other curves, "
        f"as if in other units. These are left out of {tests}. Convert all curves to one unit."
    )
