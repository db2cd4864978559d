import gzip
import logging

import numpy as np
import pandas as pd
import pytest
import rdata

from funbialign import InputError
from funbialign.data import example_curves, read_curves

DAYS = pd.date_range("2020-01-01", periods=30, name="date")
CLEAN = pd.DataFrame(
    {"Côte d'Ivoire": np.arange(30) ** 2 * 2.25 - 50.5, "north": np.sin(np.arange(30)).round(4)}, DAYS
)
CLEAN.iloc[4, 1] = np.nan
TEXT = CLEAN.to_csv(lineterminator="\n")
LONG = CLEAN.reset_index().melt("date", var_name="curve")


def read(tmp_path, content, name="data.csv", **options):
    (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return read_curves(tmp_path / name, **options)


def assert_clean(curves):
    assert curves.names == tuple(CLEAN.columns)
    np.testing.assert_array_equal(np.hstack(curves.values), CLEAN)
    assert all(times.tolist() == DAYS.tolist() for times in curves.times)


FORMS = {
    "clean": TEXT,
    "tabs": CLEAN.to_csv(sep="\t"),
    "bom": TEXT.encode("utf-8-sig"),
    "utf16": TEXT.encode("utf-16"),
    "utf16 unmarked": TEXT.encode("utf-16-le"),
    "cp1252": TEXT.encode("cp1252"),
    "crlf": TEXT.replace("\n", "\r\n"),
    "decimal commas": CLEAN.to_csv(sep=";", decimal=","),
    "decimal commas between spaces": CLEAN.to_csv(sep=" ", decimal=",", na_rep="NA"),
    "quoted decimal commas": CLEAN.to_csv(decimal=","),
    "thousands": CLEAN.to_csv(float_format="{:,}".format),
    "negatives in brackets": CLEAN.to_csv(float_format=lambda x: f"({-x})" if x < 0 else str(x)),
    "declared delimiter": "sep=|\n" + CLEAN.to_csv(sep="|"),
    "titles": "Station log,,\n2020 season\n\n" + TEXT + "Source: a logger,,\n",
    "comments": '# made by "a logger, v2\n' + TEXT.replace("\n2020-01-09", "\n# restarted\n2020-01-09"),
    "commented header": "# " + TEXT,
    "units row": TEXT.replace("north\n", "north\n,°C,%\n"),
    "empty rows": TEXT.replace("\n2020-01-09", "\n\n,,\n2020-01-09"),
    "row numbers": CLEAN.reset_index().to_csv(),
    "row numbers of R": CLEAN.reset_index().set_axis(range(1, 31)).to_csv(index_label=False),
    "spaces": TEXT.replace(",", " , ").replace("date", "DATE"),
    "newest first": CLEAN[::-1].to_csv(),
    "shuffled": CLEAN.sample(frac=1, random_state=0).to_csv(),
    "year, month, day": CLEAN.assign(Year=2020, Month=1, Day=DAYS.day).to_csv(index=False),
    "excel day numbers": CLEAN.set_axis(pd.RangeIndex(43831, 43861, name="date")).to_csv(),
    "long": LONG.to_csv(index=False),
    "long, shuffled": LONG.sample(frac=1, random_state=0).to_csv(index=False),
    "long, a row missing": LONG.dropna().to_csv(index=False),
    "long, stray space": LONG.to_csv(index=False).replace("north", " north", 1),
    "rows": CLEAN.T.to_csv(),
    "rows, named": CLEAN.T.to_csv(index_label="region"),
    **{f"NA as {na}": CLEAN.to_csv(na_rep=na) for na in ("NA", "n/a", "NaN", "#N/A", "null", "-", ".")},
    **{
        f"dates as {form}": CLEAN.to_csv(date_format=form)
        for form in (
            "%d/%m/%Y",
            "%m/%d/%y",
            "%d.%m.%Y",
            "%Y/%m/%d",
            "%Y%m%d",
            "%d-%b-%Y",
            "%B %d, %Y",
            "%Y-%m-%dT%H:%M",
        )
    },
}


@pytest.mark.parametrize("form", FORMS)
def test_text_as_people_save_it(tmp_path, form):
    assert_clean(read(tmp_path, FORMS[form]))


def test_workbooks(tmp_path):
    with pd.ExcelWriter(tmp_path / "two.xlsx") as writer:
        pd.DataFrame([["Notes"]]).to_excel(writer, sheet_name="About")
        CLEAN.to_excel(writer, sheet_name="Data", startrow=2, startcol=1)
    assert_clean(read_curves(tmp_path / "two.xlsx", sheet="data"))
    with pytest.raises(InputError, match=r"(?s)several sheets.*\nTry: sheet='Data'   # 2 curves"):
        read_curves(tmp_path / "two.xlsx")


@pytest.mark.parametrize("table", [CLEAN, LONG, CLEAN.reset_index()])
def test_parquet(tmp_path, table):
    table.to_parquet(tmp_path / "data.parquet")
    assert_clean(read_curves(tmp_path / "data.parquet"))


def test_gzip(tmp_path):
    assert_clean(read(tmp_path, gzip.compress(TEXT.encode()), "data.csv.gz"))


def test_the_missing_value_of_r_becomes_a_plain_nan(tmp_path):
    values = np.array([1.0, 2, 0, 4, 3])
    values.view(np.uint64)[2] = 0x7FF00000000007A2
    rdata.write_rds(tmp_path / "data.rds", values)
    with np.errstate(invalid="raise"):
        assert np.isnan(read_curves(tmp_path / "data.rds").values[0] - 1).sum() == 1


@pytest.mark.parametrize("suffix", [".npy", ".rds", ".RData"])
def test_vectors_and_matrices(tmp_path, suffix):
    path = tmp_path / f"data{suffix}"
    save = {".npy": np.save, ".rds": rdata.write_rds, ".RData": lambda p, x: rdata.write_rda(p, {"x": x})}[
        suffix
    ]
    save(path, CLEAN.north.to_numpy())
    np.testing.assert_array_equal(read_curves(path).values[0][:, 0], CLEAN.north)
    save(path, CLEAN.to_numpy()[:, ::-1].T.copy())
    with pytest.raises(InputError, match="Try: layout"):
        read_curves(path)
    np.testing.assert_array_equal(np.hstack(read_curves(path, layout="rows").values)[:, ::-1], CLEAN)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("1.5\nNA\n-2\n4\n", {}),
        ("value\n1.5\n\n-2\n4\n", {}),
        ("Wert\n1,5\n#N/A\n-2\n4\n", {}),
        ("1,5\n-999\n-2\n4\n", {"decimal": ",", "missing": -999}),
        ('"","x"\n"1",1.5\n"2",NA\n"3",-2\n"4",4\n', {}),
        (",0\n1821,1.5\n1823,-2\n1824,4\n", {"time_column": "column 1"}),
        ("time,v\n,-\n1,1.5\n3,-2\n4,4\n", {}),
        ("time,T\n1,1.5\n3,-2\n4,4\n", {}),
        ("t  v\n0.1  1.5\n0.3  -2\n0.4  4\n0.5 NA\n", {"end": 0.45}),
    ],
)
def test_a_single_curve(tmp_path, text, options):
    (values,) = read(tmp_path, text, **options).values
    np.testing.assert_array_equal(values[:, 0], [1.5, np.nan, -2, 4])


