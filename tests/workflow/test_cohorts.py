"""Sample sheets, groups, and motifs that one data set takes from another."""

import json
import re

import pandas as pd
import pytest

from funbialign import InputError, find_motifs
from study.loading import load_settings
from tests.helpers import PROJECT, write_cohort
from tests.search.test_examples import recording, table
from tests.workflow.runs import CASE_STUDIES, planned, run

pytestmark = pytest.mark.slow
ALONE = {"mine": None, "elnino": None}


def test_what_each_change_reruns(tmp_path):
    for seed, name in enumerate(["first", "second"]):
        write_cohort(tmp_path / name, 2 * seed)
    first, second = (
        {"file": name, "samples": f"{name}/arms.csv", "group": "arm"} for name in ("first", "second")
    )
    datasets = ALONE | {"first": first, "second": second | {"motifs_from": "first"}}
    done = run(tmp_path, "datasets", datasets=datasets)
    assert done.returncode == 0, done.stdout
    assert pd.read_csv(tmp_path / "results/datasets/second/groups.csv").p_value[0] < 0.05
    assert planned(tmp_path, "datasets", datasets=datasets) == {}

    sheet = tmp_path / "second/arms.csv"
    sheet.write_text(sheet.read_text().replace("S0,control", "S0,treated"))
    assert planned(tmp_path, "datasets", datasets=datasets) == {
        "samples": 1,
        "groups": 1,
        "dataset_report": 1,
    }
    pd.read_csv(tmp_path / "first/S0.csv")[:-9].to_csv(tmp_path / "first/S0.csv", index=False)
    rules = planned(tmp_path, "datasets", datasets=datasets)
    assert (rules["extract"], rules["motifs"], rules["groups"], rules["dataset_report"]) == (1, 2, 2, 2)

    sheet.write_text(sheet.read_text().replace("S0,", "S99,"))
    done = run(tmp_path, "datasets", datasets=datasets)
    assert done.returncode == 1 and "named 'S99'. There is no row for 'S0'" in done.stdout


