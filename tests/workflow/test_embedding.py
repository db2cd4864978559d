"""The workflow inside another one, and in Snakemake's own report."""

import os
import re
import subprocess
import sys
import zipfile

import pandas as pd
import pytest

from tests.helpers import PROJECT
from tests.workflow.runs import CURVE, run

pytestmark = pytest.mark.slow
MODULE = f"""
module motifs:
    snakefile: "{PROJECT}/Snakefile"
    config: config["motifs"]
"""
PAGE = "results/datasets/mine/report.html"


def snakemake(folder, snakefile, *arguments):
    (folder / "Snakefile").write_text('configfile: "theirs.yaml"\n' + snakefile)
    (folder / "theirs.yaml").write_text("genome: hg38\nmotifs: {datasets: {mine: {file: mine.csv}}}")
    pd.DataFrame({"v": CURVE}).to_csv(folder / "mine.csv", index=False)
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    command = [sys.executable, "-m", "snakemake", *arguments, "--cores", "2", "--configfile", "theirs.yaml"]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_another_workflow_builds_a_data_sets_page(tmp_path):
    snakemake(tmp_path, MODULE + "use rule * from motifs", PAGE)
    assert pd.read_csv(tmp_path / "results/datasets/mine/shortlist.csv").n_occurrences[0] == 6
    assert [path.name for path in (tmp_path / "results/datasets").iterdir()] == ["mine"]


@pytest.mark.parametrize("renaming", [" exclude all", " as motifs_*"])
def test_its_own_first_rule_stays_the_default(tmp_path, renaming):
    theirs = f'rule all:\n    input: "{PAGE}"\n{MODULE}use rule * from motifs{renaming}'
    rules = re.findall(r"(?m)^(\w+) +\d+$", snakemake(tmp_path, theirs, "--dry-run"))
    expected = {"all", "extract", "prepare", "motifs", "dataset_report", "total"}
    assert {rule.removeprefix("motifs_") for rule in rules} == expected


def test_snakemakes_report_holds_the_results_with_their_captions(built):
    done = run(built, "--report", "all.zip")
    assert done.returncode == 0, done.stdout
    with zipfile.ZipFile(built / "all.zip") as archive:
        names = {name.rpartition("/")[2] for name in archive.namelist()}
        page = archive.read("all/report.html").decode()
    assert {"figure_1.png", "table_1.csv", "shortlist.csv", "shortlist.png"} <= names
    assert "An interactive page with the motifs" in page and "probKMA" in page
