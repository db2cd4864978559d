"""Whatever changes, what depends on it is rebuilt, and nothing else."""

import hashlib
import os
import re
import shutil
import tomllib
from pathlib import Path

import pandas as pd
import pytest

from study.jobs.digests import PACKAGES, PARTS, files_of
from tests.helpers import PROJECT, planted
from tests.workflow.runs import CASE_STUDIES, CURVE, copy_project, planned, run

pytestmark = pytest.mark.slow
DATASET_RULES = {"extract", "prepare", "forest", "motifs", "case_studies", "dataset_report"}


def test_a_change_of_settings(built):
    assert planned(built) == {}
    assert planned(built, simulation={"noise": [0.1, 1]})["grid_forests"] == 1
    assert not {"grid_forests", "simulate", "probkma"} & set(
        planned(built, simulation={"min_occurrences": [5, 6]})
    )
    assert set(planned(built, datasets={"elnino": {"shortlist_size": 5}})) == {
        "motifs",
        "dataset_report",
        "report",
    }


@pytest.mark.parametrize(
    ("file", "rerun", "kept"),
    [
        (
            "funbialign/paper/engine/search.py",
            {"forest", "grid_forests", "table"},
            {"simulate", "extract"},
        ),
        (
            "funbialign/plots/style.py",
            {"draw", "dataset_report"},
            {"forest", "grid_forests", "motifs", "table"},
        ),
        ("funbialign/search/run.py", {"motifs", "top_k", "table"}, {"simulate", "extract"}),
        ("workflow/study/figures/method.py", {"draw"}, {"grid_forests", "score_cell", "dataset_report"}),
        ("workflow/study/tables/top_k.py", {"table", "report"}, {"top_k", "baseline", "dataset_report"}),
    ],
)
def test_a_change_of_code(built, tmp_path, file, rerun, kept):
    project = copy_project(tmp_path / "project")
    dates = (project / file).stat()
    with (project / file).open("a") as source:
        source.write("EDITED = True\n")
    os.utime(project / file, ns=(dates.st_atime_ns, dates.st_mtime_ns))
    rules = set(planned(built, project=project))
    assert rerun <= rules
    assert not kept & rules


def test_simulations_neither_use_the_reader_nor_depend_on_it(built, tmp_path):
    project = copy_project(tmp_path / "project")
    for file in project.glob("funbialign/data/read/**/*.py"):
        file.write_text(file.read_text() + "EDITED = True\n")
    with (project / "funbialign/data/read/asking.py").open("a") as source:
        source.write("def read(*arguments): raise SystemExit('a simulation used the reader')\n")
    assert set(planned(built, project=project)) == {*DATASET_RULES, "report"}
    tried = {"method": ["rank_sum", "shortlist", "find_motifs"], "motif_sets": 1}
    changes = {"datasets": {"mine": None, "elnino": None}, "experiments": {"tried": tried}}
    done = run(built, "all", "experiments", "--forceall", project=project, **changes)
    assert done.returncode == 0, done.stdout


def test_every_rule_depends_on_its_own_script_and_pages_on_their_templates():
    rules = re.split(
        r"(?m)^rule ", "".join(path.read_text() for path in PROJECT.glob("workflow/rules/*.smk"))
    )[1:]
    assert len(rules) > 15
    for rule in rules:
        script = re.search(r"scripts/(\w+)\.py", rule)[1]
        assert script.startswith("download") or re.search(rf'code\(\s*"{script}"|REPORT_CODE', rule), script
    assert {"report.html", "style.css", "dataset.js"} <= {file.name for file in files_of("pages")}
    assert "paper_values.yaml" in {file.name for file in files_of("published")}
    assert "weights.json" in {file.name for file in files_of("search")}


def test_the_digests_know_every_folder_and_package():
    assert all(place.exists() for places in PARTS.values() for place in places)
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]
    needed = project["dependencies"] + project["optional-dependencies"]["recordings"]
    watched = " ".join(PACKAGES.values()).split()
    assert {re.match(r"[\w-]+", line)[0] for line in needed} <= {
        *watched,
        "llvmlite",
        "threadpoolctl",
        "tqdm",
    }


def test_data_count_by_content_not_by_date(built):
    data = built / "my data.csv"
    data.touch()
    assert planned(built) == {}
    pd.DataFrame({"other": planted(7)[0]}).to_csv(data, index=False)
    os.utime(data, (1e9, 1e9))
    assert run(built).returncode == 0
    assert (
        pd.read_csv(built / "results/datasets/mine/shortlist.csv").query("length == 30").n_occurrences.iloc[0]
        == 7
    )
    assert hashlib.sha256(data.read_bytes()).hexdigest() in (built / "results/report.html").read_text()
    assert planned(built) == {}


