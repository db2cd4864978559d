"""Files as people publish them give their right reading, unasked or by the first answer to each question."""

import logging
import re
import shlex
from contextvars import copy_context

import numpy as np
import pandas as pd
import pytest
import yaml

import funbialign
from funbialign import Curves, InputError
from funbialign.cli import main
from funbialign.core.remedies import SPELLING, as_config_keys
from funbialign.data import read_curves
from tests.helpers import walk

VALUES = (walk(48) + 20).round(2)
MONTHS = pd.date_range("2001-01", periods=48, freq="MS")
HOURS = pd.date_range("2021-10-30", periods=48, freq="h")
NAMES = [f"{month:%b}" for month in MONTHS[:12]]


def follow(path, capsys, folder, *flags):
    """The tidy table after pasting the first line of advice up to twice, and all that was printed."""
    flags, printed, out = list(flags), "", folder / "tidy.csv"
    for _ in range(3):
        code = main(["inspect", str(path), "--out", str(out), *flags])
        text = "".join(capsys.readouterr())
        printed += text
        if not (advice := re.search(r"(?m)^Try: (.*)", text)):
            break
        flags += shlex.split(advice[1], comments=True)
    return pd.read_csv(out, dtype={"curve": str, "time": str}) if code == 0 else None, printed


def lines(form, times=MONTHS, header="", footer=""):
    rows = [
        form.format(t=t, v=v, i=i, w=2 * v, y=2001 + i / 12)
        for i, (t, v) in enumerate(zip(times, VALUES, strict=True))
    ]
    return "\n".join([*filter(None, [header]), *rows, *filter(None, [footer])]) + "\n"


def by_year(form, joint, header="", footer=""):
    rows = [
        form.format(2001 + i, joint.join(map(str, row)), row.mean())
        for i, row in enumerate(VALUES.reshape(4, 12))
    ]
    return "\n".join([header, *rows, footer])


def across(header, label, form):
    return f"{header},{','.join(form.format(t) for t in MONTHS)}\n{label},{','.join(map(str, VALUES))}\n"


