"""Tables of awkward kinds: each is read right, or draws a question that has the right answer."""

import numpy as np
import pandas as pd
import pytest

from funbialign import Curves, InputError
from funbialign.data.read.paths import reading_of
from tests.helpers import walk

POINTS = 730
A, B = ((walk(POINTS, seed) + 50).round(2) for seed in (0, 1))
DAYS = pd.date_range("2001-01-01", periods=POINTS, name="date")
TABLE = pd.DataFrame({"a": A, "b": B}, DAYS)
SERIES = TABLE.a


def text(rows):
    return "\n".join(",".join(map(str, row)) for row in rows) + "\n"


def wrapped(index, columns):
    return SERIES.groupby([*index, columns]).first().unstack().to_csv()


def with_events():
    events = pd.DataFrame({"b": 7.5, "source": "meter"}, DAYS[::50] + pd.Timedelta("5h"))
    return pd.concat([TABLE.assign(source="sensor"), events]).sort_index().to_csv()


def fixed_width():
    cells = [
        [f"{t:%Y%m%d}", f"{a:.2f}", f"{b:.2f}", "" if t.day == 3 else "x"] for t, a, b in TABLE.itertuples()
    ]
    return "\n".join("{:>8}{:>7}{:>7}{:>5}".format(*row) for row in [["date", "a", "b", "mark"], *cells])


