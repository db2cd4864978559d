"""The command that a page shows, the stretches that it asks about, and what a rerun says has changed."""

import json
import re
import shlex
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from funbialign import Motifs, discover, find_motifs
from funbialign.api.checking import doubts
from funbialign.cli import main
from funbialign.data.read.folders import files_of
from funbialign.flags import parser
from funbialign.report.changes import changes_since
from tests.search.test_examples import recording, table

CURVE, STARTS = recording("hump", "wave")
HUMP, WAVE = ("hump", STARTS["hump"][0]), ("wave", STARTS["wave"][0])


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "v.csv", "-it's $v.csv":
        pd.DataFrame({"v": CURVE}).to_csv(name, index=False)
    table(HUMP).to_csv("hump.csv", index=False)


@pytest.fixture(scope="module")
def found():
    return find_motifs(CURVE, examples=table(HUMP, WAVE))


def shown(folder, examples):
    page = Path(folder, "report.html").read_text(encoding="utf-8")
    data = json.loads(re.search(r'id="data">(.*?)</script>', page)[1])
    return shlex.split(examples.join(data["rerun"][0]))[1:]


@pytest.mark.parametrize(
    "command",
    [
        "find v.csv --length-range 30 50 --min-occurrences 4 --shortlist-size 2 --surrogates 1 --seed 7",
        'find --missing=-x --missing 99 --examples hump.csv "./-it\'s \\$v.csv" --threads 1 --export bed',
        "match known.npz v.csv --tolerance 0",
    ],
)
def test_the_command_repeats_every_argument_but_the_examples(command, found):
    found.save("known.npz")
    given = [*shlex.split(command.replace("\\", "")), "--out", "my results"]
    assert main(given) == 0
    again = parser().parse_args(shown("my results", "new.csv"))
    assert vars(again) == vars(parser().parse_args(given)) | {"examples": Path("new.csv")}


def test_the_command_of_a_page_of_matches_corrects_the_known_motifs(found):
    found.save("known.npz")
    assert main(["match", "known.npz", "v.csv"]) == 0
    table(("ignore", STARTS["wave"][3])).to_csv("new.csv", index=False)
    assert main(shown("v_matches", "new.csv")) == 0
    again = Motifs.load("v_matches/motifs.npz")
    assert again.motifs["name"].tolist() == ["hump", "wave"]
    assert len(again.occurrences_of(1)) == 10
    assert (again.occurrences.start - STARTS["wave"][3]).abs().min() > 20


def test_earlier_downloads_among_the_data_are_not_curves():
    Path("data").mkdir()
    for name in "a.csv", "examples-0123abcd.csv", "examples-0123abcd (1).csv":
        Path("data", name).touch()
    assert files_of("data") == files_of("data/*.csv") == [Path("data/a.csv")]


def test_doubts_are_taken_or_not_and_at_most_fifty(found):
    rows = doubts(found)
    assert list(rows) == [*found.occurrences.columns[:6], "distance", "is_taken"]
    assert rows.groupby("motif").size().max() <= 50 and rows.is_taken.dtype == bool
    taken = rows.merge(found.occurrences, how="left", on=["motif", "start", "stop"], indicator=True)
    assert (taken["_merge"] == "both").tolist() == rows.is_taken.tolist()
    assert list(doubts(find_motifs(np.zeros(50)))) == list(doubts(discover(CURVE, 40, 9))) == list(rows)


def without_rows(found, rows, names):
    occurrences = found.occurrences.drop(index=rows, columns="name")
    motifs = found.motifs.assign(name=names, n_occurrences=occurrences.groupby("motif").size().to_numpy())
    return replace(found, motifs=motifs, occurrences=occurrences)


def test_motifs_are_paired_by_name_or_else_by_their_events(found):
    saved, later = Path("earlier.npz"), [(None, without_rows(found, [0], ["hump", "wave"]))]
    without_rows(found, [1, 2], np.nan).save(saved)
    lines, rows = changes_since(saved, later)
    assert lines == ["hump: 2 occurrences came and 1 went.", "wave: 0 occurrences came and 0 went."]
    assert rows[1].sort_values("start").kind.tolist() == ["went", "came", "came"]
    without_rows(found, [], ["wave", "hump"]).save(saved)
    assert changes_since(saved, later).lines[0] == "hump: 9 occurrences came and 10 went."
    assert changes_since(saved, later * 2).lines == []
    assert changes_since(saved, [(None, found.match(CURVE[::-1]))]).lines == []


def test_the_summary_says_what_changed_since_the_earlier_results(capsys):
    table(WAVE).to_csv("wave.csv", index=False)
    command = ["find", "v.csv", "--shortlist-size", "2"]
    assert main(command) == 0 and "Since" not in capsys.readouterr().out
    assert main([*command, "--examples", "wave.csv"]) == 0
    printed = capsys.readouterr().out
    assert "Since the earlier results in this folder:\n  wave: 0 occurrences came and 0 went.\n" in printed
    assert re.search(r"The earlier motif \d went, with 10 occurrences", printed)


def test_damaged_earlier_results_give_no_changes(found):
    found.save(saved := Path("earlier.npz"))
    saved.write_bytes(saved.read_bytes()[:1000])
    assert changes_since(saved, [(None, found)]).lines == []
