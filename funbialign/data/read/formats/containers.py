"""NetCDF, HDF5, MATLAB, JSON, and the ARFF and .ts files of the UCR and UEA archives."""

import json
import re
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError, import_extra
from funbialign.data.read.cells import Table
from funbialign.data.read.clocks import is_time_name
from funbialign.data.read.formats.variables import Content, content_among, content_of, draft_of_list, only
from funbialign.options import ReadOptions

RATE_NAME = re.compile(r"fs|s?rate|sfreq|sampl(e|ing).?(rate|freq(uency)?)", re.IGNORECASE)


def read_netcdf(path: Path, options: ReadOptions) -> Content:
    """Variables along one axis are the columns of a table. Of others, one must be chosen."""
    xarray = import_extra("xarray", "recordings")
    with path.open("rb") as stream:
        engine = "scipy" if stream.read(3) == b"CDF" else import_extra("h5netcdf", "recordings").__name__
    saved = xarray.load_dataset(path, engine=engine, decode_coords="all")
    arrays = {
        str(name): one for name, one in saved.data_vars.items() if one.ndim and one.dtype.kind in "biuf"
    }
    timed = {name: one for name, one in arrays.items() if any(map(is_time_name, one.dims))}
    arrays = {name: one.squeeze(drop=True) for name, one in (timed or arrays).items()}
    if (
        options.variable
        or len({one.dims for one in arrays.values()}) != 1
        or next(iter(arrays.values())).ndim > 1
    ):
        name = only("variable", options.variable, arrays, "variable")
        return partial(draft_of_list, arrays[name])
    table = content_of(pd.DataFrame({name: one.to_series() for name, one in arrays.items()}), options)
    if isinstance(table, Table):
        table.units = {name: str(one.attrs.get("units", "")) for name, one in arrays.items()}
    return table


def read_hdf5(path: Path, options: ReadOptions) -> Content:
    with import_extra("h5py", "recordings").File(path) as file:
        if "_NCProperties" in file.attrs:
            return read_netcdf(path, options)
        return content_among(_from_hdf5(file), options)


def _from_hdf5(node: Any) -> Any:
    if "pandas_type" in node.attrs:
        raise InputError(
            "it was written by pandas. Open it with pandas.read_hdf, and pass the table in Python."
        )
    if hasattr(node, "items"):
        return {name: _from_hdf5(part) for name, part in node.items() if part is not None and name[0] != "#"}
    values, matlab_class = np.asarray(node[()]), node.attrs.get("MATLAB_class")
    if matlab_class == b"cell":
        return [_from_hdf5(node.file[reference]) for reference in values.ravel()]
    if matlab_class is not None:  # MATLAB writes its axes in the other order
        return None if matlab_class == b"char" else values.T.squeeze()
    rates = [
        value
        for name, value in [*node.attrs.items(), *node.parent.attrs.items()]
        if RATE_NAME.fullmatch(name)
    ]
    if not rates or values.ndim not in (1, 2) or values.dtype.kind not in "iuf":
        return values
    frame = pd.DataFrame(values if len(values) == max(values.shape) else values.T)
    name = node.name.rpartition("/")[2]
    frame.columns = [name] if values.ndim == 1 else [f"{name} {number + 1}" for number in frame]
    return frame.set_axis(pd.Index(np.arange(len(frame)) / float(np.ravel(rates[0])[0]), name="time (s)"))


def read_matlab(path: Path, options: ReadOptions) -> Content:
    from scipy.io import loadmat

    try:
        saved = loadmat(path, simplify_cells=True)
    except NotImplementedError:  # version 7.3
        return read_hdf5(path, options)
    return content_among({name: x for name, x in saved.items() if not name.startswith("__")}, options)


def read_json(path: Path, options: ReadOptions) -> Content:
    text = path.read_text(encoding=options.encoding or "utf-8-sig")
    try:
        saved = json.loads(text)
    except json.JSONDecodeError:  # JSON Lines has a record per line
        saved = [json.loads(line) for line in text.splitlines() if line.strip()]
    found = _from_json(saved)
    is_nested = isinstance(found, dict) and any(
        isinstance(part, dict | pd.DataFrame) for part in found.values()
    )
    return content_among(found if is_nested else {"value": found}, options)


def _from_json(node: Any) -> Any:
    """Records and columns of one length become tables, and lists of numbers arrays."""
    if not isinstance(node, dict | list):
        return None
    parts = list(node.values() if isinstance(node, dict) else node)
    if isinstance(node, dict) and {"columns", "data"} <= node.keys() <= {"columns", "data", "index"}:
        return pd.DataFrame(**node).pipe(lambda table: table.reset_index() if "index" in node else table)
    if isinstance(node, dict) and node.keys() == {"schema", "data"}:  # both as pandas writes them
        return _from_json(node["data"])
    if parts and all(
        isinstance(part, dict) and not any(isinstance(x, list) for x in part.values()) for part in parts
    ):
        if isinstance(node, list):
            return pd.json_normalize(node)
        table = pd.DataFrame(node)
        return table if len(table) > table.shape[1] else table.T.infer_objects()
    if isinstance(node, dict):
        columns = {name: part for name, part in node.items() if isinstance(part, list) and part}
        if (
            any(isinstance(part[0], str) for part in columns.values())
            and len(set(map(len, columns.values()))) == 1
        ):
            return pd.DataFrame(columns)
        return {name: _from_json(part) for name, part in node.items()}
    try:
        return np.array(node, float)
    except (TypeError, ValueError):
        is_table = all(isinstance(part, list) for part in parts) and len(set(map(len, parts))) == 1
        return pd.DataFrame(node) if is_table else [_from_json(part) for part in node]


def read_arff(path: Path, options: ReadOptions) -> Content:
    from scipy.io import arff

    with path.open(encoding=options.encoding or "utf-8-sig") as stream:
        rows, about = arff.loadarff(stream)
    first = about.names()[0]
    if about.types()[0] == "relational":  # an instance of the UEA archive, with a row per channel
        curves = [pd.DataFrame(np.array(row[first].tolist(), float).T) for row in rows]
        return partial(draft_of_list, dict(enumerate(curves)))
    table = pd.DataFrame(rows).map(lambda cell: cell.decode() if isinstance(cell, bytes) else cell)
    points = table.filter(regex=r"^att\d+$")
    if points.shape[1] >= max(table.shape[1] - 1, 2):  # an instance of the UCR archive, and its class
        return partial(draft_of_list, dict(enumerate(points.to_numpy(float))))
    return content_of(table, options)


def read_ts(path: Path, options: ReadOptions) -> Content:
    """A line per curve, with colons between its channels and before any class."""
    header, body = re.split(
        r"(?im)^@data\b", path.read_text(encoding=options.encoding or "utf-8-sig"), maxsplit=1
    )
    if re.search(r"(?im)^@timestamps\s+true", header):
        raise InputError(
            "its values have time stamps. Open it with sktime or aeon, and pass the curves in Python."
        )
    stop = -1 if re.search(r"(?im)^@(class|target)label\s+true", header) else None
    curves = [
        pd.DataFrame(
            [np.array(part.replace("?", "nan").split(","), float) for part in line.split(":")[:stop]]
        ).T
        for line in body.splitlines()
        if line.strip()
    ]
    return partial(draft_of_list, dict(enumerate(one if one.shape[1] > 1 else one[0] for one in curves)))
