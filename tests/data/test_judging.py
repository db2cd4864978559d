"""Tables of awkward kinds: all advice leads to the right curves, and a doubtful reading says so."""

import numpy as np
import pandas as pd
import pytest

from funbialign import InputError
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
    "a flag": (TABLE.assign(ok=(A > B).astype(int)).to_csv(), [A, B]),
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
        [A, B],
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


def endings(path, options):
    """The curves to which each way through the advice leads."""
    try:
        reading = reading_of(path, options)
        ways = [way for doubt in reading.doubts for way in doubt.remedies]
    except InputError as error:
        ways = error.remedies
        assert ways, error
    return [end for way in ways for end in endings(path, options | way.options)] or [reading.curves]


@pytest.mark.parametrize("kind", KINDS)
def test_all_advice_leads_to_the_right_curves(tmp_path, kind):
    content, expected = KINDS[kind]
    (tmp_path / "a.csv").write_text(content)
    for curves in endings(tmp_path / "a.csv", {}):
        np.testing.assert_allclose(np.hstack(curves.values).T, expected)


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


def test_several_values_to_a_line_are_not_advised_as_columns(tmp_path):
    values = (100 * np.sin(np.arange(720) / 5) + A[:720]).round(2)
    (tmp_path / "a.csv").write_text(text(values.reshape(-1, 6)))
    with pytest.raises(InputError, match="as in the layout 'wrapped'") as refusal:
        reading_of(tmp_path / "a.csv", {})
    assert not refusal.value.remedies
    np.testing.assert_allclose(
        reading_of(tmp_path / "a.csv", {"layout": "wrapped"}).curves.values[0][:, 0], values
    )


def test_the_time_of_a_measurement_is_preferred_to_that_of_its_record(tmp_path):
    table = TABLE.reset_index().set_axis((DAYS + pd.Timedelta("30h")).rename("created"))
    (tmp_path / "a.csv").write_text(table.to_csv())
    assert reading_of(tmp_path / "a.csv", {}).curves.times[0].equals(DAYS)


def test_no_counter_is_advised_in_a_long_table(tmp_path):
    long = TABLE.melt(ignore_index=False, value_name="speed").assign(
        event=np.arange(1460) * 3 + np.repeat([0, 70], 730)
    )
    (tmp_path / "a.csv").write_text(long.to_csv())
    assert "counts in even steps" in reading_of(tmp_path / "a.csv", {"columns": ["event"]}).doubts[0].message


def test_an_unknown_spelling_of_times_blames_no_line(tmp_path):
    (tmp_path / "a.csv").write_text(TABLE.to_csv(date_format="%Y/%j/%H"))
    with pytest.raises(InputError, match=r"times written like '200./\d+/00' are not understood"):
        reading_of(tmp_path / "a.csv", {})


@pytest.mark.parametrize(
    ("kind", "options", "sign"),
    [
        ("a matrix by rows", {"layout": "columns"}, "from curve to curve"),
        ("a column per day of the year", {"layout": "columns"}, "365 curves of at most 2 points"),
        ("milliseconds apart", {"time_column": "none", "columns": ["a", "ms"]}, "'ms' counts in even steps"),
        ("a typical year", {}, "the time runs backwards and leaps"),
        ("curves named in a column", {"layout": "columns", "repeats": "mean"}, "the time starts again"),
    ],
)
def test_a_doubtful_reading_draws_a_warning(tmp_path, kind, options, sign):
    (tmp_path / "a.csv").write_text(KINDS[kind][0])
    assert sign in reading_of(tmp_path / "a.csv", options).doubts[0].message


def test_without_a_sound_reading_it_says_what_was_seen(tmp_path):
    (tmp_path / "a.csv").write_text(
        text([["t", "v"], *((i, "oops" if i == 3 else 2 * i) for i in range(50))])
    )
    with pytest.raises(InputError, match=r"(?s)line 5.*counts in even steps.*pandas.read_csv") as refusal:
        reading_of(tmp_path / "a.csv", {})
    assert not refusal.value.remedies


def test_advice_on_a_large_file_comes_from_its_first_part_unless_the_fault_is_later(tmp_path):
    rows = [[i, value] for i, value in enumerate(walk(50_000).round(2))]
    for line, is_sampled in (9, True), (45_000, False):
        (tmp_path / "a.csv").write_text(text([["t", "v"], *rows[:line], [line, "oops"], *rows[line + 1 :]]))
        with pytest.raises(InputError) as refusal:
            reading_of(tmp_path / "a.csv", {})
        options, outcome = refusal.value.remedies[0]
        assert options == {"missing": ["oops"]} and ("first part" in outcome) == is_sampled
