"""The real workflow on a miniature config, in a folder with spaces."""

import hashlib
import re
import shutil
import subprocess

import pandas as pd
import pytest
import yaml
from study.typesetting import Cell, Display, latex, markdown

from funbialign import discover
from tests.helpers import AWKWARD_NAMES, PROJECT, planted, snakemake

CURVE = planted(6)[0].round(3)


def run(folder, *arguments, **changes):
    settings = yaml.safe_load((PROJECT / "tests/workflow/tiny.yaml").read_text())
    settings["datasets"]["mine"] = {"file": "my data.csv", "length": [20, 30], "min_occurrences": 4}
    for section, values in changes.items():
        settings[section] |= values
    (folder / "my config.yaml").write_text(yaml.safe_dump(settings))
    return snakemake(folder, *arguments, "--configfile", folder / "my config.yaml")


def planned(folder, **changes):
    done = run(folder, "--dry-run", **changes)
    assert done.returncode == 0, done.stdout
    return {rule: int(count) for rule, count in re.findall(r"(?m)^(\w+) +(\d+)$", done.stdout)}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a folder")
    pd.DataFrame({"=1+1": CURVE}).to_csv(folder / "my data.csv", index=False)
    done = run(folder)
    assert done.returncode == 0, done.stdout
    assert f"Look at:\n  {folder}/results/report.html" in done.stdout
    return folder


def test_the_numbers(built):
    grid = pd.read_csv(built / "results/tables/simulation_grid.csv")
    assert grid[["motif_set", "motif", "correct", "extra", "missed"]].to_numpy().tolist() == [
        [motif_set, motif, 6, 0, 0] for motif_set in (1, 2) for motif in (1, 2)
    ]
    for table, count in ("1", 12), ("2", 6):
        scores = pd.read_csv(built / f"results/tables/table_{table}.csv")
        assert (scores.method.nunique(), set(scores.correct), set(scores.extra)) == (2, {count}, {0})
    assert (
        pd.read_csv(built / "results/tables/table_shortlist.csv").query("ranking == 'Shortlist'").f1.min()
        == 1
    )
    motifs = pd.read_csv(built / "results/datasets/mine/motifs.csv").query("length == 30")
    assert motifs.fmsr.tolist() == pytest.approx(discover(CURVE, 30, 4).motifs.fmsr.tolist())


def test_the_report_holds_what_was_built_and_names_the_rest(built):
    page = (built / "results/report.html").read_text()
    assert page.count("data:image/png") == len(list(built.glob("results/figures/*.pdf"))) + 2 == 12
    assert re.search(r"Not built.*Figure 5, ", page)
    assert hashlib.sha256((built / "my data.csv").read_bytes()).hexdigest() in page


def test_only_what_depends_on_a_change_is_rerun(built):
    assert planned(built) == {}
    assert planned(built, simulation={"noise": [0.1, 1]})["discover"] == 1
    assert not {"discover", "embed", "probkma"} & set(planned(built, simulation={"min_occurrences": [5, 6]}))
    assert set(planned(built, datasets={"elnino": {"min_occurrences": 5}})) == {
        "motifs",
        "report",
        "all",
        "total",
    }


def test_a_url_is_fetched_only_when_the_run_starts(built, server):
    body = (built / "my data.csv").read_bytes()
    server.answers.append((200, body, None))
    entry = {
        "url": f"{server.url}/a%20b.csv",
        "sha256": hashlib.sha256(body).hexdigest(),
        "length": 30,
        "min_occurrences": 4,
    }
    assert run(built, "datasets", "--dry-run", datasets={"web": entry}).returncode == 0
    assert not server.requests
    assert run(built, "datasets", datasets={"web": entry}).returncode == 0
    assert pd.read_csv(built / "results/datasets/web/shortlist.csv").n_occurrences[0] == 6
    (fetched,) = built.glob("resources/urls/*.csv")
    assert run(built, fetched.relative_to(built), "--force", datasets={"web": entry}).returncode == 0
    assert len(server.requests) == 1


def test_bad_input_gives_a_message_and_no_traceback(built):
    (built / "bad.csv").write_text("t,v\n1,1\n1,2\n")
    for entry, message in (
        ({"lenght": 5}, "Did you mean 'length'"),
        ({"length": 5}, "bad.csv: curve 'v': the time 1"),
    ):
        done = run(built, "datasets", datasets={"bad": {"file": "bad.csv", "min_occurrences": 2} | entry})
        assert done.returncode == 1
        assert message in done.stdout
        assert "Traceback" not in done.stdout


def test_latex_compiles_and_text_stays_text(built, tmp_path):
    table = Display(["Name"], [[Cell(name, bold=True)] for name in [*AWKWARD_NAMES, r"\input{x} 5% & #|"]])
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
