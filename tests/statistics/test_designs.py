"""Pairs, covariates and trends from a sample sheet, and recordings that differ while their events do not."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks.cohorts import EVENT
from benchmarks.designs import CASES, cohort, compared, event
from funbialign import InputError, find_motifs, match
from funbialign.report import write_report
from funbialign.search.verdicts import evidence_for
from tests.statistics.events import counted, with_events

BEFORE, AFTER = [1, 9, 4, 6, 2, 10, 5, 7], [3, 11, 5, 9, 4, 11, 8, 9]
PATTERN = event(np.arange(20) / 20)


def sheet_for(found, **columns):
    return pd.DataFrame({"curve": found.curves.names, **columns})


def test_subjects_in_both_groups_are_compared_with_themselves():
    found = counted(BEFORE + AFTER)
    sheet = sheet_for(found, group=np.repeat(["before", "after"], 8), age=[*range(60, 68)] * 2)
    assert found.compare(sheet).p_value[0] > 0.1
    row = found.compare(sheet.assign(subject=[*range(8)] * 2), adjust=["age"], reference="before").iloc[0]
    assert row.p_value == pytest.approx(2 / 2**8, abs=0.003)
    assert row.contrast == "after minus before" and row.ratio == pytest.approx(sum(AFTER) / sum(BEFORE))
    assert row.difference == pytest.approx(row.rate_in_after - row.rate_in_before)
    assert row.summary.startswith("The rate of motif 1 was higher in after than in before")
    assert "within 8 subjects" in row.summary and "already allows for 'age'" in row.note


def test_incomplete_pairs_are_left_out_and_named(caplog):
    found = counted(BEFORE + AFTER + [12, 12, 0])
    groups = ["before"] * 8 + ["after"] * 8 + ["before", "before", "healthy"]
    sheet = sheet_for(found, group=groups, subject=[*"abcdefgh"] * 2 + ["x", "y", "z"])
    row, complete = found.compare(sheet).iloc[0], counted(BEFORE + AFTER).compare(sheet[:16]).iloc[0]
    assert (row.p_value, row.difference) == (complete.p_value, complete.difference)
    assert (row.samples_in_before, row.samples_in_healthy) == (8, 0)
    assert "leaves out 3 subjects of 11 found in one group only: 'x', 'y', 'z'" in row.note
    assert "no sample in 'healthy'" in caplog.text


def test_a_confounder_is_allowed_for_and_a_blank_one_is_said():
    sites = np.repeat(["north", "south", "north", "south"], [9, 3, 3, 9])
    found = counted(np.where(sites == "north", 3, 10) + np.arange(24) % 3)
    sheet = sheet_for(found, group=np.repeat(["a", "b"], 12), site=sites)
    assert found.compare(sheet).p_value[0] < 0.05
    row = found.compare(sheet, adjust="site").iloc[0]
    assert row.p_value > 0.9 and "adjusted for site" in row.summary
    row = found.compare(sheet.assign(site=["", *sites[1:]]), adjust="site").iloc[0]
    assert row.samples_in_a == 11 and "leaves out 'S0', for which 'site' is blank" in row.note


def test_numbers_that_may_be_codes_draw_a_question_if_the_result_depends_on_it():
    sites = np.repeat([101, 205, 317, 101, 205, 317], [7, 1, 7, 2, 11, 2])
    found = counted(np.where(sites == 205, 9, 3) + np.arange(30) % 3)
    sheet = sheet_for(found, group=np.repeat(["a", "b"], 15), site=sites, batch=[3, 7, 8] * 10)
    with pytest.raises(InputError, match=r"'site' could be codes.*\nTry: categories=\['site'\].*\n.*'none'"):
        found.compare(sheet, adjust=["site"])
    assert found.compare(sheet, adjust=["site"], categories=["site"]).p_value[0] > 0.3
    assert found.compare(sheet, adjust=["site"], categories="none").p_value[0] < 0.01
    assert "'batch' are taken as a quantity" in found.compare(sheet, adjust=["batch"]).note[0]
    assert found.compare(sheet, by="site", categories="site").contrast[0].startswith(("205", "317 minus 205"))


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"x": list("ppppqqqq"), "y": list("mfmfmfmf")}, "'group' cannot be told from that of 'x', since"),
        ({"x": [1, 5, 2, 9, 4, 7, 3, 8], "y": [1, 5, 2, 9, 14, 17, 13, 18]}, "that of 'x', 'y'"),
        ({"x": list("ppp") + [""] * 5, "y": list("mfmfmfmf")}, "too few groups are left.*'x' is blank"),
        ({"x": 1, "y": 1, "group": list("ababcdcd"), "subject": list("11223344")}, "no subjects link all"),
    ],
)
def test_a_study_that_cannot_be_tested_is_refused(tmp_path, columns, message):
    found = counted(BEFORE)
    sheet_for(found, **{"group": list("aaaabbbb")} | columns).to_csv(tmp_path / "sheet.csv", index=False)
    with pytest.raises(InputError, match=f"sheet.csv: .*{message}"):
        found.compare(tmp_path / "sheet.csv", adjust=["x", "y"])


def test_ages_are_a_trend_and_doses_keep_their_columns(tmp_path):
    counts, ages = [1, 3, 2, 4, 3, 6, 5, 5, 8, 7, 9, 8], np.arange(20, 80, 5)
    found = counted(counts)
    row = found.compare(sheet_for(found, age=ages), by="age").iloc[0]
    assert row.difference == pytest.approx(stats.linregress(ages, found.by_curve().rate).slope)
    assert row.p_value < 0.01 and row.contrast == "per unit of age" and "rose with age" in row.summary
    assert row.filter(like="_in_").empty
    doses = sheet_for(found, group=np.repeat([0, 5, 20], 4))
    assert found.compare(doses).rate_in_20[0] == pytest.approx(found.by_curve().rate[8:].mean())
    assert found.compare(doses, reference=5).contrast[0] == "20 minus 5"
    for _ in range(2):  # it knows its own table again
        write_report(found, tmp_path, title="", groups=sheet_for(found, age=ages), by="age")
    assert pd.read_csv(tmp_path / "groups.csv").p_value[0] == pytest.approx(row.p_value)


def test_samples_without_a_rate_are_not_counted_as_tested():
    hours = pd.date_range("2024", periods=400, freq="h")
    curves = {f"S{i}": pd.Series(with_events(i + 1), hours) for i in range(4)}
    curves |= {"undated": with_events(9, 390), "brief": pd.Series(np.zeros(8), hours[:8])}
    row = match(EVENT, curves).compare(dict(zip(curves, "ababab", strict=True))).iloc[0]
    assert (row.samples_in_a, row.samples_in_b) == (2, 2) and "over 4 subjects" in row.summary
    assert "No rate is known for 'brief', 'undated'" in row.note


def test_the_note_on_small_groups_counts_the_motifs():
    random = np.random.default_rng(0)
    curves = [np.append(with_events(4), -with_events(4)) + random.normal(size=800) for _ in range(8)]
    table = find_motifs(curves, size=2).compare(pd.Series(list("aaaabbbb")))
    assert "any adjusted p-value to reach 0.05: with 8 subjects and 2 motifs" in table.note[0]
    assert "smallest possible is 0.057" in table.note[0]


def test_recordings_in_pieces_have_the_rate_of_whole_ones():
    case = CASES["Pieces of four motif lengths"]
    longer = case._replace(groups=[group | {"slots": 400, "n": 4, "spread": 0} for group in case.groups])
    curves, sheet = cohort(longer, 0)
    row = match(PATTERN, curves).compare(sheet).iloc[0]
    assert (
        row.ratio == pytest.approx(1, abs=0.07) and row.p_value > 0.5 and "ends of their curves" in row.note
    )


@pytest.mark.parametrize("factor", [1, 1.3])
def test_durations_are_compared_in_time(factor):
    case = CASES["100 Hz against 112 Hz"]
    curves, sheet = cohort(
        case._replace(groups=[case.groups[0], case.groups[1] | {"duration": 0.2 / factor}]), 0
    )
    row = match(PATTERN, curves).compare(sheet).iloc[0]
    assert row.duration_in_a / row.duration_in_b == pytest.approx(factor, rel=0.05)
    assert (row.duration_p_value < 0.05) == (factor > 1)
    assert not match(PATTERN, curves, stretch=False).compare(sheet).duration_p_value[0] < 0.5


def test_curves_in_other_units_give_no_difference():
    curves, sheet = cohort(CASES["µV against mV"], 0)
    row = find_motifs(curves, size=1).compare(sheet).iloc[0]
    assert row.p_value > 0.05 and row.samples_in_b == 8 and np.isnan(row.amplitude_p_value)
    assert "as if in other units" in row.note
    row = match(PATTERN, curves).compare(sheet).iloc[0]  # a pattern has its own size
    assert np.isnan(row.p_value) and "left out of all tests" in row.note


def test_groups_that_differ_in_their_variants_are_said_to():
    random, time = np.random.default_rng(0), np.linspace(0, 1, 40)
    plain = 30 * np.sin(np.pi * time) ** 2
    notched = plain - 8 * np.exp(-(((time - 0.5) / 0.08) ** 2))
    curves = random.normal(0, 0.3, (14, 10, 130))
    for subject, slots in enumerate(curves):
        for slot, start in zip(slots, random.integers(5, 85, 10), strict=True):
            slot[start : start + 40] += notched if random.random() < 0.15 + 0.7 * (subject % 2) else plain
    row = find_motifs(list(curves.reshape(14, -1)), size=1).compare(pd.Series(["a", "b"] * 7)).iloc[0]
    assert row.variant_p_adjusted < 0.01 and row.p_value > 0.5
    assert "The shape of motif 1 differed between b and a (variant" in row.summary
    assert "before you rely on the counts" in row.note


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case.textbook])
def test_the_benchmark_runs(name):
    result = compared((name, 0, False))
    assert 0 < result["rate"] <= 1 and 0 < result["textbook"] <= 1


def test_too_few_surrogates_make_no_claim(caplog):
    curve = with_events(12) + np.random.default_rng(0).normal(size=400)
    found = find_motifs(curve, size=1, surrogates=9)
    assert "With 9 surrogates, no p-value can be below 0.1" in caplog.text
    assert "does not confirm it" in evidence_for(found.motifs)[0].reason
