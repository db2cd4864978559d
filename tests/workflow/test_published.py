"""`./run published`, against the paper's tables and an independent scoring of the archived curves."""

import pandas as pd
import pytest

from study.experiments.scores import read_scores
from study.items import make_item
from study.loading import published_settings
from study.paths import Study
from study.published import archive
from study.targets import figures_of
from tests.helpers import run_workflow
from tests.workflow.layouts import drawn_with_faults

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def published(reference, tmp_path_factory):
    folder = tmp_path_factory.mktemp("published")
    done = run_workflow(folder, "published", "--config", f"mirror={reference}/mirror")
    assert done.returncode == 0, done.stdout
    return folder / "results/published"


def test_every_number_matches(published):
    table = pd.read_csv(published / "reproduction.csv")
    assert (len(table), table.item[~table.match].tolist()) == (214, [])
    assert table.item.str.match("Table (2|S1)").sum() == 192
    assert table.item.str.match("Table 1").sum() == 6
    assert {"30", "415", "2367", "401"} <= set(table.ours[table.match])
    assert len(list(published.glob("figures/*.pdf"))) == 33


def test_tables_2_and_s1_equal_the_printed_cells(published, reference):
    ours, printed = (
        read_scores(*published.glob("tables/table_[2S]*.csv")),
        read_scores(reference / "expected/tables_2_and_S1.csv"),
    )
    printed = printed.rename(columns={"n_min": "min_occurrences", "k_neighbor": "neighbours"})
    keys = ["noise", "motif", "min_occurrences", "neighbours", "radius", "correct", "extra"]
    assert len(ours[keys].fillna(0).merge(printed[keys].fillna(0))) == len(ours) == 192


def test_the_grid_equals_the_reference(published, reference):
    expected = read_scores(reference / "expected/grid.csv").rename(columns={"n_min": "min_occurrences"})
    ours = read_scores(published / "tables/simulation_grid.csv")
    assert len(ours.merge(expected)) == len(ours) == len(expected) == 96 * 16


def test_the_shortlist_beats_the_papers_rankings(published):
    means = pd.read_csv(published / "tables/table_shortlist.csv").groupby("ranking").f1.mean()
    assert means[["fMSR", "Rank sum"]].round(2).tolist() == [0.52, 0.64]
    assert means["Shortlist"] >= 0.85


def test_figure_6b_is_the_papers_and_the_tables_keep_the_right_variance(published):
    plotted = pd.read_csv(published / "figures/figure_6.csv", dtype=str).query("panel == '2'")
    curves = {series.partition(",")[0] for series in plotted.series} - {"Mean"}
    assert curves == {"Eastern Europe", "Northern Europe", "Central Asia"}
    motifs = pd.read_csv(published / "datasets/temperature/motifs.csv").nsmallest(2, "rank_variance")
    # The reference divides by the 360 values, and the table by one fewer.
    assert (motifs.variance * 359 / 360).round(3).tolist() == [1.356, 1.347]


@pytest.mark.parametrize("width", [85, 170])
def test_no_label_of_the_larger_figures_is_cut_or_covered(published, monkeypatch, width):
    monkeypatch.chdir(published.parents[1])
    items = figures_of(Study("results/published", published_settings()))
    for number in "2", "5", "6", "S2", "S23", "scrimp":
        call = items[f"figure_{number}"].call
        assert not drawn_with_faults(lambda call=call: make_item(**call), width)[1], number


def test_the_pinned_urls_and_checksums(reference):
    expected = pd.read_csv(reference / "mirror/published.csv")
    assert archive.sources() == list(
        zip(expected.url, "resources/" + expected.path, expected.sha256, strict=True)
    )