ROME = HOURS.tz_localize("UTC").tz_convert("Europe/Rome")
MONTHLY = {
    "a row per year": by_year("{},{},{:.2f}", ",", f"Title\nYear,{','.join(NAMES)},J-D"),
    "numbered months": by_year("{};{}", ";", "Jahr;" + ";".join(map(str, range(1, 13)))),
    "no names, a mean, notes": by_year("{} {} {:.2f}", " ", "2001 2004", "-99.9\nMade up\nsee 2 notes"),
    "a second table": by_year("{} {}", " ", "YEAR " + " ".join(NAMES))
    + by_year("{} {}", " ", "\nSTANDARDISED"),
    "year and month": lines("{t:%Y},{t:%B},{v}", header="Year,Month,v"),
    "coded months": lines("X1,{t:%Y},M{t:%m},{v}", header="Series ID,Year,Period,Value"),
    "unnamed parts": lines("{t:%Y} {t.month} {y:.3f} {v}"),
    "parts beside dates": lines("{t:%Y-%m-%d},{t.year},{t.month},{t.quarter},{v}", header="d,a,b,c,v"),
    "settings": lines(
        '"{t:%Y %b}","{v}"', header='"Title","Herd"\n"Release date","1-2-2020"\n"Notes","Counted"'
    ),
    "offsets": lines("{t},{v}", MONTHS.tz_localize("Europe/Rome"), "month,v"),
    "short years": lines("{t:%y-%m},{v}", header="Month,v"),
    "day first": lines("{t:%d/%m/%Y},{v}", header="when,v"),
    "flags": lines("{t:%YM%m}\t{v} ", header="period\tv").replace(f"{VALUES[5]} ", f"{VALUES[5]} p"),
    "stars and remarks": lines("{t:%Y} {t:%m} {v}*", header="A site\nyyyy mm rain\n mm")[:-1]
    + " Provisional\n",
    "a legend": lines("{t:%Y-%m},{v}", header="Date,v", footer="\nLegend,\n:,no figure"),
    "a total": lines("{t:%Y-%m},{v}", header="Date,v", footer="Total,9"),
    "names again": lines("{t:%Y-%m},{v}", header="Date,v").replace("\n2003-01", "\nDate,v\n2003-01"),
    "place and quality": lines(
        "7,51.5,-0.1,24,{t:%Y%m},{v},1", header="station,lat,lon,elevation,date,v,qc_flag"
    ),
    "times across": "Source,Made up\n\n" + across("Name,Code,Lat,Long", "Aland,AA,1.5,2.5", "{:%Y-%m}"),
    "an id beside times": across("id", "17", "{:%Y-%m-%d}"),
    "seasons": "SEAS YR v\n"
    + "".join(
        f"{'DJFMAMJJASONDJ'[t.month - 1 :][:3]} {t.year} {v}\n" for t, v in zip(MONTHS, VALUES, strict=True)
    ),
    "no years": lines("{t.month},1,{v}", header="Month,Day,v"),
    "names in a comment": lines("260,{t:%Y%m%d},{v},7", header="TG = heat, in 0.1\n\n# STN,YYYYMMDD,TG,Q\n"),
    "a preamble": "# a\n" * 400 + "key: value\n" * 30 + lines("{t:%Y-%m},{v}", header="Date,v"),
}
HOURLY = {
    "a logger": lines(
        '"{t}",{i},{v}', HOURS, '"TOA5","x","y","1"\n"TIMESTAMP","RECORD","T"\n"TS","RN","degC"\n"","","Avg"'
    ),
    "date and clock": lines("{t:%d.%m.%Y};{t:%H:%M};{v}", HOURS, "Datum;Zeit;v"),
    "a clock with dots": lines("{t:%d/%m/%Y};{t:%H.%M.%S};{v}", HOURS, "Date;Time;v"),
    "date and hour": lines("{t:%Y-%m-%d},{t.hour},{v}", HOURS, "Date,Hour,v"),
    "a buoy": lines("{t:%Y %m %d %H %M} {v}", HOURS, "#YY MM DD hh mm WTMP\n#yr mo dy hr mn degC"),
    "day of year": lines("{t:%Y,%j,%H%M},{v}", HOURS, "year,doy,hhmm,v"),
    "unnamed, with both days": lines("{t:%Y %j %m %d %H} {v}", HOURS, "Hill\n1.5 2.5 300 m version 1 b"),
    "compact": lines("{t:%Y%m%d%H%M},{t:%Y%m%d%H}59,{v}", HOURS, "TIMESTAMP_START,TIMESTAMP_END,v"),
    "two clocks": lines("{t},{y},{v}", HOURS, "stamp,uptime,v"),
    "a row per day": "day,"
    + ",".join(f"{h}:00" for h in range(24))
    + "".join(f"\n{HOURS[24 * d]:%Y-%m-%d}," + ",".join(map(str, VALUES[24 * d :][:24])) for d in range(2)),
    "a repeated row": lines("{t},{v}", HOURS, "time,v", f"{HOURS[-1]},{VALUES[-1]}"),
    "midnight as 24:00": lines("{t:%Y-%m-%d %H:%M},{v}", HOURS, "time,v").replace("31 00:00", "30 24:00"),
}
ZONED = {
    "changing offsets": lines("{t},{v}", ROME, "time,v"),
    "an hour twice": lines("{t:%Y-%m-%d %H:%M},{v}", ROME, "time,v"),
}


@pytest.mark.parametrize("kind", [*MONTHLY, *HOURLY, *ZONED])
def test_each_kind_of_file_gives_the_one_curve(kind, tmp_path, capsys):
    (tmp_path / "data.txt").write_text((MONTHLY | HOURLY | ZONED)[kind])
    tidy, printed = follow(tmp_path / "data.txt", capsys, tmp_path)
    assert tidy is not None, printed
    assert tidy.value.tolist() == VALUES.tolist(), printed
    times = MONTHS if kind in MONTHLY else HOURS if kind in HOURLY else ROME
    assert tidy.time.tolist() == times.astype(str).str.replace(" ", "T").tolist()