def test_the_config_is_asked_for_the_subjects(tmp_path):
    write_cohort(tmp_path / "mice")
    sheet = pd.read_csv(tmp_path / "mice/arms.csv")
    sheet.assign(Mouse=sheet.index // 2, site=[1, 2, 3] * 4).to_csv(tmp_path / "mice/arms.csv", index=False)
    mice = {"file": "mice", "samples": "mice/arms.csv", "group": "arm"}
    done = run(tmp_path, "datasets", datasets=ALONE | {"mice": mice})
    assert done.returncode == 1 and 'Try: subject: "Mouse"' in done.stdout
    mice |= {"subject": "Mouse", "adjust": "site", "categories": "none"}
    done = run(tmp_path, "datasets", datasets=ALONE | {"mice": mice})
    assert done.returncode == 0, done.stdout
    assert "over 6 subjects" in pd.read_csv(tmp_path / "results/datasets/mice/groups.csv").summary[0]
    assert pd.read_csv(tmp_path / "results/datasets/mice/recovery.csv").query("motif == 1").recall.min() > 0.8


@pytest.mark.parametrize(
    ("a", "b", "message"),
    [
        ({"motifs_from": "b"}, {"motifs_from": "a"}, "a takes them from b takes them from a"),
        ({"motifs_from": "a"}, {}, "a takes them from a"),
        ({"motifs_from": "c"}, {}, "no data set 'c'"),
        ({"motifs_from": "b", "remove": "trend"}, {}, "Remove 'remove'"),
        ({"motifs_from": "b"}, {"length": [5, 9]}, "several lists"),
        ({"group": "arm"}, {}, "samples"),
        ({"samples": "s.csv", "adjust": ["age"]}, {}, "group"),
    ],
)
def test_mistakes_are_refused_before_any_job(a, b, message):
    with pytest.raises(InputError, match=f"datasets.a: .*{message}"):
        load_settings(
            [PROJECT / "config.yaml"], {"datasets": {"a": {"file": "a.csv"} | a, "b": {"file": "b.csv"} | b}}
        )


def test_the_trial(reference, tmp_path):
    trial = reference / "trial"
    first, second = (
        {"file": f"{trial}/{name}/glucose", "samples": f"{trial}/{name}/samples.csv", "group": "arm"}
        for name in ("first", "second")
    )
    done = run(
        tmp_path, "datasets", datasets=ALONE | {"first": first, "second": second | {"motifs_from": "first"}}
    )
    assert done.returncode == 0, done.stdout
    correlations = []
    for name in "first", "second":
        truth, folder = pd.read_csv(trial / name / "truth.csv"), tmp_path / "results/datasets" / name
        rows = pd.read_csv(folder / "shortlist_occurrences.csv")
        for motif, kind in (1, "meal"), (2, "dip"):
            true, listed = truth[truth.kind == kind], rows[rows.motif == motif]
            pairs = true.merge(listed, on="curve")
            hits = pairs[(pairs.start_x + pairs.stop_x - pairs.start_y - pairs.stop_y).abs() < 24]
            print(name, kind, len(hits), len(true), len(listed), hits.height.corr(hits.amplitude))
            assert 2 * len(hits) / (len(true) + len(listed)) >= 0.95
            correlations.append(hits.height.corr(hits.amplitude))
        meal, dip = pd.read_csv(folder / "groups.csv").p_value[:2]
        assert dip <= 0.01 < 0.05 < meal
    assert min(correlations[:3]) > 0.9 and correlations[3] > 0.85


def test_the_walkers(reference, tmp_path):
    walkers = {"file": f"{reference}/walkers/force", "samples": f"{reference}/walkers/samples.csv"}
    datasets = {
        "task": walkers | {"group": "task", "reference": "usual", "adjust": ["disease"]},
        "disease": walkers | {"group": "disease", "motifs_from": "task"},
    }
    done = run(tmp_path, "datasets", datasets=ALONE | datasets)
    assert done.returncode == 0, done.stdout
    task, disease = (
        pd.read_csv(tmp_path / f"results/datasets/{name}/groups.csv").iloc[0] for name in datasets
    )
    assert task.duration_contrast == "dual minus usual" and task.duration_p_adjusted < 0.05
    assert task.duration_difference == pytest.approx(0.042, abs=0.005)
    assert disease.p_value > 0.1


def test_the_food_prices_of_all_countries(reference, tmp_path):
    food = {"faostat": "CP", "item": "Food price inflation", "curves": "countries", "exclude": ["Somalia"]}
    food |= {"transform": "asinh", "lengths": [12, 48]}
    done = run(
        tmp_path,
        "mine",
        datasets=CASE_STUDIES | {"mine": None, "food": food},
        mirror=str(reference / "mirror"),
    )
    assert done.returncode == 0, done.stdout
    assert [path.name for path in (tmp_path / "results/datasets").iterdir()] == ["food"]
    counts = pd.read_csv(tmp_path / "results/datasets/food/by_time.csv").query("motif <= 3")
    peak = counts.loc[counts.n_curves.idxmax()]
    usual = counts[counts.motif == peak.motif].n_curves.median()
    assert "2008" <= peak.time < "2010" and peak.n_curves >= usual + 50 and peak.n_observed == 202
    record = json.loads((tmp_path / "results/provenance/datasets/food/work/curves.npz.json").read_text())
    assert record["reading"]["recipe"]["curves"] == ["countries"]
    page, methods = (
        (tmp_path / "results/datasets/food" / name).read_text() for name in ("report.html", "methods.md")
    )
    assert "curves: [&#34;countries&#34;]" in page and 'href="../../report.html"' not in page
    assert "FAO. FAOSTAT: Consumer Price Indices. Accessed on 20" in methods


def test_examples_name_the_motifs_and_editing_them_reruns_what_depends_on_them(tmp_path):
    curve, starts = recording("hump", "wave")
    pd.DataFrame({"value": curve}).to_csv(tmp_path / "curve.csv", index=False)
    table(("wave", starts["wave"][0])).to_csv(tmp_path / "examples.csv", index=False)
    find_motifs(curve, examples=table(("hump", starts["hump"][0]))).save(tmp_path / "saved.npz")
    datasets = ALONE | {
        "first": {"file": "curve.csv", "examples": "examples.csv", "export": ["audacity"]},
        "second": {"file": "curve.csv", "motifs_from": "first", "export": "bed"},
        "third": {"file": "curve.csv", "motifs_from": "saved.npz"},
    }
    done, results = run(tmp_path, "datasets", datasets=datasets), tmp_path / "results/datasets"
    assert done.returncode == 0, done.stdout
    assert (results / "first/audacity/value.txt").read_text().count("\twave\n") == 10
    assert (results / "second/bed/events.bed").read_text().count("\twave\n") == 10
    assert pd.read_csv(results / "third/shortlist.csv")["name"].tolist() == ["hump"]
    assert planned(tmp_path, "datasets", datasets=datasets) == {}

    table(("wave", 10**6)).to_csv(tmp_path / "examples.csv", index=False)
    assert planned(tmp_path, "datasets", datasets=datasets) == {"motifs": 2, "export": 2, "dataset_report": 2}
    done = run(tmp_path, "datasets", datasets=datasets)
    assert done.returncode == 1 and "examples.csv: line 2: 1000000 is no time of its curve" in done.stdout


def rerun_of(folder, name):
    page = (folder / f"results/datasets/{name}/report.html").read_text(encoding="utf-8")
    return "new.csv".join(json.loads(re.search(r'id="data">(.*?)</script>', page)[1])["rerun"][0])


def test_the_target_on_a_page_builds_its_data_set_and_says_what_changed(tmp_path):
    entry = {"example": "elnino", "export": "bed"}
    done = run(tmp_path, "dataset-elnino", datasets={"elnino": entry})
    assert done.returncode == 0 and "Since" not in done.stdout, done.stdout
    *remarks, command = rerun_of(tmp_path, "elnino").splitlines()
    assert "#   examples: new.csv" in remarks and command == "./run dataset-elnino"

    (tmp_path / "new.csv").write_text("name,start_time,end_time\nyear,1960-01-01,1960-12-01\n")
    done = run(tmp_path, "dataset-elnino", datasets={"elnino": entry | {"examples": "new.csv"}})
    assert "Since the earlier results of elnino: year: " in done.stdout
    assert done.stdout.rstrip().endswith("results/datasets/elnino/report.html")
    assert "\tyear\n" in (tmp_path / "results/datasets/elnino/bed/events.bed").read_text()
    assert planned(tmp_path, "dataset-elnino", datasets={"elnino": entry | {"examples": "new.csv"}}) == {}
    assert [path.name for path in (tmp_path / "results/datasets").iterdir()] == ["elnino"]


def test_examples_correct_known_motifs_and_both_files_are_watched(tmp_path):
    curve, starts = recording("hump", "wave")
    pd.DataFrame({"value": curve}).to_csv(tmp_path / "curve.csv", index=False)
    table(("wave", starts["wave"][0])).to_csv(tmp_path / "new.csv", index=False)
    find_motifs(curve, examples=table(("hump", starts["hump"][0]))).save(tmp_path / "saved.npz")
    datasets = {"later": {"file": "curve.csv", "motifs_from": "saved.npz", "examples": "new.csv"}}
    done = run(tmp_path, "dataset-later", datasets=datasets)
    assert done.returncode == 0, done.stdout
    assert pd.read_csv(tmp_path / "results/datasets/later/shortlist.csv")["name"].tolist() == ["hump", "wave"]
    find_motifs(curve, examples=table(("other", starts["hump"][0]))).save(tmp_path / "saved.npz")
    assert planned(tmp_path, "dataset-later", datasets=datasets) == {"motifs": 1, "dataset_report": 1}
