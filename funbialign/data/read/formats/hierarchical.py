"""NetCDF, HDF5 and MATLAB."""

import re
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError, import_extra
from funbialign.data.read.cells import Table
from funbialign.data.read.formats.variables import Content, content_among, content_of, draft_of_list, only
from funbialign.data.read.limits import check_bytes, check_shape
from funbialign.data.read.names import is_time_name
from funbialign.options import ReadOptions

RATE_NAME = re.compile(r"fs|s?rate|sfreq|sampl(e|ing).?(rate|freq(uency)?)", re.IGNORECASE)
RATE = re.compile(r"(?:b')?\s*(\d[\d.]*(?:e[-+]?\d+)?) ?(k?)(?:hz)?\s*'?", re.IGNORECASE)
# What NetCDF leaves where nothing was written, by NumPy's code of the type. Bytes have no such value.
DEFAULT_FILL = {
    **dict.fromkeys(("f4", "f8"), 9.969209968386869e36),
    **{"i2": 1 - 2**15, "i4": 1 - 2**31, "i8": 2 - 2**63, "u2": 2**16 - 1, "u4": 2**32 - 1, "u8": 2**64 - 2},
}
NETCDF_MARKS = {"_NCProperties", "_Netcdf4Dimid", "_nc3_strict"}  # attributes of HDF5
MATLAB_NUMBERS = re.compile(rb"double|single|logical|u?int\d+")


def read_netcdf(path: Path, options: ReadOptions, engine: str = "scipy") -> Content:
    """Variables along one axis are the columns of a table. Of others, one must be chosen."""
    saved = _decoded(path, engine)
    times = [one for name, one in saved.variables.items() if one.ndim == 1 and _is_time(name, one)]
    axes = {one.dims[0] for one in times} | set(filter(is_time_name, saved.dims))
    arrays = {
        str(name): one
        for name, one in saved.data_vars.items()
        if one.ndim and one.dtype.kind in "biuf" and not _is_time(name, one)
    }
    arrays = {name: one for name, one in arrays.items() if "instance_dimension" not in one.attrs}
    timed = {name: one for name, one in arrays.items() if axes & set(one.dims)}
    arrays = {name: one.squeeze(drop=True) for name, one in (timed or arrays).items()}
    shapes = {one.dims for one in arrays.values()}
    if options.variable or len(shapes) != 1 or len(shapes.pop()) > 1:
        name = only("variable", options.variable, arrays, "variable")
        arrays = {name: arrays[name]}
    first = next(iter(arrays.values()))
    time = next((one for one in times if one.dims[0] in first.dims), None)
    if first.ndim > 1:
        if time is not None:
            first = first.drop_vars(list(set(first.coords) - set(first.dims)))
            first = first.assign_coords({time.dims[0]: time.to_numpy()})
        return partial(draft_of_list, first)

    frame = pd.DataFrame({name: one.to_series() for name, one in arrays.items()})
    if time is not None and first.dims[0] not in saved.indexes.keys() & {"time"}:
        frame.index = pd.Index(time.to_numpy(), name="time")
    stations = _stations(saved, first.dims[0])
    table = content_of(frame if stations is None else frame.assign(station=stations), options)
    if isinstance(table, Table):
        table.units = {name: str(one.attrs.get("units", "")) for name, one in arrays.items()}
    return table


def _is_time(name: object, variable: Any) -> bool:
    return variable.dtype.kind == "M" or variable.attrs.get("standard_name") == "time" or name == "time"


def _decoded(path: Path, engine: str) -> Any:
    """xarray itself leaves default fill values, and values outside the valid range, as data."""
    xarray = import_extra("xarray", "recordings")
    with xarray.open_dataset(path, engine=engine, decode_cf=False) as lazy:
        for one in lazy.variables.values():
            check_shape(one.shape)
        raw = lazy.load()
    if not raw.data_vars:
        raise InputError(
            "it has no variables outside groups. Open a group with xarray, and pass it in Python."
        )
    for one in raw.variables.values():
        calendar = str(one.attrs.get("calendar", "standard")).lower()
        if calendar not in ("standard", "gregorian", "proleptic_gregorian"):
            raise InputError(
                f"its dates follow the calendar {calendar!r}. Open it with xarray, call convert_calendar, "
                "and pass the result in Python."
            )
    saved = xarray.decode_cf(raw.copy(deep=True), decode_coords="all")
    for name, one in raw.data_vars.items():
        if name in saved.data_vars and saved[name].dtype.kind in "iuf":
            fill = np.nan if "_FillValue" in one.attrs else DEFAULT_FILL.get(one.dtype.str[1:], np.nan)
            if (is_missing := _is_invalid(one, saved[name].to_numpy()) | (one.to_numpy() == fill)).any():
                saved[name] = saved[name].where(~is_missing).assign_attrs(saved[name].attrs)
    return saved


