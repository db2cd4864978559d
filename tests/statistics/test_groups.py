"""Differences between groups."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.multitest import multipletests

from benchmarks.cohorts import EVENT, cohort
from funbialign import discover, find_motifs, match
from funbialign.report import write_report
from funbialign.statistics.findings import Finding, notes_on
from funbialign.statistics.groups import holm_adjusted
from tests.helpers import planted
from tests.statistics.events import counted, with_events


def test_the_papers_motifs_and_an_empty_list_can_be_counted_too():
    result = discover(planted(6)[0], 30, 4)
    table = result.by_curve()
    assert table["count"].tolist() == result.motifs.n_occurrences.tolist()
    assert table.median_amplitude[0] == pytest.approx(np.ptp(result.shape(1)), rel=0.02)
    nothing = find_motifs({"a": np.zeros(50), "b": np.zeros(50)})
    assert nothing.by_curve().empty and nothing.anomalies().empty and nothing.compare({"a": 1, "b": 2}).empty


def test_one_odd_subject_is_no_difference():
    groups = {f"S{i}": "ab"[i // 6] for i in range(12)}
    assert counted([9] * 11 + [10]).compare(groups).p_value[0] == 1
    assert counted([1] * 11 + [13]).compare(groups).p_value[0] == 1


def test_curves_of_one_sample_count_once_and_small_groups_are_called_so(caplog):
    found = counted([1, 2] * 3 + [8, 9] * 3)
    sheet = pd.DataFrame({"curve": found.curves.names, "group": list("aaaaaabbbbbb")})
    assert found.compare(sheet).p_value[0] < 0.01
    together = found.compare(sheet.assign(sample=np.arange(12) // 2))
    assert together.p_value[0] == pytest.approx(0.1, abs=0.006)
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
    tried = table.amplitude_p_value.notna() | table.withheld.str.contains("amplitude|for motif")
    assert first.amplitude_p_adjusted == pytest.approx(tried.sum() * first.amplitude_p_value)


def test_the_adjustment_is_holms():
    raw = pd.Series([0.04, np.nan, 0.01, 0.7, 0.011, 0.6, 0.04])
    expected = pd.Series(multipletests(raw.dropna(), method="holm")[1], raw.dropna().index)
    pd.testing.assert_series_equal(holm_adjusted(raw), expected.reindex(raw.index))


def test_few_false_alarms_and_a_true_difference(monkeypatch):
    monkeypatch.setattr("funbialign.statistics.model.MOST_SHUFFLES", 999)

    def p_value(seed, **design):
        curves, groups = cohort(seed, **design)
        return match(EVENT, curves, stretch=False, ignore_amplitude=True).compare(groups).p_value[0]

    assert np.mean([p_value(seed) <= 0.05 for seed in range(1000, 1100)]) <= 0.08
    assert p_value(0, per_group=15, effect=2.5) < 0.01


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


def test_a_group_named_over_two_lines_does_not_block_the_next_report(tmp_path):
    found = match(EVENT, {"a": with_events(2), "b": with_events(3)})
    for name in "x\ny", "x":
        write_report(found, tmp_path, title="", groups={"a": name, "b": "z"})
    assert pd.read_csv(tmp_path / "groups.csv").contrast[0] == "z minus x"


def test_the_contrast_follows_the_alphabet_whatever_the_case():
    found = match(EVENT, {"a": with_events(2), "b": with_events(3)})
    assert found.compare({"a": "Shade", "b": "open"}).contrast[0] == "Shade minus open"


def test_six_mice_with_six_files_each_are_six_subjects():
    mice = np.arange(36) // 6
    found = counted(np.array([2, 5, 8, 4, 7, 10])[mice] + np.arange(36) % 2)
    sheet = pd.DataFrame({"curve": found.curves.names, "Mouse": mice, "group": np.repeat(["a", "b"], 18)})
    assert found.compare(sheet, subject="none").p_value[0] < 0.05
    row = found.compare(sheet, subject="Mouse").iloc[0]
    assert row.p_value > 0.3 and "over 6 subjects" in row.summary


def test_genotypes_that_differ_only_in_case_are_compared():
    found = counted([9, 10, 8, 9, 10, 8, 3, 2, 4, 3, 2, 4])
    row = found.compare(pd.Series(np.repeat(["BB", "bb"], 6), found.curves.names)).iloc[0]
    assert row.ratio == pytest.approx(1 / 3, rel=0.01) and row.p_value < 0.01


def test_samples_without_an_occurrence_are_named():
    found = counted([0, 3, 4, 5, 3, 4, 5, 6])
    note = found.compare({name: place // 4 for place, name in enumerate(found.curves.names)}).note[0]
    assert "amplitude, duration and variants leave out 'S0'" in note


def test_equal_values_differ_by_zero_and_not_by_a_rounding_error():
    found = counted([3, 4, 5] * 6)
    row = found.compare({name: place < 7 for place, name in enumerate(found.curves.names)}).iloc[0]
    assert row.filter(like="duration_difference").tolist() == [0, 0, 0]


@pytest.mark.parametrize(("adjusted", "is_noted"), [(0.3, True), (0.04, False)])
def test_a_difference_that_the_adjustment_undoes_is_explained(adjusted, is_noted):
    findings = {"rate": Finding(p_value=0.03, p_adjusted=adjusted), "variant": Finding()}
    assert ("intervals make no such allowance" in " ".join(notes_on(findings))) == is_noted
