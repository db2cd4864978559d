"""Python's objects, and those that R and MATLAB save."""

import struct
import zipfile
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import rdata
import xarray as xr
from rdata.conversion import convert_python_to_r_data, convert_python_to_r_object
from rdata.conversion.to_r import build_r_list
from rdata.unparser import unparse_file
from scipy.io import savemat

from funbialign import Curves, InputError
from funbialign.data import read_curves
from tests.helpers import walk

DAYS = pd.date_range("2020-01-01", periods=30)
WIDE = pd.DataFrame({"a": walk(30), "b": walk(30, 1)}, DAYS)
PANEL = WIDE.T.stack()


@pytest.mark.parametrize(
    "data",
    [
        WIDE.rename_axis("date").reset_index(),
        WIDE.assign(month=DAYS.day, note="x"),
        WIDE.set_axis(DAYS.strftime("%d/%m/%Y")).sample(frac=1, random_state=0),
        {name: column.set_axis(DAYS.astype(str))[::-1] for name, column in WIDE.items()},
        WIDE.T,
        PANEL,
        PANEL.swaplevel().to_frame("v"),
        PANEL.rename_axis(["site", "day"]).reset_index(name="v"),
        xr.DataArray(WIDE, dims=["when", "site"]),
        xr.DataArray(WIDE.T, dims=["site", "when"]),
        WIDE.to_xarray(),
        pa.table(WIDE.rename_axis("date").reset_index()),
    ],
)
def test_each_form_gives_the_same_curves(data):
    curves = Curves.of(data)
    assert curves.names == ("a", "b")
    np.testing.assert_array_equal(np.hstack(curves.values), WIDE)
    assert all(times.tolist() == DAYS.tolist() for times in curves.times)


def test_a_column_of_times_is_no_curve_or_channel():
    frame = WIDE.assign(time=np.arange(30) / 4).reset_index(drop=True).drop(7)
    assert Curves.of(frame).names == Curves.of([frame]).channels == ("a", "b")
    assert np.flatnonzero(np.isnan(Curves.of(frame).values[0])).tolist() == [7]
    assert Curves.of(frame, time_column="none", columns=["time"]).names == ("time",)


def test_curves_with_and_without_a_zone():
    both = [WIDE.a, WIDE.b.tz_localize("Europe/Rome")]
    with pytest.raises(InputError, match="Try: timezone='Europe/Rome'"):
        Curves.of(both)
    assert Curves.of(both, timezone="Europe/Rome").times[0].equals(both[1].index)


def test_three_axes():
    block = np.random.default_rng(0).normal(size=(4, 30, 2))
    functional = SimpleNamespace(
        to_grid=None, dim_domain=1, data_matrix=block, grid_points=[np.arange(30) / 2],
        sample_names=[None] * 4, coordinate_names=["x", "y"], argument_names=["t"],
    )  # fmt: skip
    named = xr.DataArray(block, dims=["trial", "time", "channel"]).transpose("channel", "trial", "time")
    for data in block, block.transpose(0, 2, 1), named, functional:
        np.testing.assert_array_equal(Curves.of(data).values, block)
    with pytest.raises(InputError, match="which axis is the time"):
        Curves.of(block[:, :3])


def r_object(values, **attributes):
    made = convert_python_to_r_object(values)
    parts = {
        name: x if hasattr(x, "info") else convert_python_to_r_object(x) for name, x in attributes.items()
    }
    made.attributes = build_r_list([(convert_symbol(name.rstrip("_")), part) for name, part in parts.items()])
    made.info.attributes, made.info.object = True, "class_" in attributes
    return made


def convert_symbol(name):
    return rdata.conversion.to_r.ConverterFromPythonToR().convert_to_r_sym(name)


def read_r(tmp_path, made):
    data = convert_python_to_r_data(1.0)
    data.object = made
    unparse_file(tmp_path / "x.rds", data)
    return read_curves(tmp_path / "x.rds")


def test_r_series_keep_their_times(tmp_path):
    values, rome = WIDE.a.to_numpy(), DAYS.tz_localize("Europe/Rome")
    days = r_object((DAYS - pd.Timestamp(0)).days.to_numpy(float), class_="Date")
    months = r_object(2020 + np.arange(30) / 12, class_="yearmon")
    seconds = r_object(rome.as_unit("s").asi8.astype(float), tzone="Europe/Rome", tclass="POSIXct")
    for index, classes, times in [
        (days, ["zoo"], DAYS),
        (months, ["zoo"], pd.date_range("2020", periods=30, freq="MS")),
        (seconds, ["xts", "zoo"], rome),
    ]:
        curves = read_r(tmp_path, r_object(values, index=index, class_=np.array(classes)))
        assert list(map(str, curves.times[0])) == list(map(str, times))
        np.testing.assert_array_equal(curves.values[0][:, 0], values)
    longs = read_r(tmp_path, r_object(np.array([5, -(2**63), 2**40]).view(float), class_="integer64"))
    np.testing.assert_array_equal(longs.values[0][:, 0], [5, np.nan, 2**40])


