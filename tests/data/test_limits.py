"""Input past a limit is refused before it is loaded. The limits are lowered here, to keep the files small."""

import gzip
import zipfile

import numpy as np
import pandas as pd
import pytest
import rdata
from scipy.io import matlab

from funbialign import InputError, read_curves
from funbialign.data.read import limits
from funbialign.data.read.formats import opening

TEXT = b"v\n" + b"1\n" * 2000
WRITERS = {
    "a.csv": lambda path: path.write_bytes(TEXT),
    "a.csv.gz": lambda path: path.write_bytes(gzip.compress(TEXT)),
    "a.parquet": pd.DataFrame({"v": np.zeros(2000)}).to_parquet,
    "a.npz": lambda path: np.savez_compressed(path, v=np.zeros(2000)),
    "a.npy": lambda path: np.save(path, np.zeros(2000)),
    "a.dta": pd.DataFrame({"v": np.zeros(2000)}).to_stata,
    "a.mat": lambda path: matlab.savemat(path, {"v": np.zeros(2000)}, do_compression=True),
}


@pytest.mark.parametrize("name", WRITERS)
def test_too_many_rows(tmp_path, monkeypatch, name):
    WRITERS[name](tmp_path / name)
    monkeypatch.setattr(limits, "MOST_ROWS", 1000)
    monkeypatch.setattr(opening, "STATA_CHUNK", 300)
    monkeypatch.setattr(matlab, "loadmat", lambda *_, **__: pytest.fail("it was loaded"))
    for loader in "decoded", "content_of", "content_among":
        monkeypatch.setattr(opening, loader, lambda *_: pytest.fail("it was loaded"))
    with pytest.raises(InputError, match="more than 1,000 rows"):
        read_curves(tmp_path / name)


def test_too_many_columns_or_bytes(tmp_path, monkeypatch):
    (tmp_path / "a.csv").write_text(("1," * 200 + "1\n") * 3)
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", TEXT)
    monkeypatch.setattr(limits, "MOST_COLUMNS", 100)
    monkeypatch.setattr(limits, "MOST_BYTES", 3000)
    for name, limit in ("a.csv", "100 columns"), ("a.zip", "3,000 bytes"):
        with pytest.raises(InputError, match=limit):
            read_curves(tmp_path / name)


@pytest.mark.parametrize("compression", ["gzip", "bzip2", "xz", None])
def test_an_r_file_is_limited_by_its_expanded_size(tmp_path, monkeypatch, compression):
    rdata.write_rds(tmp_path / "a.rds", np.arange(2000.0) % 7, compression=compression)
    assert len(read_curves(tmp_path / "a.rds").values[0]) == 2000
    monkeypatch.setattr(limits, "MOST_BYTES", 3000)
    with pytest.raises(InputError, match="3,000 bytes"):
        read_curves(tmp_path / "a.rds")
