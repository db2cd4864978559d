"""The code samples in the manual of release b1cee0e still run. write_manual.py copied them.

Those that start the workflow are only planned here, since they take minutes. run_manual.py runs them.
"""

import contextlib
import re
import shlex
import shutil
import subprocess
import sys
from unittest.mock import Mock

import matplotlib
import pandas as pd
import pytest

from funbialign import match
from funbialign.cli import main
from tests.helpers import PROJECT, planted, run_workflow
from tests.release.write_files import FOLDER

pytestmark = pytest.mark.slow
SAMPLES = re.findall(r"(?ms)^--- (\S+) (\w+)\n(.*?)(?=^--- |\Z)", (FOLDER / "manual.txt").read_text("utf-8"))
# What the samples of YAML define.
DATASETS = ["my_data", "unseasonal", "sea", "eyes", "meter", "first", "second", "visits", "food"]
PAGES = [f"results/datasets/{name}/report.html" for name in DATASETS]
PAGES.append("results/experiments/best_length/report.html")


def samples_in(language):
    return [(page, code) for page, own, code in SAMPLES if own == language]


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    """A folder in which the samples of Python and the commands have run, and each page's variables."""
    folder, names = tmp_path_factory.mktemp("manual"), {}
    matplotlib.use("agg")
    with contextlib.chdir(folder):
        write_files_that_the_manual_assumes()
        for page, language, code in SAMPLES:
            if language == "python":
                exec(code, names.setdefault(page, {}))
            for command in re.findall(r"(?m)^funbialign (.*)", code):
                assert main(shlex.split(command, comments=True)) == 0, command
    return folder, names


def write_files_that_the_manual_assumes():
    table = pd.DataFrame({"Volume": planted(6)[0].round(3)})
    for name in "data.csv", "mine.csv":
        table.to_csv(name, index=False)
    times = pd.date_range("2024-01-01", periods=len(table), freq="h")
    meter = table.assign(Date=times.strftime("%d-%m-%Y"), Time=times.strftime("%H:%M"))
    meter.to_csv("meter.csv", sep=";", decimal=",", index=False)


def start_configs(folder, *arguments):
    """All samples of YAML as one config."""
    paths = [folder / f"sample_{number}.yaml" for number, _ in enumerate(samples_in("yaml"))]
    for path, (_, code) in zip(paths, samples_in("yaml"), strict=True):
        path.write_text(code, encoding="utf-8")
    done = run_workflow(folder, "mine", PAGES[-1], "--configfile", *paths, *arguments)
    assert done.returncode == 0, done.stdout
    return done.stdout


def start_module(folder, *arguments):
    snakefile = dict(samples_in("text"))["configuration.md"].replace("path/to/funbialign", str(PROJECT))
    (folder / "Snakefile").write_text(snakefile)
    command = [sys.executable, "-m", "snakemake", "--cores", "1", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_tutorials_find_what_they_did(followed):
    folder, names = followed
    assert (folder / "data_motifs/report.html").is_file()
    assert names["correcting.md"]["found"].motifs.n_occurrences.tolist() == [16, 8]
    assert names["panel.md"]["found"].motifs.query("beyond_chance").n_occurrences.tolist() == [36, 12]
    assert names["cycles.md"]["odd"].start_time.dt.month.tolist() == [1, 2]


def test_the_configs_are_planned(followed):
    plan = start_configs(followed[0], "--dry-run")
    assert [page for page in PAGES if page not in plan] == []


def test_another_workflow_plans_ours_as_a_module(followed, tmp_path):
    shutil.copy(followed[0] / "mine.csv", tmp_path)
    assert "results/datasets/mine/report.html" in start_module(tmp_path, "--dry-run")


def test_the_sample_sheet(tmp_path):
    (tmp_path / "samples.csv").write_text(dict(samples_in("text"))["data.md"])
    found = match([0, 4, 1], {name: [0, 4, 1, 1, 1] for name in ("P01_day1", "P01_day2", "P02_day1")})
    assert found.compare(tmp_path / "samples.csv", by="arm").contrast[0] == "treated minus control"


def test_a_figure_of_ones_own(tmp_path):
    ((_, code),) = samples_in("py")
    exec(code, names := {})
    (item,) = names["items"](Mock(table_file=lambda name: tmp_path / f"{name}.csv"))
    pd.DataFrame({"noise": [0.1, 1], "missed": [0, 2]}).to_csv(tmp_path / "simulation_grid.csv")
    figure = names["missed"](**item.inputs)
    assert [bar.get_height() for bar in figure.axes[0].patches] == [0, 2]