def test_lists_of_curves_in_r_and_matlab(tmp_path):
    curves = {"c1": walk(20), "c2": walk(31, 1)}
    rdata.write_rda(tmp_path / "x.RData", {"fit": {"curves": curves, "k": 2, "title": "x"}})
    savemat(tmp_path / "cells.mat", {"curves": np.array(list(curves.values()), object), "rate": 100})
    for name in "x.RData", "cells.mat":
        assert [v[:, 0].tolist() for v in read_curves(tmp_path / name).values] == [
            c.tolist() for c in curves.values()
        ]
    savemat(tmp_path / "timed.mat", {"t": np.arange(20) / 2, "y": curves["c1"]})
    timed = read_curves(tmp_path / "timed.mat")
    assert (timed.names, timed.times[0][-1]) == (("y",), 9.5)
    savemat(tmp_path / "two.mat", curves)
    with pytest.raises(InputError, match="Try: variable='c1'"):
        read_curves(tmp_path / "two.mat")


def test_a_table_in_an_older_matlab_file_is_passed_over(tmp_path):
    def element(kind, data):
        return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)

    savemat(path := tmp_path / "a.mat", {"v": walk(30)})
    opaque = element(6, struct.pack("<II", 17, 0)) + b"".join(
        element(1, x) for x in (b"T", b"MCOS", b"table")
    )
    path.write_bytes(path.read_bytes() + element(14, opaque + element(14, b"")))
    np.testing.assert_array_equal(read_curves(path).values[0][:, 0], walk(30))


def test_options_hold_for_columns_without_names():
    table = pd.DataFrame(np.column_stack([np.arange(30) / 2, WIDE]))
    timed = Curves.of(table, time_column="0")
    assert timed.names == (1, 2) and timed.times[0][-1] == 14.5
    np.testing.assert_array_equal(np.hstack(Curves.of(table, columns=["2"]).values)[:, 0], WIDE.b)


def test_a_dict_of_series_may_be_channels():
    curves = Curves.of({"a": WIDE.a, "b": WIDE.b}, channels=True)
    assert curves.channels == ("a", "b")
    np.testing.assert_array_equal(curves.values, [WIDE])
    with pytest.raises(InputError, match="must have the same times"):
        Curves.of({"a": WIDE.a, "b": WIDE.b[1:]}, channels=True)


def test_start_and_end_of_durations_are_seconds():
    series = pd.Series(walk(30), pd.timedelta_range(0, periods=30, freq="s"))
    np.testing.assert_array_equal(Curves.of(series, start=5, end=9).values[0][:, 0], series.iloc[5:10])


def test_merging_repeats_drops_no_row_that_lacks_a_time():
    with pytest.raises(InputError, match="some values have no time"):
        Curves.of(pd.Series([1, 2, 3, 4, 5], [0.0, 1, 1, np.nan, 2]), repeats="mean")


def test_an_empty_curve_may_have_a_time_zone():
    assert len(Curves.of({"a": WIDE.a, "b": WIDE.b[:0]}, timezone="UTC").values[1]) == 0


def test_a_variable_of_the_one_file_in_an_archive(tmp_path):
    savemat(tmp_path / "data.mat", {"c1": walk(30), "c2": walk(40)})
    with zipfile.ZipFile(tmp_path / "data.zip", "w") as archive:
        archive.write(tmp_path / "data.mat", "data.mat")
    np.testing.assert_array_equal(read_curves(tmp_path / "data.zip", variable="c2").values[0][:, 0], walk(40))


@pytest.mark.parametrize("cell", [{"gain": 2}, [1, 2]])
def test_a_column_of_lists_or_dicts_is_left_out(tmp_path, cell):
    table = WIDE.assign(extra=[cell] * len(WIDE))
    table.to_parquet(tmp_path / "data.parquet")
    for curves in Curves.of(table), read_curves(tmp_path / "data.parquet"):
        np.testing.assert_array_equal(np.hstack(curves.values), WIDE)
