"""Times keep their meaning whichever library holds them, and across changes of the clocks."""

import numpy as np
import pandas as pd
import pytest

from funbialign import Curves
from funbialign.data import read_curves, remove

HOURS = pd.date_range("2024-03-25", periods=24 * 14, freq="h", tz="Europe/Rome", name="time").delete(30)
DAYS = pd.bdate_range("2024-01-01", periods=40, name="time")
MONTHS = pd.date_range("2001-01", periods=60, freq="MS", name="time").delete(7)


def in_every_form(frame, folder):
    frame.to_parquet(folder / "frame.parquet")
    indexed = frame.set_index("time")
    panel = frame.assign(site="x").set_index(["site", "time"])
    return [
        *map(Curves.of, [frame, indexed, indexed.x, {"x": indexed}, panel]),
        read_curves(folder / "frame.parquet"),
    ]


@pytest.mark.parametrize(
    ("times", "kind"),
    [(HOURS, None), (DAYS, None), (MONTHS, None), (MONTHS, "date32[pyarrow]"), (HOURS - HOURS[0], None)],
)
def test_times_that_arrow_holds(times, kind, tmp_path):
    frame = pd.DataFrame({"time": times, "x": np.sin(np.arange(len(times)))})
    expected, arrow = Curves.of(frame), frame.convert_dtypes(dtype_backend="pyarrow")
    for curves in in_every_form(arrow.astype({"time": kind}) if kind else arrow, tmp_path):
        assert curves.describe() == expected.describe()
        assert curves.times[0].tolist() == expected.times[0].tolist()
        assert str(getattr(curves.times[0], "tz", None)) == str(getattr(times, "tz", None))
        np.testing.assert_allclose(remove(curves, "trend").values[0], remove(expected, "trend").values[0])


@pytest.mark.parametrize("step", ["D", "B", "W", "12h", "3h"])
@pytest.mark.parametrize("start", ["2024-03-04", "2024-10-01"])
def test_missing_times_are_filled_in_by_the_local_clock(start, step):
    local = pd.date_range(start, periods=260, freq=step).tz_localize("Europe/Rome")
    change = int(np.flatnonzero(np.diff([time.utcoffset() for time in local]))[0])
    curves = Curves.of(pd.Series(1.0, local.delete(range(change - 1, change + 3))))
    assert curves.times[0].tolist() == local.tolist()


@pytest.mark.parametrize("step", ["h", "6h", "24h"])
def test_times_that_are_even_in_utc_stay_so(step):
    even = pd.date_range("2024-03-30", periods=60, freq=step, tz="UTC").tz_convert("Europe/Rome")
    assert Curves.of(pd.Series(1.0, even.delete([27, 28]))).times[0].tolist() == even.tolist()
