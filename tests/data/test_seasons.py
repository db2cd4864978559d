import logging

import numpy as np
import pandas as pd
import pytest

from funbialign import InputError
from funbialign.data import example_curves, remove


def season(points, period):
    angle = 2 * np.pi * np.arange(points) / period
    return 3 * np.sin(angle) + np.cos(2 * angle)


def noise(points, size=0.05):
    return np.random.default_rng(0).normal(0, size, points)


def only(curves):
    return curves.values[0][:, 0]


@pytest.mark.parametrize(
    ("times", "period"),
    [
        (pd.date_range("2000", periods=120, freq="MS"), 12),
        (pd.date_range("2000", periods=120, freq="ME"), 12),
        (pd.date_range("2021-01-01", "2023-12-31"), 365.25),
        (pd.date_range("2000", periods=1500, freq="30h"), 365.25 * 24 / 30),
        (pd.period_range("2000", periods=60, freq="Q"), 4),
        (pd.date_range("1950", periods=3000, freq="W"), 365.25 / 7),
        (pd.date_range("1950", periods=600, freq="4W"), 365.25 / 28),
        (pd.date_range("1950", periods=20_000, freq="D"), 365.25),
        (pd.date_range("2000", periods=400, freq="D", tz="Europe/Rome"), 7),
        (pd.bdate_range("2000", periods=300), 5),
        (pd.bdate_range("2000", periods=3000), 365.25 * 5 / 7),
        (pd.date_range("2000-03-20", periods=500, freq="h", tz="Europe/Rome"), 24),
        (pd.timedelta_range(0, periods=1000, freq="15min"), 96),
        (pd.Index((1990 + np.arange(200) / 12).round(2)), 12),
    ],
)
def test_the_period_comes_from_the_times_and_does_not_drift(times, period, caplog):
    curve = pd.Series(10 + season(len(times), period) + noise(len(times)), times)
    with caplog.at_level(logging.INFO):
        left = only(remove(curve, "season"))
    assert f"a period of {period:.5g} points" in caplog.text
    assert np.std(left) < 0.06


def test_each_part_goes_and_the_other_stays():
    trend, cycle = 20 + 0.05 * np.arange(360), season(360, 12)
    for parts, kept in ("season", trend), ("trend", cycle), (["season", "trend"], 0), ([], trend + cycle):
        np.testing.assert_allclose(only(remove(trend + cycle, parts, period=12)), kept, atol=0.05)


def test_gaps_stay_gaps_and_channels_and_curves_are_treated_apart():
    table = pd.DataFrame({"a": 5 + season(480, 12), "b": -2 * season(480, 12), "empty": np.nan})
    table.loc[:6, "a"] = table.loc[100:190, "a"] = table.loc[::7, "b"] = np.nan
    before = table.copy()
    result = remove({"long": table, "short": table[200:]}, "season", period=12)
    np.testing.assert_allclose(result.values[0], table * 0 + [5, 0, 0], atol=0.1)
    np.testing.assert_allclose(result.values[1], table[200:] * 0 + [5, 0, 0], atol=0.1)
    pd.testing.assert_frame_equal(table, before)


@pytest.mark.parametrize("parts", [["season"], ["trend", "season"]])
def test_el_nino_events_stay(parts):
    curves = example_curves("elnino")
    sea = pd.Series(only(curves), curves.times[0])
    anomaly = sea - sea.groupby(sea.index.month).transform("mean")
    result = remove(curves, parts)
    left = pd.Series(only(result), sea.index)
    for event in slice("1982-10", "1983-08"), slice("1997-05", "1998-06"):
        assert (left - left.mean())[event].mean() > 0.75 * anomaly[event].mean()
    assert left.groupby(left.index.month).mean().std() < 0.15
    assert result.unit == f"Sea surface temperature (°C), {' and '.join(parts)} removed"


@pytest.mark.parametrize("times", [pd.RangeIndex(400), pd.date_range("2000", periods=400, freq="s")])
def test_the_trend_needs_no_period(times, caplog):
    wiggle = np.sin(np.arange(400))
    with caplog.at_level(logging.INFO):
        left = only(remove(pd.Series(np.linspace(3, 5, 400) ** 2 + wiggle, times), "trend"))
    np.testing.assert_allclose(left, wiggle, atol=0.15)
    assert "no period and a trend over 101 points" in caplog.text


@pytest.mark.parametrize("points", [1, 2, 3, 10, 11, 12, 40])
def test_a_short_line_is_all_trend(points):
    np.testing.assert_allclose(only(remove(np.arange(points) + 5, "trend")), 0, atol=0.01)


@pytest.mark.parametrize(
    ("curves", "parts", "period", "message"),
    [
        (np.arange(100), "season", None, "Give period"),
        (example_curves("sunspots"), "season", None, "'sunspots'.*Give period"),
        ({"long": np.arange(99), "short": np.arange(30)}, "season", 12, "'short'.*30 points.*36 points"),
        (np.arange(100), "seasons", 12, "Did you mean 'season'"),
        (np.arange(100), None, 12, "Choose from 'trend', 'season'"),
        *[(np.arange(100), "season", bad, "period must be") for bad in (0, 1, "12", np.nan, np.inf)],
    ],
)
def test_refusals_give_the_remedy(curves, parts, period, message):
    with pytest.raises(InputError, match=message):
        remove(curves, parts, period=period)
