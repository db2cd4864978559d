import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import make_smoothing_spline

from funbialign import InputError, discover
from funbialign.data import read_curves, smooth
from funbialign.data.smoothing import SMOOTHERS
from funbialign.data.smoothing.spline import PENALTIES, best_penalty
from tests.helpers import walk

GAPPY = walk(120)
GAPPY[[0, 40, 41, 42, 90]] = np.nan
SEEN = np.flatnonzero(np.isfinite(GAPPY))


@pytest.mark.parametrize("bandwidth", [0.8, 1.5, 20])
def test_local_linear_is_a_weighted_line_at_each_point(bandwidth):
    expected = [
        np.polyfit(SEEN - t, GAPPY[SEEN], 1, w=np.exp(-0.25 * ((SEEN - t) / bandwidth) ** 2))[1] for t in SEEN
    ]
    np.testing.assert_allclose(
        smooth(GAPPY, "local_linear", bandwidth=bandwidth).values[0][SEEN, 0], expected, atol=1e-9
    )


@pytest.mark.parametrize("method", ["local_linear", "binned"])
def test_a_constant_stays_exactly_constant(method):
    assert set(smooth(0 * GAPPY + 0.1, method).values[0][SEEN, 0]) == {0.1}


def test_spline_equals_scipys():
    expected = make_smoothing_spline(SEEN, GAPPY[SEEN], lam=3.0)(SEEN)
    np.testing.assert_allclose(smooth(GAPPY, "spline", penalty=3.0).values[0][SEEN, 0], expected, atol=1e-9)


def test_gcv_equals_that_of_the_full_hat_matrix():
    times = np.delete(np.arange(30), [7, 8])
    values = np.full(30, np.nan)
    values[times] = np.sin(times / 3) + np.diff(walk(29)) * 0.3

    def gcv(penalty):
        hat = np.array([make_smoothing_spline(times, unit, lam=penalty)(times) for unit in np.eye(28)])
        return np.sum((values[times] - values[times] @ hat) ** 2) / (28 - np.trace(hat)) ** 2

    assert best_penalty([values]) == min(PENALTIES, key=gcv)


@pytest.mark.parametrize("method", SMOOTHERS)
def test_gaps_stay_and_long_or_tiny_curves_work(method):
    line = np.arange(100_000.0)
    line[[5, 7, 60_000]] = np.nan
    alone = np.concatenate([[1.0, 2, 3], np.full(50, np.nan), [7], np.full(50, np.nan), [1, 2]])
    smoothed = smooth([line, [1, 2], [np.nan] * 3, alone], method).values
    np.testing.assert_allclose(smoothed[0][:, 0], line, atol=1e-4)
    assert smoothed[1].ravel().tolist() == [1, 2]
    assert np.isnan(smoothed[2]).all()
    np.testing.assert_array_equal(np.isnan(smoothed[3][:, 0]), np.isnan(alone))


@pytest.mark.parametrize(
    ("method", "settings", "message"),
    [
        ("splines", {}, "Did you mean 'spline'"),
        ("spline", {"bandwidth": 1}, "'penalty'"),
        ("binned", {"bandwidth": 0}, "positive"),
    ],
)
def test_wrong_settings(method, settings, message):
    with pytest.raises(InputError, match=message):
        smooth(GAPPY, method, **settings)


@pytest.mark.parametrize(
    ("file", "name", "length", "count", "motifs"),
    [("world", "world", 12, 4, [30, 29, 28]), ("regions", "regional", 24, 6, [415, 424, 417])],
)
def test_inflation_from_the_authors_raw_files(reference, file, name, length, count, motifs):
    raw = read_curves(reference / f"mirror/funBIalign/case_studies/data/food_price_inflation_{file}.csv")
    binned = smooth(raw, "binned")
    expected = pd.read_csv(reference / f"expected/{name}_inflation.curves.csv", index_col=0)
    np.testing.assert_allclose(np.hstack(binned.values), expected, atol=1e-12)
    searches = (binned, "lowest"), (binned, "elbow"), (smooth(raw, "local_linear"), "lowest")
    assert [len(discover(curves, length, count, representative=r).motifs) for curves, r in searches] == motifs


def test_gcv_on_the_temperature_archive(reference):
    regions = pd.read_csv(reference / "expected/temperature.curves.csv", nrows=0).columns[1:]
    archive = reference / "mirror/faostat/Environment_Temperature_change_E_All_Data.zip"
    curves = read_curves(archive, element=7271, curves=regions, end=2021)
    assert best_penalty([values[:, 0] for values in curves.values]) == pytest.approx(10**0.6)
