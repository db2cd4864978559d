import tracemalloc

import numpy as np
import pandas as pd
import pytest

from benchmarks.curves import panel
from funbialign import Curves, discover
from funbialign.search.significance import NULL_MODELS, p_values
from funbialign.search.surrogates import panels_of, surrogate, with_random_phases
from tests.helpers import planted, walk


def smooth_noise(points, seed=0):
    return np.convolve(np.diff(walk(points + 1, seed)), np.hanning(15), "same")


def joint_surrogate(data, null_model):
    curves = Curves.of(data)
    return curves, surrogate(curves.values, null_model, panels_of(curves.times), np.random.default_rng(0))


def searches_spent(data, scores, best):
    searched = []

    def best_score(curves, threads):
        searched.append(curves)
        return best

    found = p_values(np.array(scores), Curves.of(data), best_score, 19, 0, 1)
    return len(searched), found.tolist()


def test_p_values_single_out_the_planted_motif_and_are_seeded(monkeypatch):
    monkeypatch.setattr("funbialign.api.find.FEWEST_VALUES_THREADED", 0)
    result = discover(planted(8)[0], 30, 4)
    one, two = (result.shortlist(surrogates=19, seed=3, threads=n).motifs.p_value for n in (1, 2))
    assert one.tolist() == two.tolist()
    assert one[0] == 0.05
    assert (one[1:] > 0.05).all()
    assert result.shortlist().motifs.p_value.isna().all()


def test_p_values_are_valid_when_data_and_surrogates_are_exchangeable():
    def statistic(curves, threads):
        return float(np.mean(np.diff(curves.values[0][:, 0]) ** 3))

    noises = [Curves.of(np.diff(walk(101, seed))) for seed in range(200)]
    found = np.array(
        [p_values(np.array([statistic(c, 1)]), c, statistic, 19, i, 1)[0] for i, c in enumerate(noises)]
    )
    for level in 0.05, 0.2, 0.5:
        assert 0 < np.mean(found <= level) <= level + 0.03


def test_no_search_is_spent_in_vain():
    one, overlapping = [walk(50)], [walk(50), walk(50, 1)]
    successive = [pd.Series(walk(50), range(start, start + 50)) for start in (0, 50)]
    assert searches_spent(one, [], 0) == (0, [])
    assert searches_spent(overlapping, [1, 2], 3) == (2, [1, 1])
    assert searches_spent(one, [1, -1], 0) == (2 * 19, [0.05, 1])
    assert searches_spent(successive, [1], 0) == (2 * 19, [0.05])
    assert searches_spent(overlapping, [1], 0) == (4 * 19, [0.05])


@pytest.mark.parametrize("factor", ["random walk", "smoothed noise", "B-spline"])
def test_a_common_factor_is_no_evidence(factor):
    def likeness(curves, threads):
        """Of the window in which the curves agree best: their mean's energy over their scatter."""
        windows = np.lib.stride_tricks.sliding_window_view(np.array(curves.values)[:, :, 0], 30, axis=1)
        shapes = windows - windows.mean(axis=2, keepdims=True)
        return np.max(shapes.mean(axis=0).var(axis=1) / shapes.var(axis=0).mean(axis=1))

    panels = [Curves.of(panel(301, np.random.default_rng(seed), factor)) for seed in range(20)]
    found = [p_values(np.array([likeness(c, 1)]), c, likeness, 19, 0, 1)[0] for c in panels]
    assert np.mean(np.array(found) <= 0.05) <= 0.15


def test_a_motif_at_different_times_in_a_panel_is_significant():
    curves = panel(201, np.random.default_rng(0), "smoothed noise")
    for curve, start in zip(curves, [10, 130, 70, 160, 40, 100], strict=True):
        curve[start : start + 30] = curve[start] + 2 * np.sin(np.linspace(0, 3, 30) ** 2)
    assert discover(curves, 30, 4).shortlist(surrogates=19, threads=1).motifs.p_value[0] == 0.05


