"""Reading the few times of some examples, with their curve's axis as the guide."""

import re
from contextlib import suppress

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError
from funbialign.core.times import elapsed, is_axis
from funbialign.data.labels.reading import numbers_of
from funbialign.data.read.cells import is_value
from funbialign.data.read.dates import dates_as, from_excel, seconds_of_day, spellings
from funbialign.data.read.names import plain


def places_on(axis: pd.Index, written: pd.DataFrame, noun: str) -> tuple[np.ndarray, np.ndarray]:
    """The axis and the written times, as numbers on one scale. What is not a time like the axis's is NaN."""
    if not is_axis(axis):
        points = {plain(label): point for point, label in enumerate(axis)}
        return np.arange(len(axis)), written.map(lambda cell: points.get(plain(cell), np.nan)).to_numpy(float)
    cells = written.stack()
    if isinstance(axis, pd.DatetimeIndex):
        # People and spreadsheets mix spellings, such as days with and without their hour.
        patterns = cells.str.replace(r"\d+", "0", regex=True).str.replace("[A-Za-z]+", "a", regex=True)
        places = cells.groupby(patterns).transform(lambda alike: _dates(axis, alike, noun))
    else:
        places = _numbers(cells) - (axis[0].total_seconds() if axis.dtype.kind == "m" else axis[0])
    return elapsed(axis), places.to_numpy(float).reshape(-1, 2)


def _numbers(cells: pd.Series) -> pd.Series:
    """Times of day and durations count in seconds."""
    places, is_span = seconds_of_day(cells), cells.str.contains("day")
    places[is_span] = pd.to_timedelta(cells[is_span], errors="coerce").dt.total_seconds()
    is_number = ~is_span & ~cells.str.contains(":") & cells.map(is_value)
    places[is_number] = numbers_of(cells[is_number].droplevel(1).to_frame("time")).to_numpy()[:, 0]
    return places


def _dates(axis: pd.DatetimeIndex, cells: pd.Series, noun: str) -> np.ndarray:
    """In seconds from the axis's start. Whether the day comes first follows from what lies on the axis."""
    text, example = pd.Series(cells.to_numpy(), name="date"), cells.iloc[0]
    forms = ["%Y"] if is_value(example) and len(example) == 4 else spellings(example)
    if not forms:
        forms = ["excel" if re.fullmatch(r"\d{5}(\.\d+)?", example) else "%Y"]
    readings = np.array([_seconds(axis, text, form) for form in forms])
    margin = np.ptp(elapsed(axis)) / len(axis)
    is_inside = (readings > -margin) & (readings < np.ptp(elapsed(axis)) + margin)
    counts = is_inside.sum(axis=1)
    best = readings[counts == counts.max()]
    for row in np.flatnonzero(is_inside[counts == counts.max()].all(axis=0) & (np.ptp(best, axis=0) > 0)):
        raise InputError(
            f"{noun} {cells.index[row][0]}: the date {text[row]!r} may have the day or the month first. "
            "Write it like 2024-01-31."
        )
    return best[0]


def _seconds(axis: pd.DatetimeIndex, text: pd.Series, form: str) -> np.ndarray:
    with suppress(InputError):
        dates = pd.Series(from_excel(text.to_numpy(float)) if form == "excel" else dates_as(text, form))
        if dates.dtype.kind == "M":
            if dates.dt.tz is None or axis.tz is None:  # then the times on the clock are meant
                dates = dates.dt.tz_localize(axis.tz, ambiguous="NaT", nonexistent="NaT")
            return (dates - axis[0]).dt.total_seconds().to_numpy()
    return np.full(len(text), np.nan)
