"""Occurrences as measurements."""

import gc
import weakref

import numpy as np
import pandas as pd
import pytest

from benchmarks.cohorts import EVENT
from funbialign import Curves, Motifs, find_motifs, match
from funbialign.core.gaps import share_covered
from funbialign.core.tables import occurrence_table
from funbialign.statistics.measures import with_sizes
from tests.statistics.events import with_events


def test_amplitude_and_level_are_in_the_datas_units_whatever_the_noise():
    noise = np.random.default_rng(0).normal(0, 4, (2, 400))
    curves = {
        "small": with_events(12, level=100) + noise[0],
        "large": with_events(12, size=3, level=-5) + noise[1],
    }
    found = match(EVENT, curves, stretch=False, ignore_amplitude=True)
    means = found.occurrences.groupby("curve")[["amplitude", "level"]].mean()
    np.testing.assert_allclose(means.amplitude, np.ptp(EVENT) * np.array([3, 1]), rtol=0.05)
    assert means.amplitude["small"] < np.ptp(found.portions_of(1)[:12], axis=1).mean() - 1  # the plain range
    np.testing.assert_allclose(means.level, [-5 + 3 * EVENT.mean(), 100 + EVENT.mean()], atol=0.6)


def test_sizes_are_of_the_channel_in_which_the_motif_stands_out():
    random = np.random.default_rng(0)
    frame = pd.DataFrame(
        {"noise": random.normal(0, 900, 400), "signal": with_events(9) + random.normal(size=400)}
    )
    rows = match(np.column_stack([0 * EVENT, EVENT]), [frame], tolerance=0.9).occurrences
    assert set(rows.channel) == {"signal"}
    assert rows.amplitude.median() == pytest.approx(np.ptp(EVENT), rel=0.15)


def test_rates_are_per_observed_time_and_zeros_are_listed():
    def timed(values):
        return pd.Series(values, pd.date_range("2024", periods=len(values), freq="h"))

    scattered, broken = with_events(4, 240), with_events(4, 480)
    scattered[125::10], broken[240:] = np.nan, np.nan
    curves = {"whole": with_events(4, 240), "none": np.zeros(120), "scattered": scattered, "broken": broken}
    table = match(EVENT, {name: timed(values) for name, values in curves.items()}).by_curve()
    assert table.curve.tolist() == list(curves) and table["count"].tolist() == [4, 0, 4, 4]
    # An occurrence may lack 4 of its 20 points, so its centre stays 6 points away from an end or a long gap.
    np.testing.assert_allclose(table.observed_time * 24, [228, 108, 228, 229])
    np.testing.assert_allclose(table.rate, table["count"] / table.observed_time)
    assert set(table.time_unit) == {"day"}
    assert table.median_length.fillna(0).tolist() == [20, 0, 20, 20]


def test_turns_that_the_ends_of_their_curve_cut_short_keep_their_amplitude_and_shape():
    day = 50 * np.exp(-(((np.arange(96) - 48) / 5) ** 2))
    curves = Curves.of(np.tile(day, 6)[30:-30])
    spans = (np.add.outer(96 * np.arange(6), [0, 96]) - 30).clip(0, 516)
    rows = with_sizes(
        occurrence_table(curves, np.ones(6, int), spans[:, 0], np.diff(spans)[:, 0]), curves, False
    )
    np.testing.assert_allclose(rows.amplitude, 50, rtol=1e-3)
    found = Motifs(curves, None, pd.DataFrame({"motif": [1], "length": 96}), rows)
    np.testing.assert_allclose(found.portions_of(1)[:, :, 0], [day] * 6, atol=1e-3)


@pytest.mark.parametrize("seed", [1, 2])
def test_a_rarer_event_that_looks_like_a_common_one_is_not_counted_as_it(seed):
    """The rebound of a dip looks roughly like a meal, which would make meals seem to go with dips."""
    random, time = np.random.default_rng(seed), np.linspace(0, 1, 36)
    days, has_dip = random.normal(110, 3, (80, 288)), random.random(80) < 0.4
    for day, is_dipping in zip(days, has_dip, strict=True):
        for start in random.integers([80, 140, 215], [100, 170, 250]):
            day[start : start + 36] += random.uniform(0.7, 1.3) * 900 * time * np.exp(-6 * time)
        start = random.integers(5, 40)
        day[start : start + 36] -= is_dipping * random.uniform(0.7, 1.3) * 35 * np.sin(2 * np.pi * time)
    found = find_motifs(days.ravel(), size=2)
    np.testing.assert_allclose(found.motifs.n_occurrences, [240, has_dip.sum()], atol=2)
    assert found.recovery().recall.min() > 0.85  # planting makes the dips far commoner


def test_rates_of_monthly_curves_are_per_year_and_a_curve_without_dates_has_none():
    monthly = pd.Series(with_events(4, 240), pd.date_range("2000", periods=240, freq="MS"))
    numbered = pd.Series(with_events(4, 200), np.arange(200) / 2)
    rates = (
        match(EVENT, {"monthly": monthly, "bare": with_events(4, 200), "numbered": numbered}).by_curve().rate
    )
    np.testing.assert_allclose(rates, [4 / 19, np.nan, np.nan], rtol=1e-3)


@pytest.mark.parametrize("count", [0, 1, 8])
def test_the_covered_share_is_that_of_counting_points(count):
    spans = np.random.default_rng(count).integers([-5, 1], [60, 15], (40 + count, 2)).cumsum(axis=1)
    spans, others = spans[:40], spans[40:]
    covered = [point for start, stop in others for point in range(max(start, 0), stop)]
    assert share_covered(spans, others).tolist() == [np.isin(range(*one), covered).mean() for one in spans]


def test_what_is_remembered_of_motifs_goes_with_them():
    found = match(EVENT, np.tile(EVENT, 9))
    found.by_curve()
    found.occurrences = found.occurrences[:4]
    assert found.by_curve()["count"].tolist() == [4]
    reference = weakref.ref(found)
    del found
    gc.collect()
    assert reference() is None
