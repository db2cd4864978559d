"""Occurrences as measurements, the odd ones out, and differences between groups."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.multitest import multipletests

from benchmarks.cohorts import EVENT, cohort
from funbialign import Curves, Motifs, discover, find_motifs, match
from funbialign.core.tables import occurrence_table
from funbialign.report import write_report
from funbialign.statistics.groups import holm_adjusted
from funbialign.statistics.measures import with_sizes
from tests.helpers import load_curve, planted


def with_events(count, points=400, size=1.0, level=0.0):
    curve = np.full(points, level, float)
    for start in 10 + 30 * np.arange(count):
        curve[start : start + len(EVENT)] += size * EVENT
    return curve


def counted(counts, **options):
    return match(
        EVENT, {f"S{i}": with_events(count) for i, count in enumerate(counts)}, stretch=False, **options
    )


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
    np.testing.assert_allclose(table.rate, [0.4, 0, 0.4, 0.4], rtol=0.03)
    assert set(table.time_unit) == {"day"}
    assert table.median_length.fillna(0).tolist() == [20, 0, 20, 20]


def test_the_papers_motifs_and_an_empty_list_can_be_counted_too():
    result = discover(planted(6)[0], 30, 4)
    table = result.by_curve()
    assert table["count"].tolist() == result.motifs.n_occurrences.tolist()
    assert table.median_amplitude[0] == pytest.approx(np.ptp(result.shape(1)), rel=0.02)
    nothing = find_motifs({"a": np.zeros(50), "b": np.zeros(50)})
    assert nothing.by_curve().empty and nothing.anomalies().empty and nothing.compare({"a": 1, "b": 2}).empty


def test_the_p_value_and_the_interval_are_those_of_plain_loops():
    counts = np.array([1, 3, 2, 2, 4, 5, 3, 9, 6])
    groups = {f"S{i}": "a" if i < 4 else "b" for i in range(9)}
    (row,) = counted(counts).compare(groups).itertuples()

    def apart(first):
        one, other = counts[list(first)], np.delete(counts, first)
        doubt = sum((group.var() + counts.var() / len(group)) / len(group) for group in (one, other))
        return round((one.mean() - other.mean()) ** 2 / doubt, 9)

    exact = np.mean([apart(first) >= apart((0, 1, 2, 3)) for first in combinations(range(9), 4)])
    assert row.p_value == pytest.approx(exact, abs=0.005)
    interval = stats.ttest_ind(counts[4:] / 400, counts[:4] / 400, equal_var=False).confidence_interval()
    np.testing.assert_allclose([row.difference_low, row.difference_high], interval)
    assert (row.contrast, row.rate_in_a, row.samples_in_b, row.note) == ("b minus a", 2 / 400, 5, "")


def test_one_odd_subject_is_no_difference():
    groups = {f"S{i}": "ab"[i // 6] for i in range(12)}
    assert counted([9] * 11 + [10]).compare(groups).p_value[0] == 1
    assert counted([1] * 11 + [13]).compare(groups).p_value[0] == 1


def test_curves_of_one_sample_count_once_and_small_groups_are_called_so(caplog):
    found = counted([1, 2] * 3 + [8, 9] * 3)
    sheet = pd.DataFrame({"curve": found.curves.names, "group": list("aaaaaabbbbbb")})
    assert found.compare(sheet).p_value[0] < 0.01
    together = found.compare(sheet.assign(sample=np.arange(12) // 2))
    assert together.p_value[0] == pytest.approx(0.1)
    assert "too small" in together.note[0] and "smallest possible is 0.1" in caplog.text


def test_three_groups_amplitudes_and_the_adjustment():
    random = np.random.default_rng(0)
    sizes = np.repeat([1, 1.1, 1.5], 5) * random.lognormal(0, 0.03, 15)
    curves = {
        i: with_events(random.integers(4, 9), size=size) + random.normal(size=400)
        for i, size in enumerate(sizes)
    }
    table = find_motifs(curves, size=3).compare(pd.Series(np.repeat(["low", "mid", "high"], 5)))
    first = table.iloc[0]
    assert first.amplitude_p_value < 0.01 < 0.05 < first.p_value
    assert first.amplitude_contrast == "low minus high"
    assert first.amplitude_difference_low < -0.5 * np.ptp(EVENT) < first.amplitude_difference_high
    assert first.amplitude_p_adjusted == pytest.approx(
        table.amplitude_p_value.count() * first.amplitude_p_value
    )


def test_the_adjustment_is_holms():
    raw = pd.Series([0.04, np.nan, 0.01, 0.7, 0.011, 0.6, 0.04])
    expected = pd.Series(multipletests(raw.dropna(), method="holm")[1], raw.dropna().index)
    pd.testing.assert_series_equal(holm_adjusted(raw), expected.reindex(raw.index))


def test_few_false_alarms_and_a_true_difference(monkeypatch):
    monkeypatch.setattr("funbialign.statistics.groups.PERMUTATIONS", 499)

    def p_value(seed, **design):
        curves, groups = cohort(seed, **design)
        return match(EVENT, curves, stretch=False, ignore_amplitude=True).compare(groups).p_value[0]

    assert np.mean([p_value(seed) <= 0.05 for seed in range(1000, 1100)]) <= 0.08
    assert p_value(0, per_group=15, effect=2.5) < 0.01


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


def test_no_guess_repeats_the_turns_of_an_event_and_its_difference():
    random, time = np.random.default_rng(1), np.linspace(0, 1, 24)
    rows = random.normal(0, 2, (12, 8, 60))
    for subject, slots in enumerate(rows):
        for slot in slots[: 2 + subject % 2 * 4]:
            start = random.integers(3, 33)
            slot[start : start + 24] += random.uniform(16, 24) * np.sin(4 * np.pi * time)
    found = find_motifs(list(rows.reshape(12, -1)))
    table = found.compare(pd.Series(["few", "many"] * 6))
    assert table.beyond_chance.tolist() == [True] + [False] * (len(table) - 1)
    assert table.motif[table.p_adjusted <= 0.05].tolist() == [1]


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
    counts = find_motifs(days.ravel(), size=2).motifs.n_occurrences
    np.testing.assert_allclose(counts, [240, has_dip.sum()], atol=2)


def test_rates_of_monthly_curves_are_per_year_and_a_curve_without_dates_has_none():
    monthly = pd.Series(with_events(4, 240), pd.date_range("2000", periods=240, freq="MS"))
    numbered = pd.Series(with_events(4, 200), np.arange(200) / 2)
    rates = (
        match(EVENT, {"monthly": monthly, "bare": with_events(4, 200), "numbered": numbered}).by_curve().rate
    )
    np.testing.assert_allclose(rates, [0.2, np.nan, np.nan], rtol=1e-3)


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


def test_a_group_named_over_two_lines_does_not_block_the_next_report(tmp_path):
    found = match(EVENT, {"a": with_events(2), "b": with_events(3)})
    for name in "x\ny", "x":
        write_report(found, tmp_path, title="", groups={"a": name, "b": "z"})
    assert pd.read_csv(tmp_path / "groups.csv").contrast[0] == "z minus x"


def test_the_contrast_follows_the_alphabet_whatever_the_case():
    found = match(EVENT, {"a": with_events(2), "b": with_events(3)})
    assert found.compare({"a": "Shade", "b": "open"}).contrast[0] == "Shade minus open"
