"""A reading's recipe gives the same curves again, and its account names all that it loses or invents."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest
import yaml

from funbialign.cli import main, parser
from funbialign.data import read_curves
from funbialign.data.read.paths import reading_of
from funbialign.options import ReadOptions, declared
from study.loading import load_settings
from study.settings.datasets import reading_options
from tests.data.test_awkward_tables import DAYS, KINDS, TABLE, A, B, endings, has_the_values, text
from tests.data.test_questions import HOURLY, MONTHLY, ZONED
from tests.helpers import PROJECT

TEXTS = MONTHLY | HOURLY | ZONED | {kind: content for kind, (content, _) in KINDS.items()}


def check_the_recipe(path, capsys):
    """Follow the first advice, paste what is printed into a config, and read by that."""
    flags = []
    for _ in range(4):
        code, printed = main(["inspect", str(path), *flags]), "".join(capsys.readouterr())
        if not (advice := re.search(r"(?m)^Try: (.*)", printed)):
            break
        flags += shlex.split(advice[1], comments=True)
    if code:
        return
    config = yaml.safe_load(re.search(r"(?m)^datasets:\n(  .*\n)+", printed)[0])
    (name,) = config["datasets"]
    entry = load_settings([PROJECT / "config.yaml"], config)["datasets"][name]
    again, guessed = reading_of(entry["file"], reading_options(entry)), reading_with(path, flags)
    assert (again.curves.names, again.curves.channels) == (guessed.curves.names, guessed.curves.channels), (
        printed
    )
    for ours, theirs in zip(again.curves.times, guessed.curves.times, strict=True):
        assert ours.equals(theirs), printed
    for ours, theirs in zip(again.curves.values, guessed.curves.values, strict=True):
        np.testing.assert_array_equal(ours, theirs)
    # Nothing was left to guess, or the recipe would have grown.
    assert again.account.recipe == guessed.account.recipe, printed


def reading_with(path, flags):
    given = parser().parse_args(["inspect", str(path), *flags])
    return reading_of(path, {option.name: getattr(given, option.name) for option in declared(ReadOptions)})


@pytest.mark.parametrize("kind", TEXTS)
def test_the_recipe_of_each_kind_of_table(tmp_path, capsys, kind):
    (tmp_path / "data.txt").write_text(TEXTS[kind])
    check_the_recipe(tmp_path / "data.txt", capsys)


@pytest.mark.slow
@pytest.mark.parametrize("folder", ["files", "more-files", "lossy-files", "tidy-files"])
def test_the_recipe_of_every_reference_file(reference, capsys, folder):
    for name in pd.read_csv(reference / folder / "expected.csv").file:
        check_the_recipe(reference / folder / name, capsys)


def test_a_folders_recipe_holds_what_its_files_have_in_common(tmp_path, capsys):
    TABLE.to_csv(tmp_path / "a.csv", sep=";", decimal=",")
    (tmp_path / "b.csv").write_text("A title\n" + TABLE.to_csv(sep=";", decimal=","))
    recipe = reading_of(tmp_path, {}).account.recipe
    assert (recipe["decimal"], recipe["columns"]) == (",", ["a", "b"]) and "header" not in recipe
    check_the_recipe(tmp_path, capsys)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({}, None),
        ({"skip": "2-11"}, "line(s) 2-11 left out (skipped)"),
        ({"columns": "a"}, "'b' left out (not chosen)"),
        ({"end": "2001-01"}, "1,154 values outside the period left out"),
        ({"time_column": "none"}, "the times in 'date' lost"),
        ({"consecutive": True}, "2 holes in time closed, the longest of 4 months"),
        ({"bridge": 200}, "244 points invented by interpolation"),
        ({"resample": "6h"}, "3,636 points invented by interpolation"),
    ],
)
def test_the_account_is_said_each_time(tmp_path, caplog, options, said):
    TABLE.drop(DAYS[300:422]).to_csv(tmp_path / "a.csv")
    with caplog.at_level("INFO"):
        read_curves(tmp_path / "a.csv", **options)
    assert said in caplog.text if said else not reading_of(tmp_path / "a.csv", options).account.losses


def test_infinite_values_become_gaps_and_are_counted(tmp_path, caplog):
    TABLE.assign(a=np.r_[A[:5], np.inf, -np.inf, A[7:]]).to_csv(tmp_path / "a.csv")
    assert np.flatnonzero(np.isnan(read_curves(tmp_path / "a.csv").values[0])).tolist() == [5, 6]
    assert "2 infinite values read as missing" in caplog.text


HOURS = pd.date_range("2021-03-01", periods=730, freq="h")
CLOCK = [f"{hour}:00:00" for hour in range(24)]
LOSSY = {
    "a series id that holds the dates": (TABLE.rename_axis("Series ID").to_csv(), [A, B]),
    "a sensor that holds measurements": (text([["Sensor", "b"], *zip(A // 4, B, strict=True)]), [A // 4, B]),
    "a direction named like the day": (
        TABLE.assign(a=A // 2, b=B).rename(columns={"a": "DD"}).to_csv(),
        [A // 2, B],
    ),
    "starts and ends in four columns": (
        text(
            [
                ["from", "at", "to", "until", "a"],
                *(
                    (f"{t:%F}", f"{t:%T}", *f"{t + HOURS.freq:%F %T}".split(), a)
                    for t, a in zip(HOURS, A, strict=True)
                ),
            ]
        ),
        [A],
    ),
    "a counter that starts again": (
        text(
            [
                ["packet", "a", "time"],
                *((i % 16, a, HOURS[0] + pd.Timedelta(seconds=i // 3)) for i, a in enumerate(A)),
            ]
        ),
        [A],
    ),
    "a column of one code": (TABLE.assign(unused=-999.9).to_csv(), [A, B]),
    "a second table that goes on with the clock": (
        text(
            [["Time", "a"], *zip(CLOCK, A, strict=False), ["Second read", ""], *zip(CLOCK, B, strict=False)]
        ),
        [A[:24]],
    ),
    "a unit below the row of months": (
        text(
            [
                ["Goods", *DAYS[:40].strftime("%d %b %Y")],
                ["", "2010=100", *[""] * 39],
                ["x", *A[:40]],
                ["y", *B[:40]],
            ]
        ),
        [A[:40], B[:40]],
    ),
}


@pytest.mark.parametrize("kind", LOSSY)
def test_an_answer_keeps_the_data(tmp_path, kind):
    content, expected = LOSSY[kind]
    (tmp_path / "a.csv").write_text(content)
    assert any(has_the_values(curves, expected) for curves in endings(tmp_path / "a.csv", {}))


def test_a_dash_may_be_zero_unless_zeros_are_written(tmp_path):
    cells = np.where(np.arange(730) % 9 == 4, "-", (A - 50.005).round(3).astype(str))
    (tmp_path / "a.csv").write_text(text([["t", "a"], *enumerate(cells)]))
    (doubt,) = reading_of(tmp_path / "a.csv", {}).account.doubts
    assert [way.options for way in doubt.remedies] == [{"zero": ["-"]}, {"missing": ["-"]}]
    assert read_curves(tmp_path / "a.csv", zero="-").values[0][4] == 0
    (tmp_path / "a.csv").write_text(text([["t", "a"], *enumerate([*cells, 0])]))
    assert "zero" not in reading_of(tmp_path / "a.csv", {}).account.doubts[0].message