def _is_invalid(raw: Any, unpacked: np.ndarray) -> np.ndarray:
    """Outside the valid range. That is in packed units, but some writers give it unpacked, as floats."""
    ends = raw.attrs.get("valid_min", -np.inf), raw.attrs.get("valid_max", np.inf)
    bounds = [np.asarray(one) for one in raw.attrs.get("valid_range", ends)]
    packed, are_whole = raw.to_numpy(), all(one.dtype.kind in "iu" or np.isinf(one) for one in bounds)
    is_unsigned = str(raw.attrs.get("_Unsigned")).lower() == "true" or bounds[0] > bounds[1]
    if raw.dtype.kind == "i" and is_unsigned:
        size = np.float64(2 ** (8 * packed.itemsize))
        packed, bounds = packed % size, [one % size if np.isfinite(one) else one for one in bounds]
    scales = [packed] if are_whole or raw.dtype.kind == "f" else [packed, unpacked]
    return min(((values < bounds[0]) | (values > bounds[1]) for values in scales), key=np.sum)


def _stations(saved: Any, axis: str) -> np.ndarray | None:
    """The station of each observation, in the ragged arrays of the CF conventions."""
    for one in saved.variables.values():
        if one.attrs.get("sample_dimension") == axis:
            places, own_axis = np.arange(one.size).repeat(one.to_numpy().astype(int)), one.dims[0]
        elif "instance_dimension" in one.attrs and one.dims == (axis,):
            places, own_axis = one.to_numpy().astype(int), one.attrs["instance_dimension"]
        else:
            continue
        for ids in saved.variables.values():
            if "cf_role" in ids.attrs and ids.dims == (own_axis,):
                return ids.to_numpy().astype(str)[places]
        return np.char.add("station ", places.astype(str))
    return None


def read_hdf5(path: Path, options: ReadOptions) -> Content:
    with import_extra("h5py", "recordings").File(path) as file:
        marks = {*file.attrs, *(name for part in file.values() if part is not None for name in part.attrs)}
        if marks & NETCDF_MARKS or path.suffix.lower() in (".nc", ".nc4"):
            import_extra("h5netcdf", "recordings")
            return read_netcdf(path, options, "h5netcdf")
        return content_among(_from_hdf5(file), options)


def _from_hdf5(node: Any) -> Any:
    if "pandas_type" in node.attrs:
        raise InputError(
            "it was written by pandas. Open it with pandas.read_hdf, and pass the table in Python."
        )
    if hasattr(node, "items"):
        parts = {name: _from_hdf5(part) for name, part in node.items() if part is not None and name[0] != "#"}
        signals = [part for part in parts.values() if isinstance(part, pd.DataFrame)]
        if len(signals) > 1 and all(one.index.equals(signals[0].index) for one in signals):
            return pd.concat(signals, axis=1)
        return parts
    if not hasattr(node, "shape") or "MATLAB_empty" in node.attrs:  # the first is a named type
        return None
    check_shape(node.shape)
    values, matlab_class = np.asarray(node[()]), node.attrs.get("MATLAB_class")
    if (node.dtype.metadata or {}).get("ref"):  # cells, and the fields of an array of structs
        return [_from_hdf5(node.file[reference]) for reference in values.ravel() if reference]
    # MATLAB writes its axes in the other order, and only handles for its objects.
    if matlab_class is not None:
        return values.T.squeeze() if MATLAB_NUMBERS.fullmatch(np.bytes_(matlab_class)) else None
    attributes = [*node.attrs.items(), *node.parent.attrs.items()]
    stated = (value for name, value in attributes if RATE_NAME.fullmatch(name))
    rate = next(filter(None, (RATE.fullmatch(str(np.ravel(value).tolist()[0])) for value in stated)), None)
    if not rate or not float(rate[1]) or values.ndim not in (1, 2) or values.dtype.kind not in "iuf":
        return values
    frame = pd.DataFrame(values if len(values) == max(values.shape) else values.T)
    name, hertz = node.name.rpartition("/")[2], float(rate[1]) * (1000 if rate[2] else 1)
    frame.columns = [name] if values.ndim == 1 else [f"{name} {number + 1}" for number in frame]
    return frame.set_axis(pd.Index(np.arange(len(frame)) / hertz, name="time (s)"))


def read_matlab(path: Path, options: ReadOptions) -> Content:
    from scipy.io import matlab

    if matlab.matfile_version(path)[0] == 2:  # version 7.3
        return read_hdf5(path, options)
    check_bytes(path.stat().st_size)
    with suppress(TypeError):  # whosmat fails on MATLAB's objects, such as tables, which have no shape
        for _, shape, kind in matlab.whosmat(path):
            if kind != "sparse":
                check_shape(shape)
    saved = matlab.loadmat(path, simplify_cells=True)
    return content_among({name: x for name, x in saved.items() if not name.startswith("__")}, options)
