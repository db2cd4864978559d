import numpy as np
import pandas as pd
import pytest

from funbialign import Curves, InputError
from funbialign.data.read.gridding import resampled


@pytest.mark.parametrize(
    "times",
    [
        pd.RangeIndex(0, 200, 5),
        pd.Index(np.arange(40) * 0.25),
        *(
            pd.date_range("2019-12-01", periods=40, freq=f)
            for f in ("250ms", "h", "D", "B", "W", "28D", "MS", "QS", "YS", "ME")
        ),
        pd.date_range("2020-03-28", periods=40, freq="h", tz="Europe/Oslo"),
        pd.timedelta_range(0, periods=40, freq="s"),
    ],
)
def test_missing_rows_become_gaps(times):
    curves = Curves.of(pd.Series(np.arange(40.0), times).drop(times[[7, 8, 30]]))
    assert curves.times[0].tolist() == times.tolist()
    assert np.flatnonzero(np.isnan(curves.values[0])).tolist() == [7, 8, 30]


def test_rounded_times_count_as_even():
    assert not np.isnan(Curves.of(pd.Series(1.0, (1950 + np.arange(600) / 12).round(2))).values[0]).any()


def test_a_stray_time_does_not_make_a_huge_grid():
    with pytest.raises(InputError, match="mistyped"):
        Curves.of(pd.Series(1.0, [1, 2, 3, 4, 10**12]))


def test_resampling_interpolates_but_does_not_bridge_long_gaps():
    times = np.array([0, 0.9, 2.2, 3, 4.1, 20, 21.2, 22])
    result = resampled(pd.Series(2 * times, times), 1)
    assert result.dropna().index.tolist() == [0, 1, 2, 3, 4, 20, 21, 22]
    np.testing.assert_allclose(result.dropna(), 2 * result.dropna().index)


def test_resampling_dates():
    times = pd.to_datetime(["2020-01-01 00:00", "2020-01-01 00:40", "2020-01-01 02:00"])
    assert resampled(pd.Series([0, 4, 12], times), "1h").tolist() == [0, 6, 12]
    with pytest.raises(InputError, match="frequency"):
        resampled(pd.Series([0, 4, 12], times), "often")