KINDS = {
    "names in two rows": (
        text(
            [
                ["", "left", "", "right", ""],
                ["t", "x", "y", "x", "y"],
                *zip(range(POINTS), A, B, B, A, strict=True),
            ]
        ),
        [A, B, B, A],
    ),
    "a small table above": ("id,rate,gain\n4,100,2.5\n5,100,3.5\n\n" + TABLE.to_csv(), [A, B]),
    "settings at the right": (
        text(
            [
                ["date", "a", "", ""],
                *[[f"{t:%F}", a, *(["Gain", 2] if t == DAYS[1] else ["", ""])] for t, a in SERIES.items()],
            ]
        ),
        [A],
    ),
    "settings as first values": (text([[1.7e9, 1.7e9], [32, 32], *zip(A, B, strict=True)]), [A, B]),
    "rows of several types": (with_events(), [A, B]),
    "a column per day of the year": (wrapped([DAYS.year.rename("year")], DAYS.day_of_year), [A]),
    "a column per day of the month": (
        wrapped([DAYS.year.rename("year"), DAYS.month.rename("month")], DAYS.day),
        [A],
    ),
    "years first": (TABLE.set_axis(DAYS + pd.DateOffset(years=20)).to_csv(date_format="%y/%m/%d"), [A, B]),
    "milliseconds apart": (
        text(
            [
                ["time", "ms", "a"],
                *(
                    (f"2020-01-01 10:{i // 600:02}:{i // 10 % 60:02}", i % 10 * 100, a)
                    for i, a in enumerate(A)
                ),
            ]
        ),
        [A],
    ),
    "settings among words": ("wrist\n23-Jan-2018\n13:58\n4\nV66\nX\n7\nY\n" + text(zip(A)), [A]),
    "a repeated extreme": (
        TABLE.assign(b=np.where(DAYS.day == 9, 420, B)).to_csv(),
        [A, np.where(DAYS.day == 9, 420, B)],
    ),
    "a flag": (TABLE.assign(ok=(A > B).astype(int)).to_csv(), [A, B, A > B]),
    "a matrix by rows": (
        text(np.outer(np.random.default_rng(0).normal(size=30), A).round(3)),
        np.outer(np.random.default_rng(0).normal(size=30), A).round(3),
    ),
    "curves named in a column": (TABLE.melt(ignore_index=False).to_csv(), [A, B]),
    "a typical year": (
        text(
            [
                ["year", "month", "day", "a"],
                *((1990 + 7 * t.month % 11, t.month, t.day, a) for t, a in SERIES[:365].items()),
            ]
        ),
        [A[:365]],
    ),
    "a code of -1": (
        TABLE.assign(b=np.where(DAYS.year == 2001, -1, B)).to_csv(),
        [A, np.where(DAYS.year == 2001, np.nan, B)],
    ),
    "true zeros": (
        TABLE.assign(b=np.where(DAYS.year == 2001, 0, B + 500)).to_csv(),
        [A, np.where(DAYS.year == 2001, 0, B + 500)],
    ),
    "sensors with clocks of their own": (
        pd.concat(
            pd.DataFrame({"entity": name, "state": values}, DAYS + pd.Timedelta(milliseconds=late))
            for name, values, late in [("attic", A, 20), ("cellar", B, 700)]
        ).to_csv(),
        [A, B],
    ),
    "a state that changes once": (TABLE.assign(phase=["before"] * 300 + ["after"] * 430).to_csv(), [A, B]),
    "an id that comes and goes": (
        TABLE.assign(shift_id=np.where(DAYS.day % 7 < 3, "early", "late")).to_csv(),
        [A, B],
    ),
    "counts under the names": (
        text([["min", "a", "b"], ["", POINTS, POINTS], *zip(np.arange(POINTS) / 8, A, B, strict=True)]),
        [A, B],
    ),
    "a rate among whole numbers": (
        text([[1.7e9] * 2, [50] * 2, *zip(A.round(), B.round(), strict=True)]),
        [A.round(), B.round()],
    ),
    "a row of times, and a setting below": (
        text(
            [
                ["cycle", *range(1, 731)],
                ["Time [s]", *range(0, 7300, 10)],
                ["A1", *A],
                ["A2", *B],
                ["End:", "1.3.2023 16:14"],
            ]
        ),
        [A, B],
    ),
    "rows named after days": (
        text([["name", *range(1, 731)], ["day 1", *A.cumsum()], ["day 2", *B.cumsum()]]),
        [A.cumsum(), B.cumsum()],
    ),
    "codes of quality and source": (
        TABLE.assign(Q_a=9 * (DAYS.day == 5), source=np.where(DAYS.year == 2001, 77, 78)).to_csv(),
        [A, B, 9 * (DAYS.day == 5), np.where(DAYS.year == 2001, 77, 78)],
    ),
    "a column of nothing but a code": (
        TABLE.assign(b=np.where(DAYS.month == 9, 9999, B), unused=9999).to_csv(),
        [A, np.where(DAYS.month == 9, np.nan, B)],
    ),
    "a second table with a clock of its own": (
        text(
            [
                ["R.Time (min)", "a"],
                *zip(np.arange(POINTS) / 8, A, strict=True),
                ["[Pump]", ""],
                *zip(np.arange(300) / 4, B[:300], strict=True),
            ]
        ),
        [A],
    ),
    "a time for each column": (
        pd.DataFrame(
            {
                "ml": pd.Series(np.arange(POINTS) / 8),
                "a": A,
                "volume": pd.Series(np.arange(300) / 4),
                "b": pd.Series(B[:300]),
            }
        ).to_csv(index=False),
        [A],
    ),
    "a monitor within a site": (
        pd.concat(
            pd.DataFrame({"site": site, "monitor": number, "value": values}, DAYS)
            for site, number, values in [("east", 1, A), ("east", 2, B), ("west", 1, A + B)]
        ).to_csv(),
        [A, B, A + B],
    ),
    "fixed widths": (fixed_width(), [A, B]),
    "intervals": (
        text(("chr1", 10 * i - i % 2 * 5, 10 * i + 10 - (i + 1) % 2 * 5, a) for i, a in enumerate(A)),
        [A.repeat([1, 3] * 365)],
    ),
}


def endings(path, options, depth=3):
    """The curves that are read unasked, or to which each way through the questions leads."""
    try:
        return [reading_of(path, options).curves]
    except InputError as error:
        ways = error.remedies if depth else []
    return [end for way in ways for end in endings(path, options | way.options, depth - 1)]


