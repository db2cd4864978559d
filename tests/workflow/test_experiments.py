"""Named experiments, and switching parts of the default run off."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from funbialign import InputError
from study.experiments.cells import score_cell
from study.experiments.methods import load_method
from study.experiments.simulations import curves_of
from study.loading import load_settings
from study.settings.experiments import Experiment
from tests.helpers import PROJECT
from tests.workflow.runs import planned, run

pytestmark = pytest.mark.slow
SETTINGS = load_settings([PROJECT / "config.yaml", PROJECT / "tests/workflow/tiny.yaml"])
TWO = {"lengths": {"search_length": [31, 41]}, "noisy": {"point_noise": 3, "method": ["fmsr", "scrimp"]}}


def cell(**entry):
    (only,) = Experiment.of(entry, SETTINGS).cells.values()
    return only


def test_two_experiments_side_by_side_and_a_seed_added(built):
    papers = (built / "results/tables/simulation_grid.csv").read_bytes()
    assert run(built, "experiments", experiments=TWO).returncode == 0
    folder = built / "results/experiments"
    grid, paper = (
        pd.read_csv(folder / "lengths/grid.csv"),
        pd.read_csv(built / "results/tables/simulation_grid.csv"),
    )
    assert list(grid) == [*paper, "f1", "seconds", "method", "search_length"]
    pd.testing.assert_frame_equal(
        grid.query("search_length == 41")[list(paper)].reset_index(drop=True), paper
    )

    before = {path: path.stat().st_mtime_ns for path in folder.glob("*/cells/*")}
    more = TWO | {"noisy": TWO["noisy"] | {"seed": [1, 2]}}
    rules = re.findall(r"\] (\w+)", run(built, "experiments", experiments=more).stdout)
    assert sorted(rules) == [
        "experiment_figure",
        "experiment_grid",
        "experiment_report",
        "experiments",
        "grid_forests",
        *["score_cell"] * 2,
    ]
    assert {path: path.stat().st_mtime_ns for path in before} == before
    assert (built / "results/tables/simulation_grid.csv").read_bytes() == papers

    scores = (
        pd.read_csv(folder / "noisy/grid.csv")
        .query("method == 'fmsr'")
        .groupby(["seed", "motif_set"])
        .f1.mean()
    )
    plotted = pd.read_csv(folder / "noisy/scores.csv").query("panel == 1").groupby("series").y.agg(list)
    assert len(scores) == 4 and scores.std() > 0
    np.testing.assert_allclose(plotted["fmsr"], scores.mean())
    low, high = np.clip(stats.t.interval(0.95, 3, scores.mean(), scores.sem()), 0, 1)
    np.testing.assert_allclose(plotted["fmsr: 95% interval"], [low, high])
    shown = f"{scores.mean():.2f}<br><small>({low:.2f}&nbsp;to&nbsp;{high:.2f})"
    assert shown in (folder / "noisy/report.html").read_text()


def test_two_settings_get_panels_and_another_min_occurrences_grows_no_forest(tmp_path):
    entry = {"noise": [0.1, 2], "search_length": [21, 31, 41], "method": ["fmsr", "rank_sum"]}
    assert run(tmp_path, "experiments", experiments={"both": entry}).returncode == 0
    folder = tmp_path / "results/experiments/both"
    plotted = pd.read_csv(folder / "scores.csv")
    lines = plotted.query("panel <= 2 and series == 'rank_sum'").set_index(["title", "category"]).y
    means = (
        pd.read_csv(folder / "grid.csv").query("method == 'rank_sum'").groupby(["noise", "search_length"]).f1
    )
    assert lines.index.tolist() == [(f"noise = {noise}", n) for noise in (0.1, 2) for n in (21, 31, 41)]
    np.testing.assert_allclose(lines, means.mean())
    assert plotted.y.min() >= 0 and plotted.query("panel <= 2").y.max() <= 1
    assert plotted.query("panel in (3, 4)").y.max() <= 6
    rules = planned(tmp_path, "experiments", experiments={"both": entry | {"min_occurrences": [6, 12]}})
    assert rules["score_cell"] == 12 and "grid_forests" not in rules


def test_the_options_of_the_search_can_be_varied(tmp_path):
    entry = {
        "scale": 0.8,
        "ignore_amplitude": [False, True],
        "smoothing": [None, {"method": "binned", "bandwidth": 1}],
    }
    done = run(tmp_path, "experiments", experiments={"sizes": entry | {"method": "rank_sum"}})
    assert done.returncode == 0, done.stdout
    grid = pd.read_csv(tmp_path / "results/experiments/sizes/grid.csv")
    assert set(grid.smoothing) == {"off", "binned 1"}
    assert grid[grid.ignore_amplitude].correct.min() == 6 > grid[~grid.ignore_amplitude].correct.median()


def test_an_experiment_is_the_product_of_its_lists():
    entry = {
        "seed": [1, 2],
        "spline": {"beta": [[1, 1], [2, 2]], "order": [3]},
        "search_length": [21, 31, 41],
    }
    experiment = Experiment.of(entry | {"method": ["fmsr", "find_motifs"]}, SETTINGS)
    assert (len(experiment.points), sorted(experiment.varied)) == (
        24,
        ["beta", "method", "search_length", "seed"],
    )
    assert len(experiment.cells) == 12 + 4  # find_motifs is told no length


def test_each_distortion_does_what_it_says():
    def occurrences(made):
        return [
            made.values[0, start:stop] for start, stop in zip(made.truth.start, made.truth.stop, strict=True)
        ]

    plain, noisy, walked, scaled, stretched = (
        curves_of(cell(**entry))[1]
        for entry in ({}, {"point_noise": 2}, {"background": "random_walk"}, {"scale": 0.5}, {"stretch": 0.3})
    )
    assert np.std(noisy.values - plain.values) == pytest.approx(2, rel=0.1)
    np.testing.assert_allclose(occurrences(walked), occurrences(plain), atol=1e-9)
    assert np.diff(walked.values, 2).std() > 2 * np.diff(plain.values, 2).std()
    sizes = np.std(occurrences(scaled), axis=1) / np.std(occurrences(plain), axis=1)
    assert 0.5 < sizes.min() < 0.8 < 1.2 < sizes.max() < 1.5
    lengths = [len(one) for one in occurrences(stretched)]
    assert 29 <= min(lengths) < 37 < 45 < max(lengths) <= 53
    for long, short in zip(occurrences(stretched), occurrences(plain), strict=True):
        np.testing.assert_allclose(long[[0, -1]], short[[0, -1]])


@pytest.mark.parametrize("method", ["rank_sum", "shortlist", "find_motifs", "scrimp", "probkma"])
def test_every_method_finds_easy_motifs(method):
    table = score_cell(load_method(method), cell(method=method, shift=0, motif_sets=[1]), {})
    assert table.correct.min() >= 5
    assert table.rank_sum.notna().all() == (method == "rank_sum")


def test_probkma_runs_on_a_curve_of_the_papers_size():
    sizes = {"motifs_per_set": 4, "occurrences": 8, "curve_length": 7001}
    table = score_cell(load_method("probkma"), cell(method="probkma", shift=0, noise=0.5, **sizes), {})
    assert table.correct.mean() >= 4


def test_what_does_not_fit_is_refused():
    with pytest.raises(InputError, match="search_length 900"):
        score_cell(load_method("fmsr"), cell(search_length=900), {})


def test_comparisons_can_be_switched_off(built):
    rules = planned(built, "--forceall", probkma=None, scrimp=None)
    assert "top_k" in rules
    assert not {"probkma", "baseline", "simulate_scenario"} & set(rules)
