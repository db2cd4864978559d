"""Showing how a file is read, and writing its curves as one tidy table."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from funbialign.core.curves import Curves
from funbialign.core.files import AnyPath
from funbialign.core.remedies import spelled, with_advice
from funbialign.data.read.draft import Reading
from funbialign.data.read.recipe import as_config

MOST_CURVES_SHOWN = 20


def description_of(reading: Reading, paths: Sequence[AnyPath]) -> str:
    """A section for each stage of reading."""
    curves, layout, account = reading
    summaries = [curves.describe() + (f", in {curves.unit}" if curves.unit else "")]
    for name, values, times in zip(
        curves.names[:MOST_CURVES_SHOWN], curves.values, curves.times, strict=False
    ):
        own = Curves((name,), (values,), (times,), curves.channels).describe()
        summaries.append(f"{str(name)!r}: {own.removeprefix('1 curve, ')}")
    if len(curves) > MOST_CURVES_SHOWN:
        summaries.append(f"and {len(curves) - MOST_CURVES_SHOWN:,} more")
    sections = {
        "Table": account.origin,
        "Layout": [layout],
        "Curves": summaries,
        "Notes": [*account.notes, *on_channels(reading)],
        "Account": list(account.losses) or ["nothing is lost or invented"],
        "Recipe": ["This entry for config.yaml reads the data in the same way:"],
    }
    lines = [
        f"{'' if index else title:9}{line}"
        for title, body in sections.items()
        for index, line in enumerate(body)
    ]
    warnings = [with_advice(f"Warning: {message}", ways) for message, ways in account.doubts]
    return "\n".join([*lines, "", as_config(account.recipe, paths), "", *warnings]).rstrip()


def on_channels(reading: Reading) -> list[str]:
    """Whether columns were measured on one thing or on several, only the user knows."""
    recipe = reading.account.recipe
    has_one_column = len(recipe.get("columns", ())) == 1 and ".." not in recipe["columns"][0]
    has_several = reading.layout in ("columns", "recording") and len(reading.curves) > 1
    if not has_several or has_one_column or "channels" in recipe:
        return []
    return [f"each column is a curve; if they are the channels of one, add {spelled({'channels': True})}"]


def tidy_table(curves: Curves) -> pd.DataFrame:
    """A row per grid point: curve, time, and the value or each channel."""
    names = np.array(list(map(str, curves.names)), object).repeat([len(values) for values in curves.values])
    times = np.concatenate([_written(axis) for axis in curves.times])
    values = pd.DataFrame(np.concatenate(curves.values), columns=list(curves.channels))
    return pd.concat([pd.DataFrame({"curve": names, "time": times}), values], axis=1)


def _written(times: pd.Index) -> np.ndarray:
    if isinstance(times, pd.TimedeltaIndex):
        return times.total_seconds().to_numpy(object)
    if isinstance(times, pd.DatetimeIndex):
        return times.astype(str).str.replace(" ", "T").to_numpy(object)
    return times.to_numpy(object)
