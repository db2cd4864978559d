"""`./run published`, against the paper's tables and an independent scoring of the archived curves."""

import pandas as pd
import pytest

from study.experiments.scores import read_scores
from study.published import archive
from tests.helpers import run_workflow


@pytest.fixture(scope="module")
def published(reference, tmp_path_factory):
    folder = tmp_path_factory.mktemp("published")
    done = run_workflow(folder, "published", "--config", f"mirror={reference}/mirror")
    assert done.returncode == 0, done.stdout
    return folder / "results/published"


def test_every_number_matches_but_the_one_that_rests_on_a_slip(published):
    table = pd.read_csv(published / "reproduction.csv")
    assert table.item[~table.match].tolist() == ["temperature: curves of the top variance motif"]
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
    assert means["Shortlist"] >= 0.83


def test_the_pinned_urls_and_checksums(reference):
    expected = pd.read_csv(reference / "mirror/published.csv")
    assert archive.sources() == list(
        zip(expected.url, "resources/" + expected.path, expected.sha256, strict=True)
    )
