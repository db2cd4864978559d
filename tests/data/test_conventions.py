"""Where a format's conventions say more than its plainest use. The formats' libraries write the files."""

import datetime
import json

import edfio
import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest
import wfdb
import xarray
from scipy.io import wavfile

from funbialign import InputError, match
from funbialign.data import read_curves
from funbialign.data.read.folders import files_of
from tests.helpers import walk

VALUES = (10 * walk(200)).round()
HOURS = pd.date_range("2020-01-01", periods=200, freq="h")
SINE = 0.5 * np.sin(np.arange(4000) / 9)


def assert_values(curves, *expected, **slack):
    assert len(curves) == len(expected)
    for values, own in zip(curves.values, expected, strict=True):
        np.testing.assert_allclose(values[:, 0], own, **slack)


def write_wfdb(folder, name, values, **more):
    digital = {"d_signal": values[:, None].astype(int), "fmt": ["16"], "adc_gain": [1], "baseline": [0]}
    wfdb.wrsamp(name, 100, ["mV"], ["II"], write_dir=str(folder), **digital, **more)


def write_edf(path, values, unit="uV", label="EMG", **more):
    signal = edfio.EdfSignal(values, 100, label=label, physical_dimension=unit)
    edfio.Edf([signal], **more).write(path)


def test_the_segments_of_a_record_are_read_once(tmp_path):
    write_wfdb(tmp_path, "r_1", VALUES[:120])
    write_wfdb(tmp_path, "r_2", VALUES[120:])
    (tmp_path / "r_layout.hea").write_text("r_layout 1 100 0\n~ 0 1/mV 16 0 0 0 0 II\n")
    (tmp_path / "r.hea").write_text("r/4 1 100 210\nr_layout 0\nr_1 120\n~ 10\nr_2 80\n")
    assert_values(read_curves(tmp_path), np.insert(VALUES, 120, [np.nan] * 10))
    assert set(files_of(tmp_path / "r.hea")) == set(tmp_path.iterdir())


def test_dates_far_in_the_future_stay(tmp_path):
    write_wfdb(tmp_path, "r", VALUES, base_datetime=datetime.datetime(2704, 5, 4, 10, 44))
    assert read_curves(tmp_path / "r.hea").times[0][100] == datetime.datetime(2704, 5, 4, 10, 44, 1)


@pytest.mark.parametrize("channels", [False, True])
def test_units_with_other_prefixes_are_converted(tmp_path, channels, caplog):
    for name, unit, factor in ("a", "uV", 1), ("b", "mV", 1e-3), ("c", "uV", 1):
        write_edf(tmp_path / f"{name}.edf", factor * VALUES, unit)
        table = pd.DataFrame({"time": HOURS, f"EMG ({unit})": factor * VALUES})
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    curves = read_curves(tmp_path / "*.edf", channels=channels)
    assert_values(curves, VALUES, VALUES, VALUES, atol=0.05)
    assert curves.unit == "uV" and "values in mV converted to uV" in caplog.text
    assert_values(read_curves(tmp_path / "*.csv"), VALUES, VALUES, VALUES)
    write_edf(tmp_path / "b.edf", VALUES, "mmHg")
    with pytest.raises(InputError, match="'b' is in mmHg, and other files are in uV"):
        read_curves(tmp_path / "*.edf")
    assert len(read_curves(tmp_path / "*.edf", unit="any")) == 3


def test_a_prefix_is_converted_however_the_litre_is_written(tmp_path):
    for name, unit, factor in ("a", "mmol/L", 1), ("b", "mol/l", 1e-3):
        write_edf(tmp_path / f"{name}.edf", factor * VALUES, unit)
    assert_values(read_curves(tmp_path), VALUES, VALUES, atol=0.05)


