"""Every flag of release 0.1.0 does what the library does with the same setting."""

import pandas as pd
import pytest
import rdata

from funbialign import discover
from funbialign.cli import main
from funbialign.data import smooth
from tests.release.write_files import waves

SEARCH = "--length 8 --min-occurrences 3"
FRAME = pd.DataFrame({"x": waves(80), "y": 30 * waves(80, 2)})


def run(file, flags):
    out = file.parent / "out"
    assert main(["discover", str(file), "--out", str(out), *flags.split()]) == 0
    return out


def assert_holds(out, expected):
    pd.testing.assert_frame_equal(pd.read_csv(out / "motifs.csv"), expected.motifs, check_dtype=False)
    assert pd.read_csv(out / "occurrences.csv").start.tolist() == expected.occurrences.start.tolist()


@pytest.fixture
def table(tmp_path):
    FRAME.to_csv(tmp_path / "table.csv", index_label="time")
    return tmp_path / "table.csv"


@pytest.mark.parametrize(("flag", "shown"), [("--version", "funbialign "), ("--help", "discover")])
def test_flags_that_only_print(flag, shown, capsys):
    with pytest.raises(SystemExit) as stop:
        main([flag])
    assert stop.value.code == 0 and shown in capsys.readouterr().out


def test_searching(table):
    flags = "--channels --scale-channels --ignore-amplitude --representative elbow --threads 1"
    out = run(table, f"{SEARCH} {flags} --shortlist-size 1 --surrogates 2 --seed 5")
    options = {"scale_channels": True, "ignore_amplitude": True, "representative": "elbow"}
    assert_holds(out, discover([FRAME], 8, 3, **options))
    assert pd.read_csv(out / "shortlist.csv").p_value.between(0, 1).tolist() == [True]
    assert (out / "shortlist_occurrences.csv").is_file() and (out / "report.html").is_file()


def test_several_searches(table):
    motifs = pd.read_csv(run(table, "--length 8 10 --min-occurrences 3 4") / "motifs.csv")
    assert list(motifs)[:3] == ["length", "min_occurrences", "motif"]
    assert set(zip(motifs.length, motifs.min_occurrences, strict=True)) == {(8, 3), (8, 4), (10, 3), (10, 4)}


@pytest.mark.parametrize(
    ("method", "setting"), [("local_linear", "bandwidth"), ("binned", "bandwidth"), ("spline", "penalty")]
)
def test_smoothing(table, method, setting):
    out = run(table, f"{SEARCH} --smooth {method} --{setting} 2")
    assert_holds(out, discover(smooth(FRAME, method, **{setting: 2}), 8, 3))


def test_reading_text(tmp_path):
    days = pd.date_range("2020-01-01", periods=80).strftime("%d/%m/%Y")
    long = pd.concat([FRAME.assign(when=days, site=name) for name in "éb"], ignore_index=True)
    long.loc[30, "x"] = -77
    text = "Title\n" + long.to_csv(sep=";", decimal=",", index=False)
    (tmp_path / "long.txt").write_text(text, encoding="cp1250")
    flags = (
        "--layout long --time-column when --curve-column site --columns x --curves é --start 2020-01-03 "
        "--end 2020-03-10 --resample 1D --unit furlongs --header 2 --delimiter ; --decimal , "
        "--date-format %d/%m/%Y --missing -77 --encoding cp1250"
    )
    out = run(tmp_path / "long.txt", f"{SEARCH} {flags}")
    assert_holds(out, discover(FRAME.x.mask(FRAME.index == 30).interpolate()[2:70], 8, 3))
    assert "furlongs" in (out / "report.html").read_text(encoding="utf-8")


def test_choosing_a_sheet(tmp_path):
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        for name in FRAME:
            FRAME[name].to_excel(book, sheet_name=name, index=False)
    assert_holds(run(tmp_path / "book.xlsx", f"{SEARCH} --sheet y"), discover(FRAME.y, 8, 3))


def test_choosing_an_r_object(tmp_path):
    rdata.write_rda(tmp_path / "saved.RData", {name: FRAME[name].to_numpy() for name in FRAME})
    assert_holds(run(tmp_path / "saved.RData", f"{SEARCH} --variable y"), discover(FRAME.y, 8, 3))


def test_choosing_a_faostat_series(tmp_path):
    area = pd.DataFrame({"Area Code": 1, "Area": "Atlantis", "Year": range(1940, 2020)})
    series = [("Kelp", "Yield", FRAME.x), ("Kelp", "Price", FRAME.y), ("Salt", "Price", FRAME.x)]
    rows = pd.concat(area.assign(Item=item, Element=element, Value=v) for item, element, v in series)
    rows.to_csv(tmp_path / "fao.csv", index=False)
    assert_holds(run(tmp_path / "fao.csv", f"{SEARCH} --item Kelp --element Price"), discover(FRAME.y, 8, 3))