@pytest.mark.parametrize("folder", ["files", "more-files", "lossy-files", "tidy-files"])
def test_every_reference_file(reference, tmp_path, capsys, folder):
    expected = pd.read_csv(reference / folder / "expected.csv", dtype={"first": str, "last": str})
    for name in "curves", "points":  # of two right numbers, the first
        expected[name] = pd.to_numeric(expected[name].astype(str).str.split().str[0], errors="coerce")
    # Its other right reading is one curve of days, with a gap on each 29 February.
    expected.loc[expected.file == "year_by_day.csv", ["curves", "points"]] = 1, 3653
    # Here the table's notes allow one of two tables or matrices, and leaving out a constant.
    for file, counts in {
        "two_reads_stacked.xlsx": (3, 144),
        "matrices_beside_facts.rda": (30, 1200),
        "constant_fraction.csv": (1, 120),
        # Columns of zeros and ones, and of likelihoods, are kept.
        "minus_one_and_flag.csv": (4, 1440),
        "status_among_unnamed_counts.txt": (8, 2400),
        "pose_names_in_three_rows.csv": (6, 1800),
    }.items():
        expected.loc[expected.file == file, ["curves", "points"]] = counts
    for row in expected.itertuples():
        tidy, printed = follow(reference / folder / row.file, capsys, tmp_path)
        if tidy is None:
            assert re.search("NEM12|as.data.frame|EPW", printed), printed
            continue
        assert pd.isna(row.curves) or tidy.curve.nunique() == row.curves, printed
        assert pd.isna(row.points) or len(tidy) == row.points, printed
        assert pd.isna(row.first) or tidy.time.iloc[0].startswith(row.first), printed
        times = tidy.time.map(lambda time: time if "-" in time else float(time))
        assert pd.isna(row.last) or str(times.max()).startswith(row.last), printed
        if missing := re.search(r"(\d+) (?:is|are) missing", str(row.also)):
            assert tidy.value.isna().sum() == int(missing[1]), printed
        for kind, words in {
            "minus200": "--missing -200",
            "mixed": "1 hour.*1 day",
            "scatter": "--bridge",
            "minus_one": "--missing -1",
            "sparse_column": r"Sensor \(mg/dL\)': 320 points.*no gaps",
            "true_zeros": r"(?s)^(?!.*Warning)",
        }.items():
            assert kind not in row.file or re.search(words, printed), printed


def read(tmp_path, text, **options):
    (tmp_path / "data.csv").write_text(text)
    return read_curves(tmp_path / "data.csv", **options)


def test_real_columns_stay(tmp_path):
    counts = np.random.default_rng(0).permutation(48)
    frame = pd.DataFrame(
        {"NO": counts, "x": VALUES, "min": counts % 9, "total": np.cumsum(counts), "date": MONTHS}
    )
    assert read(tmp_path, frame.to_csv(index=False)).names == ("NO", "x", "min", "total")
    assert len(read(tmp_path, MONTHLY["a row per year"], layout="columns")) == 13
    rows = read(tmp_path, MONTHLY["numbered months"], layout="rows")
    assert (rows.names, rows.values[0].shape) == (("2001", "2002", "2003", "2004"), (12, 1))


