"""Objects saved by R."""

import warnings
from pathlib import Path
from typing import Any

import pandas as pd

from funbialign.errors import InputError


def read_r_objects(path: Path) -> dict[str, Any]:
    """The objects of an .RData file by name, or the one object of an .rds file under the name "value"."""
    import rdata

    constructors = {**rdata.conversion.DEFAULT_CLASS_MAP, "Date": _dates, "POSIXct": _instants, "ts": _series}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about R classes that have no counterpart, and are read as lists
        try:
            if path.suffix.lower() == ".rds":
                return {"value": rdata.read_rds(path, constructor_dict=constructors)}
            return {str(name): x for name, x in rdata.read_rda(path, constructor_dict=constructors).items()}
        except Exception as error:  # the parser raises all kinds on a damaged file
            raise InputError(f"it cannot be read as an R file ({error}). Save it again from R.") from None


def _dates(days: Any, attributes: Any) -> pd.DatetimeIndex:
    return pd.to_datetime(days, unit="D")


def _instants(seconds: Any, attributes: Any) -> pd.DatetimeIndex:
    zone = str(attributes.get("tzone", [""])[0]) or "UTC"
    return pd.to_datetime(seconds, unit="s", utc=True).tz_convert(zone)


def _series(values: Any, attributes: Any) -> pd.DataFrame:
    """R's ts: one series or a column per series, timed in fractions of its period."""
    start, _, frequency = attributes["tsp"]
    table = values.to_pandas() if hasattr(values, "to_pandas") else pd.DataFrame(values)
    table = pd.DataFrame(table).reset_index(drop=True)
    if values.ndim == 1:
        table = table.rename(columns={0: "value"})
    table.insert(0, "time", start + table.index / frequency)
    return table