@pytest.mark.parametrize("null_model", NULL_MODELS)
def test_surrogates_keep_gaps_roughness_and_the_link_between_channels(null_model):
    curve = smooth_noise(3000)
    values = np.column_stack([curve, 5 - 2 * curve])
    values[100:110] = np.nan
    made = null_model(values, np.random.default_rng(0))
    np.testing.assert_array_equal(np.isnan(made), np.isnan(values))
    np.testing.assert_allclose(
        np.nanstd(np.diff(made, axis=0), axis=0), np.nanstd(np.diff(values, axis=0), axis=0), rtol=0.1
    )
    correlations = pd.DataFrame(np.column_stack([made, curve])).corr()
    assert correlations[0][1] < -0.99
    assert abs(correlations[0][2]) < 0.2


def test_panels_follow_the_time_axes():
    times = [
        pd.date_range("2001-01", periods=24, freq="MS"),
        pd.date_range("2000-01", periods=18, freq="MS"),
        pd.date_range("2002-06", periods=24, freq="MS", tz="Europe/Rome"),
        pd.date_range("2010-01", periods=24, freq="MS"),
        pd.date_range("2000-01", periods=24, freq="QS"),
        pd.Index(np.arange(30) * 0.1),
        pd.Index(np.arange(3, 30) / 10),
        pd.Index(["a", "b", "c"]),
        pd.Index(["a", "b"]),
        pd.RangeIndex(0),
    ]
    expected = [{0: 12, 1: 0, 2: 29}, {3: 0}, {4: 0}, {5: 0, 6: 3}, {7: 0, 8: 0}, {9: 0}]
    assert sorted(panels_of(times), key=min) == expected


@pytest.mark.parametrize("null_model", NULL_MODELS)
def test_joint_surrogates_keep_what_curves_share_at_each_time(null_model):
    def curve(factor, weight, seed):
        own = weight * (smooth_noise(3000, factor) + 0.2 * smooth_noise(3000, seed))
        return pd.DataFrame({"x": own, "y": 100 * own + 7})

    data = [curve(0, 1, 2)[:2600], curve(0, -3, 3)[300:], curve(1, 1, 4), curve(1, 1, 5)]
    data[0] = data[0].drop(range(1000, 1050))
    curves, made = joint_surrogate(data, null_model)
    before, after = (
        pd.concat([pd.DataFrame(v, t) for v, t in zip(values, curves.times, strict=True)], axis=1)
        for values in (curves.values, made)
    )
    np.testing.assert_array_equal(after.isna(), before.isna())
    np.testing.assert_allclose(after.corr(), before.corr(), atol=0.2)
    np.testing.assert_allclose(after.diff().std(), before.diff().std(), rtol=0.15)
    assert all(abs(after.iloc[:, k].corr(before.iloc[:, k])) < 0.2 for k in range(8))


@pytest.mark.parametrize("null_model", NULL_MODELS)
def test_joint_surrogates_do_not_keep_what_curves_do_at_different_times(null_model):
    curve = smooth_noise(2100)
    _, (early, late, *_) = joint_surrogate([curve[k : k + 1800] for k in (0, 100, 230, 300)], null_model)
    assert abs(np.corrcoef(early[100:, 0], late[:-100, 0])[0, 1]) < 0.5


@pytest.mark.parametrize("null_model", NULL_MODELS)
@pytest.mark.parametrize(
    "data",
    [
        [np.ones(50), np.ones(40)],
        [walk(50), walk(50), np.zeros(30)],
        [walk(50), np.full(50, np.nan), [1.0], [1.0, 2.0], walk(3)],
        [walk(4, seed) for seed in range(30)],
        [walk(2000), *(walk(10, seed) for seed in range(20))],
    ],
)
def test_awkward_panels_keep_their_gaps(data, null_model):
    curves, made = joint_surrogate(data, null_model)
    for before, after in zip(curves.values, made, strict=True):
        np.testing.assert_array_equal(np.isfinite(after), np.isfinite(before))


def test_a_long_chain_of_curves_needs_little_memory_and_gets_no_jumps():
    wave = pd.Series(smooth_noise(20_200))
    curves = Curves.of([wave[start : start + 200] for start in range(0, 20_000, 100)])
    tracemalloc.start()
    made = surrogate(curves.values, with_random_phases, panels_of(curves.times), np.random.default_rng(0))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10 * np.array(made).nbytes
    assert np.abs(np.diff(made, axis=1)).max() < 2 * wave.diff().abs().max()
    assert abs(np.corrcoef(np.ravel(made), np.ravel(curves.values))[0, 1]) < 0.3
