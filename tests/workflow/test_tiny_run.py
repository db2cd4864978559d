"""What the real workflow makes of a miniature config."""

import hashlib
import json
import re
import shutil
import subprocess

import pandas as pd
import pytest
from playwright.sync_api import expect

from funbialign import discover
from study.tables.typesetting import Display, Text, latex, markdown
from tests.helpers import AWKWARD_NAMES, PROJECT
from tests.report.browsing import ready
from tests.workflow.runs import CURVE, copy_project, run


def test_the_shortlist_is_exact_on_clean_curves(built):
    scores = pd.read_csv(built / "results/tables/table_shortlist.csv").query("ranking == 'Shortlist'")
    assert scores.f1.min() == 1


def test_the_numbers(built):
    grid = pd.read_csv(built / "results/tables/simulation_grid.csv")
    assert grid[["motif_set", "motif", "correct", "extra", "missed"]].to_numpy().tolist() == [
        [motif_set, motif, 6, 0, 0] for motif_set in (1, 2) for motif in (1, 2)
    ]
    for table, count in ("1", 12), ("2", 6):
        scores = pd.read_csv(built / f"results/tables/table_{table}.csv")
        assert (scores.method.nunique(), set(scores.correct), set(scores.extra)) == (2, {count}, {0})
    motifs = pd.read_csv(built / "results/datasets/mine/motifs.csv").query("length == 30")
    assert motifs.fmsr.tolist() == pytest.approx(discover(CURVE, 30, 4).motifs.fmsr.tolist())


def test_the_report_holds_what_was_built_and_names_the_rest(built):
    page = (built / "results/report.html").read_text()
    assert page.count("data:image/png") == len(list(built.glob("results/figures/*.pdf"))) + 2 == 12
    assert re.search(r"Not built.*Figure 5, ", page)
    assert hashlib.sha256((built / "my data.csv").read_bytes()).hexdigest() in page


def test_a_reader_finds_the_way_through_the_report_and_back(built, browser):
    page = browser.new_page(offline=True)
    page.goto((built / "results/report.html").as_uri())
    listed = page.eval_on_selector_all("#contents a", "links => links.map(link => link.hash.slice(1))")
    assert set(page.eval_on_selector_all("figure", "all => all.map(one => one.id)")) < set(listed)
    assert all(page.locator(f"[id='{name}']").count() == 1 for name in listed)
    titles = page.locator("figcaption > b").all_inner_texts()
    assert len(set(titles)) == len(titles)
    assert not {"Figure.", "Table."} & set(titles)

    page.click("#contents a[href='#table_2']")
    expect(page.locator("#table_2")).to_be_in_viewport()
    assert {"funBIalign", "SCRIMP-MP"} < set(page.locator("#table_2 .spans th").all_inner_texts())

    page.locator("figure", has_text="mine.").get_by_role("link").click()
    ready(page).click("a[href='../../report.html']")
    expect(page.locator("#contents")).to_be_visible()


def test_each_result_has_a_record_of_how_it_was_made(built):
    record = json.loads((built / "results/provenance/datasets/mine/work/motifs.npz.json").read_text())
    assert record["settings"]["options"]["min_occurrences"] == [4]
    for path, checksum in (record["inputs"] | record["outputs"]).items():
        assert hashlib.sha256((built / path).read_bytes()).hexdigest() == checksum
    head = subprocess.run(
        ["git", "rev-parse", "HEAD"], cwd=PROJECT, capture_output=True, text=True, check=False
    )
    assert record["commit"] == (head.stdout.strip() if (PROJECT / ".git").exists() else None)
    assert (record["commit"] or "not in git")[:12] in (built / "results/report.html").read_text()


def test_a_new_figure_is_one_file(built, tmp_path):
    project = copy_project(tmp_path / "project")
    sample = re.search(
        r"(?s)```py\n(.*?)```", (PROJECT / "docs/architecture.md").read_text(encoding="utf-8")
    )[1]
    (project / "workflow/study/figures/missed.py").write_text(sample, encoding="utf-8")
    done = run(built, project=project)
    jobs = re.findall(r"\] (.*)", done.stdout)
    assert "draw: figure_missed" in jobs
    assert {job.partition(":")[0] for job in jobs} == {"draw", "report", "all"}
    assert 'id="figure_missed"' in (built / "results/report.html").read_text()


def test_latex_compiles_and_text_stays_text(built, tmp_path):
    table = Display(["Name"], [[Text(name, bold=True)] for name in [*AWKWARD_NAMES, r"\input{x} 5% & #|"]])
    assert r"**\<script\>alert(1)\</script\>**" in markdown(table, "")
    assert r"\textbf{\$x\_1\$}" in latex(table, "")
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex")
    (tmp_path / "names.tex").write_text(latex(table, "~^"))
    for path in [tmp_path / "names.tex", *built.glob("results/tables/*.tex")]:
        shutil.copyfile(path, tmp_path / "table.tex")
        done = subprocess.run(
            ["pdflatex", "-halt-on-error", "table.tex"],
            cwd=tmp_path,
            capture_output=True,
            stdin=subprocess.DEVNULL,
            check=False,
        )
        assert done.returncode == 0, done.stdout