@pytest.mark.parametrize(
    ("years", "first"),
    [
        (range(1, 61), 1901),
        (range(100), 1900),
        (range(1, 151), 1901),
        ([*range(40, 100), *range(21)], 1940),
        (range(5, 25), 2005),
    ],
)
def test_short_years_keep_their_order(tmp_path, caplog, years, first):
    rows = pd.MultiIndex.from_product([years, range(1, 13)], names=["year", "month"])
    values = np.sin(np.arange(len(rows))).round(4)
    curves = read(tmp_path, pd.Series(values, rows, name="v").to_csv())
    np.testing.assert_array_equal(curves.values[0][:, 0], values)
    assert f"the years are taken to be {first} to {first + len(years) - 1}" in caplog.text


@pytest.mark.parametrize("options", [{}, {"decimal": ","}])
def test_a_comma_that_the_names_lack_is_a_decimal_mark(tmp_path, options):
    curves = read(tmp_path, "time v\n0 50,13\n1 49,99\n2 51,5\n3 48,25\n", **options)
    assert curves.values[0][:, 0].tolist() == [50.13, 49.99, 51.5, 48.25]
    assert read(tmp_path, "month,v\nJan 2020,5\nFeb 2020,7\nMar 2020,4\n").values[0].sum() == 16


def test_a_comma_before_a_space_separates_cells_under_any_title(tmp_path):
    curves = read(tmp_path, "Station log\n" + "".join(f"{t}, {t * t % 7}\n" for t in range(20)))
    assert curves.values[0][:, 0].tolist() == [t * t % 7 for t in range(20)]


def test_a_code_for_missing_values_may_also_be_a_time(tmp_path):
    curves = read(tmp_path, "time,v\n98,1\n99,2\n100,99\n101,4\n", missing=99)
    np.testing.assert_array_equal(curves.values[0][:, 0], [1, 2, np.nan, 4])


def test_a_night_without_its_midnight_keeps_its_order(tmp_path):
    curves = read(tmp_path, "time,v\n21:00,5\n22:00,1\n23:00,4\n01:00,2\n02:00,8\n03:00,3\n")
    np.testing.assert_array_equal(curves.values[0][:, 0], [5, 1, 4, np.nan, 2, 8, 3])


@pytest.mark.parametrize(("step", "first"), [(5 / 1440, pd.Timestamp("2024-02-23")), (0.004, 45345)])
def test_timestamps_are_excel_days_if_they_step_like_a_clock(tmp_path, step, first):
    table = CLEAN.set_axis(pd.Index(45345 + step * np.arange(30), name="timestamp"))
    assert read(tmp_path, table.to_csv()).times[0][0] == first