@pytest.mark.parametrize(
    "values",
    [np.float32(SINE), np.int16(SINE * 2**15), np.int32(SINE * 2**31), np.uint8(SINE * 128 + 128)],
    ids=lambda values: values.dtype.name,
)
def test_sound_has_a_full_scale_of_one(tmp_path, values, caplog):
    wavfile.write(tmp_path / "a.wav", 1000, values)
    assert_values(read_curves(tmp_path / "a.wav"), SINE, atol=0.01)
    assert_values(
        read_curves(tmp_path / "a.wav", resample="10ms", average=True),
        SINE.reshape(-1, 10).mean(1),
        atol=0.01,
    )
    (tmp_path / "a.wav").write_bytes((tmp_path / "a.wav").read_bytes()[:-400])
    read_curves(tmp_path / "a.wav")
    assert "shorter than its header says" in caplog.text


def test_edf_files_of_short_records_without_dates_or_without_signals(tmp_path, caplog):
    events = [edfio.EdfAnnotation(0.5, None, "event")]
    start = {"starttime": datetime.time(9, 0, 0, 250_000), "annotations": events, "data_record_duration": 0.1}
    write_edf(tmp_path / "dated.edf", VALUES, recording=edfio.Recording(startdate=HOURS[0].date()), **start)
    write_edf(tmp_path / "undated.edf", VALUES)
    edfio.Edf([], annotations=events).write(tmp_path / "notes.edf")
    curves = read_curves(tmp_path)
    assert curves.names == ("dated", "undated") and "'notes' left out (only annotations)" in caplog.text
    dated, undated = match(VALUES[50:90], curves).by_curve().rate
    assert dated == pytest.approx(undated) and dated > 0
    with pytest.raises(InputError, match="only annotations"):
        read_curves(tmp_path / "notes.edf")


def test_the_status_of_a_bdf_file_is_no_curve(tmp_path):
    edfio.Bdf([edfio.BdfSignal(VALUES, 100, label=name) for name in ("Cz", "Status")]).write(
        tmp_path / "a.bdf"
    )
    assert read_curves(tmp_path / "a.bdf").names == ("Cz",)
    assert read_curves(tmp_path / "a.bdf", columns="Status").names == ("Status",)


@pytest.mark.parametrize("form", ["one station", "contiguous", "indexed"])
def test_netcdf_observations_keep_their_times_and_stations(tmp_path, form):
    stations = {"one station": 1}.get(form, 2)
    values = np.concatenate([VALUES + place for place in range(stations)])
    saved = xarray.Dataset({"level": ("obs", values), "time": ("obs", np.tile(HOURS, stations))})
    if stations > 1:
        saved["name"] = "station", ["east", "west"], {"cf_role": "timeseries_id"}
    if form == "contiguous":
        saved["row_size"] = "station", [200, 200], {"sample_dimension": "obs"}
    if form == "indexed":
        saved["place"] = "obs", np.arange(400) // 200, {"instance_dimension": "station"}
    saved.to_netcdf(tmp_path / "a.nc", engine="h5netcdf")
    curves = read_curves(tmp_path / "a.nc")
    assert_values(curves, *values.reshape(stations, -1))
    assert curves.times[-1].equals(HOURS) and (stations == 1 or curves.names == ("east", "west"))


def test_old_netcdf_is_unpacked_and_invalid_values_are_gaps(tmp_path):
    packed = VALUES.astype("i2")
    packed[[5, 9]] = -32767, 30_000
    about = {"scale_factor": 0.01, "add_offset": 280.0, "valid_range": np.int16([-32768, 9000])}
    xarray.Dataset({"heat": ("time", packed, about)}, {"time": HOURS}).to_netcdf(
        tmp_path / "a.h5", engine="h5netcdf"
    )
    with h5py.File(tmp_path / "a.h5", "r+") as file:
        del file.attrs["_NCProperties"]
    assert_values(read_curves(tmp_path / "a.h5"), np.where(packed == VALUES, 280 + VALUES / 100, np.nan))