def has_the_values(curves, expected):
    own = [column for values in curves.values for column in values.T]
    return len(own) == len(expected) and all(
        len(one) == len(other) and np.allclose(one, other, equal_nan=True)
        for one, other in zip(own, expected, strict=True)
    )


@pytest.mark.parametrize("kind", KINDS)
def test_it_is_read_right_or_an_answer_leads_there(tmp_path, kind):
    content, expected = KINDS[kind]
    (tmp_path / "a.csv").write_text(content)
    assert any(has_the_values(curves, expected) for curves in endings(tmp_path / "a.csv", {}))


def test_joined_names(tmp_path):
    (tmp_path / "a.csv").write_text(KINDS["names in two rows"][0])
    assert reading_of(tmp_path / "a.csv", {}).curves.names == ("left x", "left y", "right x", "right y")


@pytest.mark.parametrize(
    "heading",
    ["Interval=,1 s\nChannelTitle=,a,b\nBottomValue=,0,-20\n", "#YY,a,b\n#yr,m/s,hPa\n"],
    ids=["among settings", "above their units"],
)
def test_names_are_told_from_other_lines(tmp_path, heading):
    (tmp_path / "a.csv").write_text(heading + text(zip(range(1200, 1930), A, B, strict=True)))
    assert reading_of(tmp_path / "a.csv", {}).curves.names == ("a", "b")


@pytest.mark.parametrize("form", ["%Y%m%d:%H%M", "%d.%m.%Y 00:00 - %d.%m.%Y 23:59"])
def test_times_with_a_colon_and_intervals(tmp_path, form):
    (tmp_path / "a.csv").write_text(TABLE.to_csv(date_format=form))
    assert reading_of(tmp_path / "a.csv", {}).curves.times[0].equals(DAYS)


def test_several_values_to_a_line_may_be_wrapped(tmp_path):
    (tmp_path / "a.csv").write_text(text(A[:720].reshape(-1, 6)))
    assert any(has_the_values(curves, [A[:720]]) for curves in endings(tmp_path / "a.csv", {}))


def question(tmp_path, table, **options):
    table.to_csv(tmp_path / "a.csv", index=False)
    with pytest.raises(InputError) as asked:
        reading_of(tmp_path / "a.csv", options)
    return asked.value


