"""A file written by each format's own library gives the same curves and motifs as a CSV file."""

import datetime
import gzip
import json
import sys
import zipfile

import edfio
import h5py
import numpy as np
import pandas as pd
import pytest
import wfdb
import xarray
from scipy.io import savemat, wavfile

from funbialign import InputError, find_motifs
from funbialign.data import read_curves
from tests.helpers import planted

RATE, START = 100, datetime.datetime(2024, 3, 1, 22, 30)
TABLE = pd.DataFrame(
    {name: (100 * planted(5, seed=seed)[0]).round() for seed, name in enumerate(["C3", "C4"])}
)
SECONDS = np.arange(len(TABLE)) / RATE
TIMED = TABLE.assign(time=START + pd.to_timedelta(np.arange(len(TABLE)) * 10, unit="ms"))
RANGE = (-32768, 32767)


def edf(path, rates=(RATE, RATE)):
    signal, file = (edfio.BdfSignal, edfio.Bdf) if path.suffix == ".bdf" else (edfio.EdfSignal, edfio.Edf)
    limits = {"physical_dimension": "uV", "physical_range": RANGE, "digital_range": RANGE}
    signals = [
        signal(TABLE[name].to_numpy()[:: RATE // rate], rate, label=name, **limits)
        for name, rate in zip(TABLE, rates, strict=True)
    ]
    file(signals, starttime=START.time(), recording=edfio.Recording(startdate=START.date())).write(path)


def physionet(path):
    digital = {"d_signal": TABLE.to_numpy(int), "fmt": ["16"] * 2, "adc_gain": [1] * 2, "baseline": [0] * 2}
    wfdb.wrsamp(
        path.stem, RATE, ["uV"] * 2, list(TABLE), base_datetime=START, write_dir=str(path.parent), **digital
    )


def netcdf(path, engine="h5netcdf"):
    saved = TIMED.set_index("time").to_xarray()
    saved.C3.attrs["units"] = saved.C4.attrs["units"] = "uV"
    saved.to_netcdf(path, engine=engine)


def hdf5(path):
    with h5py.File(path, "w") as file:
        file.create_dataset("session/signal", data=TABLE.to_numpy()).attrs["sampling_rate"] = RATE
        file["session/operator"] = "nobody"


def matlab_73(path):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, values in TABLE.assign(t=SECONDS).items():
            file.create_dataset(name, data=values.to_numpy()[None]).attrs["MATLAB_class"] = np.bytes_(
                "double"
            )
        file.create_dataset("title", data=[[104], [105]]).attrs["MATLAB_class"] = np.bytes_("char")
    with path.open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def rows(ending=""):
    return "\n".join(",".join(map(str, TABLE[name])) + ending for name in TABLE)


def attributes():
    return "".join(f"@attribute att{point + 1} numeric\n" for point in range(len(TABLE)))


def as_json(orient, **options):
    return lambda path: (
        TIMED.set_index("time")
        .pipe(lambda table: table.reset_index() if orient == "records" else table)
        .to_json(path, orient=orient, date_format="iso", **options)
    )


WRITERS = {
    "a.edf": edf,
    "a.bdf": edf,
    "a.hea": physionet,
    "a.dat": physionet,
    "a.nc": netcdf,
    "a.cdf": lambda path: netcdf(path, "scipy"),
    "a.dta": lambda path: TIMED.to_stata(path, write_index=False, convert_dates={"time": "tc"}),
    **{f"{orient}.json": as_json(orient) for orient in ("records", "columns", "index", "split", "table")},
    "a.jsonl": as_json("records", lines=True),
    "a.jsonl.gz": as_json("records", lines=True),
    "service.json": lambda path: path.write_text(
        json.dumps(
            {"site": "x", "units": {"C3": "uV"}, "hourly": TIMED.astype({"time": str}).to_dict("list")}
        )
    ),
}
IN_SECONDS = {
    "a.wav": lambda path: wavfile.write(path, RATE, TABLE.to_numpy("f4")),
    "a.h5": hdf5,
    "a.mat": matlab_73,
}
UNTIMED = {
    "a.json": lambda path: path.write_text(json.dumps(TABLE.to_dict("list"))),
    "grid.nc": lambda path: xarray.DataArray(TABLE.to_numpy(), dims=["time", "site"], name="v").to_netcdf(
        path
    ),
    "a.ts": lambda path: path.write_text(
        f"# made up\n@problemName a\n@classLabel true 1\n@data\n{rows(':1')}"
    ),
    "ucr.arff": lambda path: path.write_text(
        f"@relation a\n{attributes()}@attribute target {{1,2}}\n@data\n{rows(',1')}"
    ),
    "weka.arff": lambda path: path.write_text(
        '@relation a\n@attribute C3 real\n@attribute C4 real\n@data\n% a 5" comment\n'
        + TABLE.to_csv(header=False, index=False)
    ),
}


@pytest.fixture(scope="module")
def from_csv(tmp_path_factory):
    TIMED.to_csv(path := tmp_path_factory.mktemp("csv") / "a.csv", index=False)
    return find_motifs(read_curves(path), size=1).occurrences[["start", "stop", "amplitude"]]


@pytest.mark.parametrize("name", WRITERS | IN_SECONDS | UNTIMED)
def test_the_same_motifs_as_from_csv(tmp_path, from_csv, name):
    (WRITERS | IN_SECONDS | UNTIMED)[name](tmp_path / name)
    curves = read_curves(tmp_path / name)
    np.testing.assert_array_equal(np.hstack(curves.values), TABLE)
    pd.testing.assert_frame_equal(find_motifs(curves, size=1).occurrences[list(from_csv)], from_csv)
    if name in WRITERS:
        assert curves.names == ("C3", "C4") and curves.times[0].tolist() == TIMED.time.tolist()
        assert curves.unit == "uV" or "json" in name or name == "a.dta"
    elif name in IN_SECONDS:
        np.testing.assert_allclose(curves.times[0], SECONDS)


def test_the_channels_of_the_uea_archive(tmp_path):
    (tmp_path / "a.ts").write_text("@classLabel false\n@data\n" + rows().replace("\n", ":"))
    quoted = rows().replace("\n", "\\n")
    (tmp_path / "a.arff").write_text(
        f"@relation a\n@attribute c relational\n{attributes()}@end c\n@attribute k {{1}}\n@data\n'{quoted}',1"
    )
    for name in "a.ts", "a.arff":
        np.testing.assert_array_equal(read_curves(tmp_path / name).values, [TABLE])


def test_signals_at_different_rates_get_a_choice(tmp_path):
    edf(path := tmp_path / "a.edf", rates=(100, 25))
    with pytest.raises(InputError, match="'C3' at 100 Hz; 'C4' at 25 Hz") as refusal:
        read_curves(path)
    fast, slow, both = (read_curves(path, **remedy.options) for remedy in refusal.value.remedies)
    assert (fast.names, slow.names, both.names) == (("C3",), ("C4",), ("C3", "C4"))
    np.testing.assert_allclose(both.values[0].ravel(), TABLE.C3.to_numpy().reshape(-1, 4).mean(axis=1))
    joined = read_curves(path, channels=True, **refusal.value.remedies[2].options)
    np.testing.assert_allclose(joined.values[0], np.hstack(both.values))


def test_records_in_a_folder_or_an_archive(tmp_path):
    (folder := tmp_path / "records").mkdir()
    for name in "a.hea", "b.hea":
        physionet(folder / name)
    (folder / "a.atr").write_bytes(b"\0\1")
    (folder / "RECORDS").write_text("a\nb")
    with zipfile.ZipFile(tmp_path / "records.zip", "w") as archive:
        for file in folder.iterdir():
            archive.write(file, f"inner/{file.name}")
    for path in folder, folder / "*.dat", tmp_path / "records.zip":
        assert read_curves(path, channels=True).names == ("a", "b")
    (folder / "a.dat").unlink()
    with pytest.raises(InputError, match=r"No such file.*a\.dat"):
        read_curves(folder / "a.hea")


def test_an_archive_of_unlike_tables_offers_the_one_with_curves(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("codes.csv", "code,meaning\nA,first\nB,second")
        archive.writestr("data.csv.gz", gzip.compress(TIMED.to_csv(index=False).encode()))
    with pytest.raises(InputError, match=r"codes.csv: .*\nTry: variable='data.csv.gz'[^\n]*$"):
        read_curves(tmp_path / "a.zip")


def test_an_array_with_its_time_first(tmp_path):
    cube = np.random.default_rng(0).normal(size=(200, 14, 2)).cumsum(axis=0)
    savemat(tmp_path / "first.mat", {"x": cube})
    savemat(tmp_path / "second.mat", {"x": cube.transpose(1, 0, 2)})
    for name in "first.mat", "second.mat":
        np.testing.assert_array_equal(read_curves(tmp_path / name).values, cube.transpose(1, 0, 2))


@pytest.mark.parametrize("suffix", [".edf", ".hea", ".wav", ".dta", ".json", ".arff", ".ts"])
@pytest.mark.parametrize("content", [b"", b"not what it says"])
def test_damaged_files(tmp_path, suffix, content):
    (tmp_path / f"a{suffix}").write_bytes(content)
    with pytest.raises(InputError, match=f"a{suffix}: it"):
        read_curves(tmp_path / f"a{suffix}")


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"fLaC\0\0\0\x22\x10", "binary"), (b"\7\0\xff\xfe" * 9, "a binary format"), (b"\x89HDF", "")],
)
def test_other_binary_files_are_called_so(tmp_path, content, message):
    (tmp_path / "a.bin").write_bytes(content)
    with pytest.raises(InputError, match=f"a.bin: it.*{message}"):
        read_curves(tmp_path / "a.bin")


def test_a_missing_extra_is_named(tmp_path, monkeypatch):
    edf(tmp_path / "a.edf")
    monkeypatch.setitem(sys.modules, "edfio", None)
    with pytest.raises(InputError, match=r'a.edf: .*pip install ".\[recordings\]"'):
        read_curves(tmp_path / "a.edf")
