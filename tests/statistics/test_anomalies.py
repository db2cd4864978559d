"""The odd ones out."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.cohorts import EVENT
from funbialign import Curves, find_motifs, match
from tests.helpers import load_curve


def test_a_holiday_among_days_is_an_odd_one_out():
    demand = load_curve()
    demand["2024-02-14"] = np.linspace(2.1, 1.9, 24)
    demand["2024-03-05 06:00":"2024-03-07"] = np.nan
    found = find_motifs(demand, size=1)
    odd = found.anomalies()
    assert len(odd) <= 4
    assert ((odd.start_time < "2024-02-14 12:00") & (odd.end_time > "2024-02-14 12:00")).any()
    assert not ((odd.start_time < "2024-03-06") & (odd.end_time > "2024-03-06")).any()


@pytest.mark.parametrize("factor", [0.6, 1.7, 3])
def test_a_day_of_the_usual_shape_but_another_swing_is_an_odd_one_out(factor):
    hours = np.arange(48) / 2
    days = np.tile(9 * np.exp(-(((hours - 14) / 4) ** 2)), (40, 1))
    days[26] *= factor
    odd = find_motifs(days.ravel() + np.random.default_rng(3).normal(0, 0.35, days.size), size=1).anomalies()
    assert odd.kind.tolist() == ["odd amplitude"]
    assert odd.amplitude[0] == pytest.approx(9 * factor, rel=0.1)
    assert odd.start[0] < 26 * 48 + 28 < odd.stop[0]


def test_a_poor_fit_is_marked_and_scattered_events_leave_nothing_out():
    random = np.random.default_rng(0)
    curve, starts = random.normal(0, 0.5, 3000), np.cumsum(random.integers(30, 200, 20))
    curve[starts[:, None] + np.arange(20)] += EVENT
    curve[starts[7] + 8 : starts[7] + 11] += 15
    odd = match(EVENT, Curves.of(curve), tolerance=0.3, stretch=False).anomalies()
    assert odd[["kind", "start"]].to_numpy().tolist() == [["poor fit", starts[7]]]


def test_ectopic_beats_are_the_odd_ones_out(reference):
    with np.load(reference / "recordings/ectopic_beats/0.npz") as file:
        found, truth = find_motifs([pd.DataFrame(file["values"].astype(float))], size=1), file["truth"]
    odd = found.anomalies()
    _, starts, stops = truth[truth[:, 0] == 1].T
    overlap = (odd.start.to_numpy()[:, None] < stops) & (starts < odd.stop.to_numpy()[:, None])
    assert overlap.any(axis=0).all() and overlap.any(axis=1).all()


def test_a_cycle_with_odd_turns_is_not_listed_again_at_another_phase():
    day = 9 * np.clip(np.sin(np.pi * (np.arange(48) / 2 - 6) / 13), 0, None) ** 2
    days = day + np.random.default_rng(5).normal(15, 0.4, (30, 48))
    days[8] -= day
    days[19, 22:27] -= 5
    days[24] += day
    found = find_motifs(days.ravel())
    assert found.motifs.beyond_chance.sum() == 1
    assert all(
        np.abs(middle - np.array([8.5, 19.5, 24.5])).min() < 1
        for middle in found.anomalies().eval("(start + stop) / 96")
    )


def test_a_motif_that_comes_in_runs_is_not_expected_between_them():
    random, beat = np.random.default_rng(0), np.append(EVENT, np.zeros(4))
    runs = [
        np.append(np.tile(beat, random.integers(6, 14)), np.zeros(random.integers(80, 900)))
        for _ in range(12)
    ]
    skipping = np.concatenate([np.tile(beat, 15), 0 * beat, np.tile(beat, 15), np.zeros(2000)])
    curve = np.concatenate([*runs, skipping])
    odd = match(EVENT, curve + random.normal(0, 0.5, len(curve)), stretch=False).anomalies()
    skipped = len(curve) - len(skipping) + 15 * len(beat)
    assert odd[["kind", "start", "stop"]].to_numpy().tolist() == [["left out", skipped - 4, skipped + 24]]


def test_little_of_a_birdsong_is_left_out(reference):
    with np.load(reference / "recordings/birdsong/0.npz") as file:
        values = file["values"].astype(float)
    found = find_motifs([pd.DataFrame(values)])
    assert found.motifs.beyond_chance.any()
    assert found.anomalies().query("kind == 'left out'").eval("stop - start").sum() < 0.05 * len(values)