def test_two_readings_that_fit_are_a_question_with_the_first_rows(tmp_path):
    table = pd.DataFrame({"cell": np.arange(720) // 24, "fov": np.arange(720) % 24, "v": A[:720]})
    asked = question(tmp_path, table)
    assert [way.options for way in asked.remedies] == [
        {"time_column": "cell", "curve_column": "fov"},
        {"time_column": "fov", "curve_column": "cell"},
    ]
    assert "24 curves" in asked.remedies[0].outcome and "30 curves" in asked.remedies[1].outcome
    assert f"cell fov     v\n       0   0 {A[0]}" in str(asked)


@pytest.mark.parametrize(
    ("columns", "answer"),
    [
        (
            {"cell": np.arange(720) // 5, "frame": np.arange(720) % 5},
            {"time_column": "frame", "curve_column": "cell"},
        ),
        ({"secs": np.cumsum(B[:720])}, {"time_column": "secs"}),
        (
            {"trial": np.arange(720) // 90, "ms": np.tile(np.cumsum(1 + 100 * B[:90] % 7), 8)},
            {"time_column": "ms", "curve_column": "trial"},
        ),
        ({"id": np.arange(720) // 90}, {"curve_column": "id"}),
    ],
)
def test_a_time_or_a_name_in_any_column_is_not_read_as_a_curve(tmp_path, columns, answer):
    asked = question(tmp_path, pd.DataFrame({"a": A[:720]} | columns))
    assert answer in [way.options for way in asked.remedies]


def test_dates_that_do_not_fit_do_not_give_way_to_a_counter(tmp_path):
    stamps = DAYS + pd.to_timedelta(np.random.default_rng(0).uniform(0, 20, POINTS).round(), "h")
    assert (
        "unevenly"
        in question(tmp_path, pd.DataFrame({"n": np.arange(POINTS) + 5, "at": stamps, "a": A})).cause
    )


def test_rows_are_not_merged_while_a_column_tells_them_apart(tmp_path):
    times = np.cumsum(np.random.default_rng(0).uniform(1, 3, 365)).round(2)
    table = pd.DataFrame({"time": np.tile(times, 2), "site": np.repeat([7, 9], 365), "a": A})
    asked = question(tmp_path, table)
    assert asked.remedies and all("2 curves" in way.outcome for way in asked.remedies)


def test_numbered_sites_are_not_taken_for_months_or_hours(tmp_path):
    table = pd.DataFrame({"year": 1950 + np.arange(720) // 12, "plot": 1 + np.arange(720) % 12, "a": A[:720]})
    outcomes = [way.outcome.split(",")[0] for way in question(tmp_path, table).remedies]
    assert outcomes == ["12 curves", "1 curve"]


def test_people_who_follow_each_other_are_not_strung_together(tmp_path):
    table = pd.DataFrame({"date": DAYS + pd.to_timedelta(np.arange(POINTS) // 73 * 9, "D"), "a": A})
    asked = question(tmp_path, table.assign(person=np.arange(POINTS) // 73))
    assert any("10 curves" in way.outcome for way in asked.remedies)


def test_no_column_is_dropped_for_its_name_and_a_frame_reads_as_its_file(tmp_path):
    table = TABLE.assign(
        meter=np.cumsum(A), flag=(A > B) * 1, lat=B / 2, id=A // 1, site=7, doy=DAYS.day_of_year
    )
    table.to_csv(tmp_path / "a.csv")
    reading = reading_of(tmp_path / "a.csv", {})
    assert reading.curves.names == Curves.of(table).names == ("a", "b", "meter", "flag", "lat", "id")
    assert set(reading.account.losses) == {
        "'site' left out (constant)",
        "'doy' left out (a counter)",
    }


def test_a_sampling_rate_times_rows_and_frames_but_replaces_no_times(tmp_path):
    TABLE.to_csv(tmp_path / "rows.csv", index=False)
    TABLE.set_axis(pd.RangeIndex(POINTS, name="frame")).to_csv(tmp_path / "frames.csv")
    read = [reading_of(tmp_path / name, {"sampling_rate": 50}).curves for name in ("rows.csv", "frames.csv")]
    for curves in *read, Curves.of([A, B], sampling_rate=50):
        assert (
            has_the_values(curves, [A, B])
            and curves.times[0][100] == 2
            and curves.times[0].name == "time (s)"
        )
    assert "times of its own" in question(tmp_path, TABLE.reset_index(), sampling_rate=50).cause


def test_an_unknown_spelling_of_times_blames_no_line(tmp_path):
    (tmp_path / "a.csv").write_text(TABLE.to_csv(date_format="%Y/%j/%H"))
    with pytest.raises(InputError, match=r"'2001/001/00' is not understood"):
        reading_of(tmp_path / "a.csv", {})


def test_a_column_in_order_is_a_question_in_a_short_table_too(tmp_path):
    asked = question(tmp_path, pd.DataFrame({"a": np.tile([3.5, 1.5], 6), "secs": np.sqrt(np.arange(12))}))
    assert {"time_column": "none"} in [way.options for way in asked.remedies]
    assert "'secs' is in order" in asked.cause


def test_a_month_of_days_with_short_years_needs_no_question(tmp_path):
    SERIES[:31].to_csv(tmp_path / "a.csv", date_format="%d.%m.%y")
    assert reading_of(tmp_path / "a.csv", {}).curves.times[0].equals(DAYS[:31])