def test_without_times_an_empty_row_is_a_gap(tmp_path):
    curves = read(tmp_path, "a,b\n3,1\n,\n1,5\n\n7,2\n")
    np.testing.assert_array_equal(curves.values[1][:, 0], [1, np.nan, 5, 2])


def test_a_name_that_begins_like_a_comment(tmp_path):
    text = "# a note\ncurve,time,value\n#3,1,5\n#3,2,6\nb,1,7\nb,2,8\n"
    assert read(tmp_path, text).names == ("#3", "b")


def test_options_select_columns_curves_and_a_period(tmp_path):
    for curves in read(tmp_path, TEXT, columns="NORTH"), read(tmp_path, FORMS["long"], curves=["north"]):
        assert curves.names == ("north",)
    assert read(tmp_path, TEXT, start="2020-01-10", end="2020-01").times[0].tolist() == DAYS[9:].tolist()
    together = read(tmp_path, TEXT, channels=True, unit="m")
    assert (len(together), together.channels, together.unit) == (1, tuple(CLEAN.columns), "m")


def test_options_settle_what_is_in_doubt(tmp_path):
    assert read(tmp_path, "d,v\n01/02/2020,1\n01/03/2020,2\n", date_format="%d/%m/%Y").times[0][1].month == 3
    assert read(tmp_path, "t;v\n1;1.234\n2;2.345\n", decimal=",").values[0][0] == 1234
    assert read(tmp_path, "a,b\n1,5\n4,6\n9,2\n", time_column="none").names == ("a", "b")
    assert read(tmp_path, "1:2\n3:4\n5:6\n", delimiter=":", header=1, time_column=1).names == ("2",)
    assert read(tmp_path, "t,Łódź\n1,1\n2,2\n".encode("cp1250"), encoding="cp1250").names == ("Łódź",)
    assert read(tmp_path, "k,t,v\n7,1,1\n7,2,2\n8,1,3\n8,2,4\n", curve_column="k").names == ("7", "8")
    assert len(read(tmp_path, "time,v\n0,0\n0.7,1\n2.9,2\n3,3\n", resample=1).values[0]) == 4


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("date,v\n", "no column of numbers"),
        ("date,v\n01/02/2020,1\n01/03/2020,2\n", "day or the month first.*\nTry: .*date_format"),
        ("date,v\nJan-50,1\nFeb-50,2\n", "century"),
        (TEXT + TEXT.splitlines()[-1], "2020-01-30 occurs more than once"),
        ("time,v\n0,0\n0.7,1\n2.9,2\n3,3\n", "unevenly spaced.*\nTry: "),
        ("t;v\n1;1.234\n2;2.345\n", "decimal mark.*\nTry: decimal"),
        ("1,5\n2,7\n", "one number or two"),
        ("a,b\n1,5\n4,6\n9,2\n", "in order.*\nTry: time_column"),
        (TEXT.replace("-48.25", "oops"), "line 3.*'oops' is not a number"),
        (TEXT.replace("2020-01-01", "-2020-01-01"), "line 2.*is not a time"),
        (TEXT.replace("2020-01-01", "soon"), "line 2.*'soon' is not a time"),
        (CLEAN.to_csv(na_rep="-999"), "-999 may stand for missing values.*\nTry: missing"),
        (TEXT.replace("-48.25", "-48,25"), "line 3 has more cells"),
        (TEXT.replace("-48.25", '"-48.25'), "line 3.*never closed"),
        (bytes(range(256)), "not text|binary"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(tmp_path, content, message):
    with pytest.raises(InputError, match=rf"(?s)data\.csv: .*{message}"):
        read(tmp_path, content)


@pytest.mark.parametrize("suffix", [".xlsx", ".parquet", ".npy", ".rds", ".RData", ".zip", ".gz"])
def test_damaged_files(tmp_path, suffix):
    with pytest.raises(InputError, match=f"data{suffix}: it"):
        read(tmp_path, "not what it says", f"data{suffix}")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"colums": "a"}, "Did you mean 'columns'"),
        ({"curves": "nort"}, "Did you mean 'north'"),
        ({"start": 2021}, "run from 2020-01-01"),
    ],
)
def test_wrong_options(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, TEXT, **options)


def test_it_says_what_it_understood_and_what_it_suspects(tmp_path, caplog):
    caplog.set_level(logging.INFO)
    read(tmp_path, TEXT)
    assert "2 curves, 60 points, from 2020-01-01 to 2020-01-30, step 1 day, 1 missing in 1 gap" in caplog.text
    assert "if they are the channels of one, add channels=True" in caplog.text
    assert_clean(read(tmp_path, TEXT + "Total,1,2\n"))
    assert "1 row with numbers left out, in line(s) 32" in caplog.text
    read(tmp_path, CLEAN.to_csv(na_rep="-999"), columns=list(CLEAN))
    assert "-999 lies far from all other values" in caplog.text


@pytest.mark.parametrize(("name", "points"), [("elnino", 732), ("co2", 2284), ("sunspots", 309)])
def test_examples(name, points):
    assert example_curves(name).values[0].shape == (points, 1)