def test_names_come_from_as_many_columns_as_it_takes(tmp_path):
    parts = [
        pd.DataFrame({"land": land, "code": land[0], "sex": sex, "year": range(1950, 1998), "n": VALUES})
        for land in ("Aland", "Bland")
        for sex in "fm"
    ]
    assert read(tmp_path, pd.concat(parts).to_csv(index=False)).names == (
        "Aland, f",
        "Aland, m",
        "Bland, f",
        "Bland, m",
    )
    chicks = pd.DataFrame({"weight": VALUES, "Time": list(range(12)) * 4, "Chick": np.arange(48) // 12})
    assert len(read(tmp_path, chicks.assign(Diet=chicks.Chick // 2).to_csv(index=False))) == 4
    states = pd.DataFrame({"state": np.repeat(list("abab"), 12), "v": VALUES})
    assert read(tmp_path, states.to_csv(index=False), layout="columns").names == ("v",)


def test_the_general_ways_out(tmp_path):
    text = "junk,1\nt,v\n1,1\n2,4\n2,6\n9,9,9\n3,NA\n4,1\n5,3\n0,0\n"

    def values(**options):
        return read(tmp_path, text, skip=[1, "6", "10-"], **options).values[0].ravel().tolist()

    assert values(repeats="mean", bridge=1) == [1, 5, 3, 1, 3]
    assert values(repeats="last", consecutive=True) == [1, 6, 1, 3]
    assert values(repeats="first", resample=2, average=True) == [2.5, 1, 3]
    parts = read(
        tmp_path, lines("{t:%j},{v},{t:%Y}", header="b,v,a"), time_parts=["a", "b"], date_format="%Y %j"
    )
    assert parts.times[0].tolist() == MONTHS.tolist()
    assert (
        read(tmp_path, MONTHLY["offsets"], start="2002-01", end="2002-12").times[0].tolist()
        == MONTHS[12:24].tolist()
    )


def test_questions_is_checked_and_speaks_the_callers_language(tmp_path):
    text = lines("{t:%Y-%m},{v}", header="Date,v").replace(str(VALUES[7]), "it's -x")
    with pytest.raises(InputError) as python:
        read(tmp_path, text)
    in_workflow = copy_context()
    in_workflow.run(SPELLING.set, as_config_keys)
    with pytest.raises(InputError) as config:
        in_workflow.run(read, tmp_path, text)
    for line in re.findall("Try: (.*?)   #", str(python.value)):
        assert np.isnan(read(tmp_path, text, **eval(f"dict({line})")).values[0]).sum() == 1
    keys = yaml.safe_load("{" + re.search("Try: (.*?)   #", str(config.value))[1] + "}")
    assert keys == {"missing": ["it's -x"]}
    with pytest.raises(InputError, match="no column of numbers"):
        read(tmp_path, "a;b,c\nd;e,f\n")

    curves = pd.Series([*VALUES, 0], [*MONTHS, MONTHS[-1]])
    with pytest.raises(InputError, match=r"Pass funbialign\.Curves\.of\(curves, ") as wrapped:
        funbialign.discover(curves, 5, 2)
    advice = re.search("Try: (.*?)   #", str(wrapped.value))[1]
    assert len(eval(f"funbialign.Curves.of(curves, {advice})").values[0]) == 48


def test_warnings_carry_their_remedies(caplog):
    with caplog.at_level(logging.WARNING):
        Curves.of(np.where(np.arange(48) % 20, VALUES, -7777))
        Curves.of(pd.Series(VALUES, HOURS), resample="6h")
        Curves.of([pd.Series(VALUES, HOURS), pd.Series(VALUES, MONTHS)])
        funbialign.discover(np.where(np.arange(48) == 20, np.nan, VALUES), 5, 2)
    for advice in "missing=['-7777']", "average=True", "1 hour for '0', and 1 month", "Try: bridge=1":
        assert advice in caplog.text
    caplog.clear()
    Curves.of([np.maximum(VALUES, 19), np.zeros(48), np.arange(48) % 2])
    assert not caplog.records


def test_a_folder_or_pattern_gives_a_curve_per_file(tmp_path):
    for name in "p10.csv", "p2.csv", "README.md":
        (tmp_path / name).write_text(lines("{v}", header="lead"))
    assert read_curves(tmp_path).names == read_curves(tmp_path / "p*.csv").names == ("p2", "p10")
    (tmp_path / "p3.csv").write_text("")
    with pytest.raises(InputError, match=r"p3\.csv: it is empty"):
        read_curves(tmp_path)


def test_inspect_replaces_no_data(tmp_path, capsys):
    for name in "data.csv", "mine.csv":
        (tmp_path / name).write_text(HOURLY["a logger"])
    for name in "data.csv", "mine.csv":
        assert main(["inspect", str(tmp_path / "data.csv"), "--out", str(tmp_path / name)]) == 1
        assert (tmp_path / name).read_text() == HOURLY["a logger"]
    assert main(["inspect", str(tmp_path / "data.csv")]) == 0
    printed = capsys.readouterr().out
    for fact in (
        "lines 5 to 52, with names on line 2",
        "'RECORD' left out (a counter)",
        "step 1 hour",
        "in degC",
    ):
        assert fact in printed
