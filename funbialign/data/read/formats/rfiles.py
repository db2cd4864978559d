"""Objects saved by R, with the classes of dates and series turned into pandas' own."""

import bz2
import gzip
import lzma
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError
from funbialign.data.read.limits import chunks_of

OPENERS_BY_MARK: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZ": bz2.open, b"\xfd7": lzma.open}
NA_BITS = 0x7FF00000000007A2  # R's NA is a signalling NaN, with which all arithmetic makes NumPy warn


def read_r_objects(path: Path) -> dict[str, Any]:
    """The objects of an .RData file by name, or the one object of an .rds file under the name "value"."""
    import rdata

    with path.open("rb") as stream:
        opener = OPENERS_BY_MARK.get(stream.read(2), open)
    try:
        # The warnings are about R classes that have no counterpart, and are read as lists.
        with opener(path, "rb") as stream, warnings.catch_warnings(action="ignore"):
            saved = _converter().convert(rdata.parser.parse_data(b"".join(chunks_of(stream, is_text=False))))
    except NotImplementedError:
        raise InputError(
            "it holds a part of an R session, such as a reference, that only R can read. In R, save "
            "as.data.frame(as.list(x)) with saveRDS, or write it as CSV."
        ) from None
    return {"value": saved} if path.suffix.lower() == ".rds" else {str(name): x for name, x in saved.items()}


def _converter() -> Any:
    from rdata import conversion, parser

    class Converter(conversion.SimpleConverter):
        def _convert_next(self, data: Any) -> Any:
            """xts keeps its times as bare seconds, whose zone rdata would drop."""
            raw = data.object if isinstance(data, parser.RData) else data
            if raw.info.type is parser.RObjectType.REAL:
                raw.value = np.where(raw.value.view(np.int64) == NA_BITS, np.nan, raw.value)
            value = super()._convert_next(data)
            if isinstance(data, parser.RObject) and isinstance(value, np.ndarray) and not data.info.object:
                attributes = conversion.convert_attrs(data, self._convert_next)
                if "tclass" in attributes or "tzone" in attributes:
                    return _instants(value, attributes)
            return value

    constructors: dict[Any, Any] = {
        **conversion.DEFAULT_CLASS_MAP,
        # tsibble's periods count days, like dates.
        **dict.fromkeys(("Date", "yearquarter", "yearmonth", "yearweek", "dates"), _dates),
        **dict.fromkeys(("yearmon", "yearqtr"), _months),
        "POSIXct": _instants,
        "integer64": _long_integers,
        "ts": _series,
        "xts": _xts,
        "zoo": _zoo,
    }
    return Converter(constructors)


def _floats(values: Any) -> np.ndarray:
    return np.ma.filled(np.ma.asarray(values).astype(float), np.nan)


def _dates(days: Any, attributes: Any) -> pd.DatetimeIndex:
    return pd.to_datetime(_floats(days), unit="D")


def _months(years: Any, attributes: Any) -> pd.DatetimeIndex:
    months = np.round((_floats(years) - 1970) * 12)
    return pd.DatetimeIndex(months.astype("m8[M]") + np.datetime64("1970-01", "M")).as_unit("s")


def _instants(seconds: Any, attributes: Any) -> pd.DatetimeIndex:
    zone = str(attributes.get("tzone", attributes.get(".indexTZ", [""]))[0]) or "UTC"
    times = pd.to_datetime(_floats(seconds), unit="s", utc=True).round("us").tz_convert(zone)
    are_days = "Date" in list(attributes.get("tclass", attributes.get(".indexCLASS", [])))
    return times.tz_localize(None) if are_days else times


def _long_integers(values: Any, attributes: Any) -> Any:
    """bit64 keeps them in the bytes of doubles, with the least one for NA."""
    integers = np.ascontiguousarray(np.ma.getdata(values), float).view(np.int64)
    is_missing = integers == np.iinfo(np.int64).min
    return np.where(is_missing, np.nan, integers) if is_missing.any() else integers


def _series(values: Any, attributes: Any) -> pd.DataFrame:
    """R's ts: one series or a column per series, timed in fractions of its period."""
    start, _, frequency = attributes["tsp"]
    return _with_times(values, start + np.arange(len(values)) / frequency)


def _zoo(values: Any, attributes: Any) -> pd.DataFrame:
    return _with_times(values, attributes["index"])


def _xts(values: Any, attributes: Any) -> pd.DataFrame:
    index = attributes["index"]
    return _with_times(values, index if isinstance(index, pd.Index) else _instants(index, attributes))


def _with_times(values: Any, times: Any) -> pd.DataFrame:
    table = pd.DataFrame(values.to_pandas() if hasattr(values, "to_pandas") else values)
    if table.columns.tolist() == [0]:
        table = table.rename(columns={0: "value"})
    table = table.reset_index(drop=True)
    table.insert(0, "time", times, allow_duplicates=True)
    return table