def test_a_folder_is_read_again_when_a_file_joins_it(built):
    (built / "ecg").mkdir()
    shutil.copy(built / "my data.csv", built / "ecg/a.csv")
    folder = {"datasets": {"mine": {"file": "ecg/*.csv"}}}
    assert run(built, "datasets", **folder).returncode == 0
    assert planned(built, "datasets", **folder) == {}
    pd.DataFrame({"v": planted(3, seed=1)[0]}).to_csv(built / "ecg/b.csv", index=False)
    assert run(built, "datasets", **folder).returncode == 0
    rows = pd.read_csv(built / "results/datasets/mine/shortlist_occurrences.csv").query("motif == 1")
    assert rows.curve.value_counts().to_dict() == {"a": 6, "b": 3}


def test_a_failed_job_is_not_hidden_by_older_results(built):
    (built / "my data.csv").write_text("t,v\n1,1\n1,2\n")
    for _ in range(2):
        done = run(built, "datasets")
        assert done.returncode == 1
        assert done.stdout.endswith("could not be built: mine (its earlier results are out of date).\n")


def test_without_snakemakes_memory_nothing_counts_as_current(built):
    everything = planned(built, "--forceall")
    shutil.rmtree(built / ".snakemake")
    assert planned(built) == everything
    assert planned(built, "paper", datasets=CASE_STUDIES)["forest"] == everything["forest"] + 3


def test_a_download_is_fetched_once_and_again_when_deleted(built, server):
    body = (built / "my data.csv").read_bytes()
    server.answers.append((200, body, None))
    checksum = hashlib.sha256(body).hexdigest()
    web = {"web": {"url": f"{server.url}/a%20b.csv", "sha256": checksum, "length": 30, "min_occurrences": 4}}
    assert planned(built, datasets=web) == {"report": 1}
    assert run(built, "datasets", datasets=web).returncode == 0
    assert pd.read_csv(built / "results/datasets/web/shortlist.csv").n_occurrences[0] == 6
    assert planned(built, "datasets", datasets=web) == {}
    (fetched,) = built.glob("resources/urls/*.csv")
    assert run(built, fetched.relative_to(built), "--force", datasets=web).returncode == 0
    assert len(server.requests) == 1
    fetched.unlink()
    assert set(planned(built, "datasets", datasets=web)) == {"download", "case_study", *DATASET_RULES} - {
        "case_studies"
    }


def test_a_rerun_keeps_a_copy_of_what_was_edited_and_leaves_nothing_of_earlier_runs(built):
    mine, entry = built / "results/datasets/mine", {"file": "my data.csv", "export": ["audacity", "bed"]}
    assert "was edited" not in run(built, "mine", datasets={"mine": entry}).stdout
    edited = [mine / "audacity/1_1.txt", mine / "audacity/added.txt", mine / "shortlist.csv"]
    for file in *edited, mine / ".partial-0123abcd.csv":
        file.write_text("my own row")
    pd.DataFrame({"other": CURVE[::-1]}).to_csv(built / "my data.csv", index=False)
    changed = {"mine": entry | {"export": ["audacity"]}}
    done = run(built, "mine", datasets=changed)
    assert done.returncode == 0, done.stdout
    copies = re.findall(r"Your version is kept as (.*)\.\n", done.stdout)
    assert [Path(copy).name for copy in copies] == [file.name for file in edited]
    assert [path.name for path in mine.glob("audacity/[!.]*")] == ["other.txt"]
    assert "results/datasets/mine/bed" in done.stdout.partition("`prune`")[2]
    assert run(built, "prune", datasets=changed).returncode == 0
    assert not [path for name in ("bed", ".partial-*", "motifs.csv") for path in mine.glob(name)]
    assert {(built / copy).read_text() for copy in copies} == {"my own row"}


def test_leftovers_are_named_and_only_they_are_pruned(built):
    results, smaller = built / "results", {"datasets": {"mine": None}, "probkma": {"settings": []}}
    pd.DataFrame(CURVE).to_csv(results / "datasets/mine/my notes.csv")
    (results / "tables/table_1.tex").write_text("edited by hand")
    before = set(results.rglob("*"))
    named = run(built, "datasets", **smaller).stdout.partition("`prune`")[2].split()
    assert {
        "results/datasets/mine",
        "results/figures/figure_probkma.png",
        "results/tables/table_1.csv",
    } < set(named)
    assert "Left over" not in run(built, "prune", **smaller).stdout
    removed = {path.relative_to(results).as_posix() for path in before - set(results.rglob("*"))}
    assert all(re.search("mine|probkma|scenario|table_1", path) for path in removed)
    assert [path.name for path in results.glob("datasets/mine/*")] == ["my notes.csv"]
    assert [path.name for path in results.glob("tables/table_1.*")] == ["table_1.tex"]
    assert set(planned(built, **smaller)) == {"table", "report"}
