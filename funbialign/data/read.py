"""The one reader: from any supported file to curves."""

import logging
from collections.abc import Hashable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from funbialign.curves import Curves
from funbialign.data import faostat
from funbialign.data.options import ReadOptions, pick
from funbialign.data.tables.formats import read_table
from funbialign.data.tables.layout import split_into_curves
from funbialign.errors import InputError, concerning
from funbialign.files import AnyPath
from funbialign.timegrid import resampled, time_label

logger = logging.getLogger(__name__)

COMMON_SENTINELS = (-99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -99999.0, 9999.0, 99999.0)


def read_curves(path: AnyPath, **options: Any) -> Curves:
    """Read CSV or TSV, xlsx, Parquet, .npy, .rds, .RData or a FAOSTAT download.

    The layout is detected where the file leaves no doubt; otherwise the error names the option that
    settles it. docs/data.md lists the options. What was understood is logged.
    """
    file = Path(path)
    with concerning(file):
        chosen = ReadOptions.checked(options)
        if not file.is_file():
            cause = "this is a folder, not a file" if file.is_dir() else "there is no such file"
            raise InputError(f"{cause}. Check the path.")
        table = read_table(file, chosen)
        if faostat.is_faostat(table):
            layout = "FAOSTAT"
            frames, unit = faostat.split_into_areas(table, chosen)
        else:
            unit = ""
            layout, frames = split_into_curves(table, chosen)
            frames = select_curves(frames, chosen)
        curves = assemble(frames, chosen, unit)
    # Anything skipped or assumed is worth a warning, which shows even where logging is not set up.
    level = logging.WARNING if table.notes else logging.INFO
    logger.log(level, "%s: %s; %s.", file, "; ".join([f"{layout} layout", *table.notes]), curves.describe())
    _warn_of_sentinels(file, curves)
    return curves


def select_curves(frames: dict[Any, Any], options: ReadOptions) -> dict[Any, Any]:
    names = [pick("curve", wanted, frames) for wanted in options.curves] or list(frames)
    return {name: frames[name] for name in names}


def assemble(frames: dict[Hashable, pd.Series | pd.DataFrame], options: ReadOptions, unit: str) -> Curves:
    """Cut each curve to the period, resample it if asked, and put it on its grid."""
    kept = {name: frame[_in_period(frame.index, options)] for name, frame in frames.items()}
    if not any(frame.notna().to_numpy().any() for frame in kept.values()):
        times = [frame.index for frame in frames.values() if len(frame)]
        if not times or not (options.start or options.end):
            raise InputError("it holds no values. Check the file, and the columns and curves chosen.")
        first, last = min(axis.min() for axis in times), max(axis.max() for axis in times)
        raise InputError(
            f"no value lies between start and end. The times run from {time_label(first)} to "
            f"{time_label(last)}."
        )
    if options.resample:
        for name, frame in kept.items():
            with concerning(f"curve {name!r}"):
                kept[name] = _resample(frame, options.resample) if len(frame) > 1 else frame
    return Curves.of(kept, unit=options.unit or unit)


def _resample(frame: pd.Series | pd.DataFrame, step: str) -> pd.Series | pd.DataFrame:
    if isinstance(frame, pd.Series):
        return resampled(frame, step)
    return pd.DataFrame({name: resampled(column, step) for name, column in frame.items()})


def _in_period(times: pd.Index, options: ReadOptions) -> np.ndarray:
    inside = np.ones(len(times), bool)
    dated = isinstance(times, pd.DatetimeIndex)
    local = times.tz_localize(None) if dated else times
    try:
        # As a period, "2022-06" includes the whole of June.
        if options.start:
            inside &= local >= (pd.Period(options.start).start_time if dated else float(options.start))
        if options.end:
            inside &= local <= (pd.Period(options.end).end_time if dated else float(options.end))
    except (ValueError, TypeError):
        form = "dates such as 2001-01 or 2001-01-31" if dated else "numbers"
        raise InputError(f"start and end must be {form}, like the times in the data.") from None
    return inside


def _warn_of_sentinels(file: Path, curves: Curves) -> None:
    values = np.concatenate(curves.values)
    for sentinel in COMMON_SENTINELS:
        marked = values == sentinel
        if marked.any() and not (np.abs(values[~marked] - sentinel) < abs(sentinel) / 2).any():
            logger.warning(
                "%s: %g lies far from all other values. If it marks a gap, name it in the option missing.",
                file,
                sentinel,
            )
