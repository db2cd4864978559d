"""Planting, and comparisons of groups that were recorded differently."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.nuisances import NUISANCES, SHAPES, Recording, cohort, compared, noise, walks_twice
from funbialign import Motifs, find_motifs, match
from funbialign.api.checking import values_by_sample
from funbialign.data import read_curves
from funbialign.data.read.samples import samples_of
from funbialign.report import write_report
from funbialign.report.summary import summary
from funbialign.statistics.design import Design

SLOW = pytest.mark.slow


def by_group(found, groups):
    table = found.recovery().query("motif == 1")
    return table.drop(columns="curve").groupby(table.curve.map(groups)).mean()


@pytest.fixture(scope="module")
def noisy():
    curves, groups = cohort(0, NUISANCES["four times the noise"])
    return find_motifs(curves, size=1), groups


def test_recall_is_the_share_of_true_events_that_a_curve_shows(noisy):
    found, groups = noisy
    clean = find_motifs(cohort(0, Recording(noise(1)))[0], size=1)  # the same events
    counts = [one.by_curve().set_index("curve")["count"].groupby(groups).sum() for one in (found, clean)]
    recovery = by_group(found, groups)
    np.testing.assert_allclose(recovery.recall, counts[0] / counts[1], atol=0.15)
    assert recovery.recall.B < 0.9 < recovery.recall.A and recovery.amplitude_factor.B > 1.03


def test_planting_repeats_and_ignores_the_order_of_curves(noisy, tmp_path):
    found, _ = noisy
    found.save(tmp_path / "motifs.npz")
    pd.testing.assert_frame_equal(Motifs.load(tmp_path / "motifs.npz").recovery(), found.recovery())
    curves = dict(reversed(cohort(0, NUISANCES["four times the noise"])[0].items()))
    other = find_motifs(curves, size=1).recovery()[::-1].reset_index(drop=True)
    pd.testing.assert_frame_equal(other, found.recovery())


def test_the_tables_keep_the_plain_values_and_the_report_shows_the_planting(noisy, tmp_path):
    found, groups = noisy
    write_report(found, tmp_path, title="", groups=groups)
    row, rates = pd.read_csv(tmp_path / "groups.csv").iloc[0], found.by_curve().set_index("curve").rate
    assert row.plain_rate_in_B == pytest.approx(rates.groupby(groups).mean().B)
    assert row.rate_in_B == pytest.approx(row.plain_rate_in_B / row.recall_in_B, rel=0.1)
    assert row.amplitude_in_B < row.plain_amplitude_in_B
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "recovery.csv"), found.recovery(), check_dtype=False)
    assert "planted copies of their mean shape" in (tmp_path / "methods.md").read_text()


def test_cycles_and_channels_are_planted_too():
    random, phases = np.random.default_rng(0), np.arange(3000) % 50 / 50
    turns = np.column_stack([SHAPES["two peaks"](phases), 20 * SHAPES["wave"](phases)])
    levels = {"quiet": 0.05, "calm": 0.06, "loud": 9}
    curves = {
        name: pd.DataFrame(turns + random.normal(0, level, turns.shape) * [1, 20])
        for name, level in levels.items()
    }
    recovery = find_motifs({"first": curves["quiet"]}, size=1).match(curves).recovery().set_index("curve")
    assert recovery.recall.loud < 0.2 and (recovery.recall[:2] > 0.98).all() and recovery.n_planted.min() > 50
    np.testing.assert_allclose(recovery[:2].filter(like="factor"), 1, atol=0.02)


def test_a_group_that_could_not_show_the_motif_gets_no_p_value_and_a_reason():
    curves, groups = cohort(1, Recording(noise(15), rate=1.7), "wave")
    found = find_motifs(curves, size=1)
    table = found.compare(groups)
    assert table.filter(regex="p_value|p_adjusted").isna().all(axis=None)
    assert "the recordings of B could not show it" in table.summary[0]
    assert "could not show it" in " ".join(summary([(None, found)], [table]).split())


def test_variants_that_follow_the_noise_are_no_finding():
    curves, groups = cohort(0, NUISANCES["hum"], "wave")
    row = find_motifs(curves, size=1).compare(groups).iloc[0]
    assert np.isnan(row.variant_p_value) and "variants of motif 1, since equal events" in row.withheld
    assert row.p_value > 0.05


def test_a_hum_in_one_group_is_listed_but_not_tested():
    curves, groups = cohort(0, NUISANCES["hum"], "plateau")
    table = find_motifs(curves).compare(groups).query("beyond_chance")
    assert table.p_value[0] > 0.05 and not (table.filter(like="p_adjusted") <= 0.05).any(axis=None)
    assert "steady background of B" in " ".join(table.withheld)


def test_an_event_that_only_one_group_has_is_a_finding():
    curves, groups = cohort(0, Recording(rate=0), "wave")
    row = find_motifs(curves, size=1).compare(groups).iloc[0]
    assert row.p_value < 0.001 and row.rate_in_B == pytest.approx(0, abs=1e-9) and row.recall_in_B > 0.9


def test_a_pattern_without_matches_is_planted_as_it_was_given():
    random, pattern = np.random.default_rng(0), SHAPES["wave"](np.linspace(0, 1, 30))
    found = match(pattern, {"quiet": random.normal(0, 0.02, 900), "loud": random.normal(0, 3, 900)})
    assert found.occurrences.empty and found.recovery().recall.tolist() == [1, 0]


@SLOW
@pytest.mark.parametrize("nuisance", list(NUISANCES)[1:11])
def test_the_way_of_recording_makes_no_difference(nuisance):
    result = compared((nuisance, "wave", 1, 0))
    assert not any(result[measure] <= 0.05 for measure in ("rate", "amplitude", "duration", "variant"))
    assert 0.7 < result["ratio"] < 1.4


@SLOW
@pytest.mark.parametrize("nuisance", ["three times the noise", "hum", "half as high"])
def test_a_doubled_rate_is_found_all_the_same(nuisance):
    result = compared((nuisance, "meal", 2, 2))
    assert result["p_of_event"] <= 0.05 and result["ratio"] == pytest.approx(2, rel=0.3)


def test_walks_agree_with_their_poorer_copies(reference):
    ratios = walks_twice(reference / "walkers")
    assert (abs(ratios - 1) <= pd.Series({"rate": 0.03, "amplitude": 0.04, "duration": 0.02})).all()


def test_no_corrected_rate_holds_more_events_than_fit(reference):
    curves = read_curves(reference / "walkers/force")
    design = Design(samples_of(reference / "walkers/samples.csv", curves.names, "task"), curves)
    values = values_by_sample(find_motifs(curves), design)
    assert 0.9 < (values.rate * values.duration).max() < 1.3  # the durations are corrected too