def test_netcdf_that_is_not_read_says_why(tmp_path):
    days = "time", np.arange(200), {"units": "days since 2000-01-01", "calendar": "360_day"}
    saved = xarray.Dataset({"heat": ("time", VALUES)}, {"time": days})
    saved.to_netcdf(tmp_path / "a.nc", engine="h5netcdf")
    saved.to_netcdf(tmp_path / "b.nc", engine="h5netcdf", group="run")
    for name, cause in ("a", "the calendar '360_day'"), ("b", "no variables outside groups"):
        with pytest.raises(InputError, match=cause):
            read_curves(tmp_path / f"{name}.nc")


@pytest.mark.parametrize("rate", [250, "250 Hz", np.bytes_("0.25 kHz")])
def test_hdf5_signals_share_the_rate_of_their_group(tmp_path, rate):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["run/a"], file["run/b"], file["kind"] = VALUES, -VALUES, np.dtype("f4")
        file["run"].attrs["fs"] = rate
    curves = read_curves(tmp_path / "a.h5")
    assert_values(curves, VALUES, -VALUES)
    assert curves.times[0][1] == 1 / 250


def test_matlabs_handles_are_no_curves(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:

        def saved(name, values, kind, **attributes):
            file.create_dataset(name, data=values).attrs.update(MATLAB_class=np.bytes_(kind), **attributes)
            return file[name].ref

        saved("table", np.uint32([[3707764736, 2, 1, 1, 1, 1]]), "table", MATLAB_object_decode=3)
        cells = [
            saved("#refs#/a", VALUES[None], "double"),
            saved("#refs#/b", np.uint64([0, 0]), "double", MATLAB_empty=1),
        ]
        saved("trials", np.array([cells], h5py.ref_dtype), "cell")
    assert_values(read_curves(tmp_path / "a.h5"), VALUES)


@pytest.mark.parametrize("as_dates", [False, True])
def test_times_rounded_to_milliseconds_have_an_even_step(tmp_path, as_dates):
    seconds = np.delete(np.arange(4000) / 360, 700).round(3)
    times = HOURS[0] + pd.to_timedelta((seconds * 1000).round(), "ms") if as_dates else seconds
    pd.DataFrame({"time": times, "ecg": np.delete(SINE, 700)}).to_csv(tmp_path / "a.csv", index=False)
    curves = read_curves(tmp_path / "a.csv")
    assert_values(curves, np.where(np.arange(4000) == 700, np.nan, SINE))
    steps = np.diff(curves.times[0]) / (pd.Timedelta("1s") if as_dates else 1)
    np.testing.assert_allclose(steps.astype(float), 1 / 360, rtol=1e-3)


@pytest.mark.parametrize("form", ["series", "frame", "records"])
def test_json_with_milliseconds_since_1970(tmp_path, form):
    series = dict(zip(HOURS.as_unit("ms").asi8.tolist(), VALUES, strict=True))
    records = [{"time": time, "v": value} for time, value in series.items()]
    (tmp_path / "a.json").write_text(
        json.dumps({"series": series, "frame": {"v": series}}.get(form, records))
    )
    curves = read_curves(tmp_path / "a.json")
    assert_values(curves, VALUES)
    assert curves.times[0].equals(HOURS)


def test_arff_with_dates_and_strings_and_ts_without_classes(tmp_path):
    header = "@relation r\n@attribute 'the time' date\n@attribute note string\n@attribute v numeric\n@data\n"
    rows = [f"'{time:%FT%T}','a, b',{value}\n" for time, value in zip(HOURS, VALUES, strict=True)]
    (tmp_path / "a.arff").write_text(header + "".join(rows))
    assert_values(curves := read_curves(tmp_path / "a.arff"), VALUES)
    assert curves.times[0].equals(HOURS)
    (tmp_path / "a.arff").write_text(header + "{2 5}\n")
    with pytest.raises(InputError, match="sparse form"):
        read_curves(tmp_path / "a.arff")
    (tmp_path / "a.ts").write_text("@classLabel false\n@data\n" + 2 * f"{','.join(map(str, VALUES))}:\n")
    assert_values(read_curves(tmp_path / "a.ts"), VALUES, VALUES)


def test_excels_hours_go_on_beyond_a_day(tmp_path):
    book = openpyxl.Workbook()
    for row in ("Time", "v"), *((datetime.timedelta(hours=hour), value) for hour, value in enumerate(VALUES)):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert read_curves(tmp_path / "a.xlsx").times[0].tolist() == list(range(0, 200 * 3600, 3600))


def test_stata_with_weeks_and_one_labelled_value(tmp_path):
    weeks = [pd.Timestamp(2001 + week // 52, 1, 1) + pd.Timedelta(weeks=week % 52) for week in range(200)]
    table = pd.DataFrame({"week": weeks, "v": VALUES.astype("i4")})
    labels = {"v": {int(VALUES[0]): "usual"}}
    table.to_stata(tmp_path / "a.dta", convert_dates={"week": "tw"}, value_labels=labels, write_index=False)
    assert_values(curves := read_curves(tmp_path / "a.dta"), VALUES)
    np.testing.assert_allclose(curves.times[0], 2001 + np.arange(200) / 52)


def test_chosen_columns_without_a_header_keep_their_numbers(tmp_path):
    pd.DataFrame(np.column_stack([np.arange(200), VALUES, -VALUES, 2 * VALUES])).to_csv(
        tmp_path / "a.csv", header=False, index=False
    )
    assert read_curves(tmp_path / "a.csv").names == (0, 1, 2)
    assert read_curves(tmp_path / "a.csv", columns=["column 3", "column 4"]).names == ("column 3", "column 4")


@pytest.mark.parametrize(
    ("raw", "about", "expected"),
    [
        (
            np.int8([5, -56, -3, 9]),
            {"_Unsigned": "true", "valid_range": np.int8([0, -6])},
            [5, 200, np.nan, 9],
        ),
        (
            np.int16([5, 700, 2000, 9]),
            {"scale_factor": 0.5, "add_offset": -90.0, "valid_range": [0.0, 1000.0]},
            [-87.5, 260, np.nan, -85.5],
        ),
        (
            np.int16([5, 7, 2000, 9]),
            {"scale_factor": 0.5, "add_offset": 200.0, "valid_range": [150.0, 350.0]},
            [202.5, 203.5, np.nan, 204.5],
        ),
        (np.uint16([5, 7, 65535, 9]), {}, [5, 7, np.nan, 9]),
        (np.uint32([5, 7, 2**32 - 1, 9]), {}, [5, 7, np.nan, 9]),
        (np.int64([5, 7, 2 - 2**63, 9]), {}, [5, 7, np.nan, 9]),
    ],
)
def test_netcdf_ranges_and_default_fills(tmp_path, raw, about, expected):
    xarray.Dataset({"v": ("time", raw, about)}, {"time": HOURS[:4]}).to_netcdf(
        tmp_path / "a.nc", engine="h5netcdf"
    )
    assert_values(read_curves(tmp_path / "a.nc"), expected)


def test_netcdf_hours_since_the_year_one(tmp_path):
    hours = "time", 17_067_072 + np.arange(200.0), {"units": "hours since 1-1-1 00:00:0.0"}
    xarray.Dataset({"v": ("time", VALUES)}, {"time": hours}).to_netcdf(tmp_path / "a.nc", engine="h5netcdf")
    assert read_curves(tmp_path / "a.nc").times[0][25] == pd.Timestamp("1948-01-02 01:00")


@pytest.mark.parametrize("unit", ["µV".encode("latin-1") + b" ", "µV".encode()])
def test_edf_headers_as_instruments_write_them(tmp_path, unit):
    signal = edfio.BdfSignal(SINE, 100, label="Cz", physical_dimension="uVx", physical_range=(-2.5, 2.5))
    edfio.Bdf([signal]).write(tmp_path / "a.bdf")
    written = (tmp_path / "a.bdf").read_bytes().replace(b"uVx", unit, 1).replace(b"-2.5", b"-2,5", 1)
    (tmp_path / "a.edf").write_bytes(written)
    assert_values(curves := read_curves(tmp_path / "a.edf"), SINE, atol=1e-5)
    assert curves.unit == "µV"
