"""From observations to curves on their grids: zone, period, repeated times, resampling and gaps."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from funbialign.core.curves import Curves
from funbialign.core.errors import InputError, concerning, counted, listing
from funbialign.core.gaps import bridged
from funbialign.core.remedies import Remedy, trying
from funbialign.core.times import elapsed, is_axis, step_label, time_label, usual_step
from funbialign.data.read.draft import Draft
from funbialign.data.read.gridding import averaged, in_order, on_even_grid, resampled
from funbialign.data.read.names import is_time_name, pick
from funbialign.data.read.zones import zones_that_repeat
from funbialign.options import ReadOptions

# Beyond this, sums of squares overflow.
LARGEST_VALUE = 1e100
# A clock that repeats itself this often is coarser than the sampling.
COARSE_CLOCK = 0.05
FEW_EMPTY = 0.1
# An interval of so many usual steps has a hole.
HOLE = 1.5
# What may happen to values on their way to the grid, and whether the user asks for just that.
LOSSES = {
    "value outside the period left out": True,
    "infinite value read as missing": False,
    "value merged with others of the same time": False,
    "repeated time spread out": False,
    "value resampled": False,
    "point invented by interpolation": False,
}
OUTSIDE, INFINITE, MERGED, SPREAD, RESAMPLED, INVENTED = LOSSES

Curve = tuple[pd.Index, np.ndarray]


def assemble(draft: Draft, options: ReadOptions) -> Curves:
    """What is lost or invented goes into the draft's account."""
    if not draft.frames:
        raise InputError("there are no curves. Pass at least one.")
    channels = _channels(next(iter(draft.frames.values())))
    curves: dict[Hashable, Curve] = {}
    for name, frame in draft.frames.items():
        with concerning(f"curve {name!r}"):
            if sorted(_channels(frame)) != sorted(channels):
                raise InputError(f"its channels differ from the first curve's ({listing(channels)}).")
            curves[name] = (
                _in_zone(_at_rate(_axis(frame.index), options.sampling_rate), options.timezone),
                _values(frame, channels, draft.is_on_grid),
            )
    _check_zones(curves)
    tally = Counter[str]()
    if options.start or options.end:
        whole, curves = curves, _within_period(curves, options)
        tally[OUTSIDE] = sum(_count(whole[name][1]) - _count(curves[name][1]) for name in curves)
    for name, (times, values) in curves.items():
        try:
            with concerning(f"curve {name!r}"):
                curves[name] = _on_grid(times, values, draft.is_on_grid, options, tally)
        except InputError as error:
            raise InputError(error.cause, _ways_on(times, values, error, draft)) from None
    for text, count in (+tally).items():
        noun, rest = re.split(r"(?<=value) |(?<=time) |(?<=point) ", text, maxsplit=1)
        draft.account.lose(f"{counted(count, noun)} {rest}", LOSSES[text])
    axes, arrays = zip(*curves.values(), strict=True)
    for text in _closed_holes(axes) if options.consecutive else ():
        draft.account.lose(text)
    return Curves(tuple(curves), arrays, axes, channels, options.unit or draft.unit)


def _at_rate(times: pd.Index, rate: float | None) -> pd.Index:
    """Numbers of rows, frames or samples become seconds."""
    if rate is None:
        return times
    if (
        times.dtype.kind not in "iu"
        or is_time_name(times.name)
        or (len(times) > 1 and usual_step(times[:1000]) != 1)
    ):
        raise InputError(
            "it has times of its own. Drop sampling_rate, or number the rows instead.",
            [trying(time_column="none")],
        )
    return pd.Index(times.to_numpy() / rate, name="time (s)")


def _closed_holes(axes: Sequence[pd.Index]) -> Iterator[str]:
    axes = [times for times in axes if is_axis(times) and len(times) > 2]
    ratios = [(steps := np.diff(elapsed(times))) / np.median(steps) for times in axes]
    if holes := sum(int((own >= HOLE).sum()) for own in ratios):
        worst = int(np.argmax([own.max() for own in ratios]))
        longest = step_label(axes[worst][ratios[worst].argmax() :][:2])
        yield f"{counted(holes, 'hole')} in time closed, the longest of {longest}"
    elif any(np.ptp(own) > 1 - 1 / HOLE for own in ratios):
        yield "uneven steps taken as even"


def select_curves(frames: dict[Any, Any], options: ReadOptions) -> dict[Any, Any]:
    names = [pick("curve", wanted, frames) for wanted in options.curves] or list(frames)
    excluded = {pick("curve", unwanted, frames) for unwanted in options.exclude}
    return {name: frames[name] for name in names if name not in excluded}


def _channels(frame: pd.Series | pd.DataFrame) -> tuple[str, ...]:
    return tuple(map(str, frame.columns)) if isinstance(frame, pd.DataFrame) else ("value",)


def _axis(times: pd.Index) -> pd.Index:
    if isinstance(times, pd.PeriodIndex):
        return times.to_timestamp()
    if times.inferred_type in ("date", "datetime") and times.dtype == object:
        zones = {getattr(time, "tzinfo", None) for time in times}
        return pd.to_datetime(times, utc=len(zones) > 1)
    return times.to_flat_index()


def _values(frame: pd.Series | pd.DataFrame, channels: tuple[str, ...], is_own: bool) -> np.ndarray:
    if is_own and isinstance(frame, pd.Series):  # a recording's signal, which is too long to copy for nothing
        values = np.asarray(frame.array, float)
        if values @ values < LARGEST_VALUE:
            return values[:, None]
    if isinstance(frame, pd.Series):
        return _numbers(frame)[:, None].copy()
    return np.column_stack([_numbers(frame.rename(columns=str)[name]) for name in channels])


def _numbers(series: pd.Series) -> np.ndarray:
    if series.ndim != 1:
        raise InputError("two of its channels have the same name. Give each its own.")
    if series.dtype.kind in "Mmc":
        raise InputError(f"it holds {series.dtype}, not real numbers. Times belong in the index.")
    try:
        values = (series if series.dtype.kind == "f" else pd.to_numeric(series)).to_numpy(
            float, na_value=np.nan
        )
    except (ValueError, TypeError) as error:
        raise InputError(f"it must hold only numbers ({error}). Mark missing values with NaN.") from None
    huge = values[np.abs(values) > LARGEST_VALUE]
    if len(huge := np.unique(huge[np.isfinite(huge)])):
        ways = [trying(missing=[repr(float(value)) for value in huge])] if len(huge) < 4 else []
        raise InputError(
            f"it has values beyond {LARGEST_VALUE:g}. Rescale it, or mark them as missing.", ways
        )
    return values


def _in_zone(times: pd.Index, zone: str | None) -> pd.Index:
    if not zone:
        return times
    if not isinstance(times, pd.DatetimeIndex):
        raise InputError("its times are not dates, and so have no time zone. Drop that option.")
    try:
        pd.DatetimeIndex([], tz=zone)
    except (KeyError, ValueError, TypeError, OSError):
        raise InputError(f"there is no time zone {zone!r}. Use a name such as UTC or Europe/Rome.") from None
    if times.tz is not None:
        return times.tz_convert(zone)
    # Of an hour that comes twice, the earlier is summer time.
    is_summer = ~times.duplicated("last" if len(times) and times[0] > times[-1] else "first")
    local = times.tz_localize(zone, is_summer, "NaT")
    if local.hasnans:
        raise InputError(f"clocks in {zone} never showed {times[local.isna()][0]}. Choose another time zone.")
    return local


def _check_zones(curves: dict[Hashable, Curve]) -> None:
    zones = {name: times.tz for name, (times, _) in curves.items() if isinstance(times, pd.DatetimeIndex)}
    without = [name for name, zone in zones.items() if zone is None]
    if 0 < len(without) < len(zones):
        zone = next(zone for zone in zones.values() if zone is not None)
        raise InputError(
            f"the times of {listing(without)} have no time zone, and the others have. Say which is theirs.",
            [trying(timezone=name) for name in dict.fromkeys([str(zone), "UTC"])],
        )


def _within_period(curves: dict[Hashable, Curve], options: ReadOptions) -> dict[Hashable, Curve]:
    kept = {}
    for name, (times, values) in curves.items():
        inside = _in_period(times, options)
        kept[name] = times[inside], values[inside]
    axes = [times for times, _ in curves.values() if len(times)]
    if axes and not any(np.isfinite(values).any() for _, values in kept.values()):
        first = time_label(min(axis.min() for axis in axes))
        last = time_label(max(axis.max() for axis in axes))
        message = f"no value lies between start and end. The times run from {first} to {last}."
        raise InputError(message, [trying(start=first, end=last)])
    return kept


def _in_period(times: pd.Index, options: ReadOptions) -> np.ndarray:
    inside = np.ones(len(times), bool)
    dated = isinstance(times, pd.DatetimeIndex)
    local = times.tz_localize(None) if dated else times
    if isinstance(times, pd.TimedeltaIndex):
        local = times.total_seconds()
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


def _on_grid(
    times: pd.Index, values: np.ndarray, is_on_grid: bool, options: ReadOptions, tally: Counter[str]
) -> Curve:
    if (is_infinite := np.isinf(values)).any():
        tally[INFINITE] += int(is_infinite.sum())
        values = np.where(is_infinite, np.nan, values)
    if options.repeats and is_axis(times) and not times.is_unique and not times.hasnans:
        tally[SPREAD] += int(times.duplicated().sum()) * (options.repeats == "spread")
        before, (times, values) = _count(values), _without_repeats(times, values, options.repeats)
        tally[MERGED] += before - _count(values)
    observed = np.isfinite(values).sum(axis=0) if options.resample or options.bridge else None
    if options.consecutive:
        is_seen = np.isfinite(values).any(axis=1)
        times, values = times[is_seen], values[is_seen]
        times, values = in_order(times, values) if is_axis(times) else (times, values)
    elif options.resample and len(times) > 1:
        if not is_axis(times):
            raise InputError("it has labels for times, which cannot be resampled. Drop that option.")
        step, columns = options.resample, [pd.Series(column, times) for column in values.T]
        made = [
            averaged(one, step) if options.average else resampled(one, step, options.bridge or 0)
            for one in columns
        ]
        times, values = on_even_grid(made[0].index, np.column_stack(made))
        tally[RESAMPLED] += sum(int(one.count()) for one in columns)
    elif not is_on_grid:
        try:
            times, values = on_even_grid(times, values)
        except InputError:  # a few rows without values, such as a logger's events, may be off the grid
            is_seen = np.isfinite(values).any(axis=1)
            if not 0 < np.mean(~is_seen) < FEW_EMPTY:
                raise
            times, values = on_even_grid(times[is_seen], values[is_seen])
    if options.bridge:
        values = bridged(values, options.bridge)
    if observed is not None:
        tally[INVENTED] += int((np.isfinite(values).sum(axis=0) - observed).clip(0).sum())
    return times, values


def _count(values: np.ndarray) -> int:
    return int(np.isfinite(values).sum())


def _without_repeats(times: pd.Index, values: np.ndarray, how: str) -> Curve:
    rows = pd.DataFrame(values, times).sort_index(kind="stable")
    groups = rows.groupby(level=0)
    if how != "spread":
        rows = groups.agg(how)
        return rows.index, rows.to_numpy()
    clock = elapsed(rows.index)
    if np.abs(np.linspace(0, clock[-1], len(clock)) - clock).max() <= 2 * usual_step(rows.index):
        # The sampling was even, and only the clock coarse.
        first, last = rows.index[0], rows.index[-1]
        even = first + pd.Index([last - first]).repeat(len(clock)) * np.linspace(0, 1, len(clock))
        return even.rename(times.name), rows.to_numpy()
    # Otherwise, rows of one time share out the usual step that follows it.
    shares = groups.cumcount().to_numpy() / groups[0].transform("size").to_numpy()
    steps = rows.index.unique().to_series().diff()
    room = steps.shift(-1).fillna(steps.median()).clip(upper=steps.median()).reindex(rows.index)
    return pd.Index(rows.index + pd.Index(room) * shares, name=times.name), rows.to_numpy()


def _ways_on(times: pd.Index, values: np.ndarray, error: InputError, draft: Draft) -> list[Remedy]:
    """The likeliest first."""
    kinds = [way for way in draft.other_ways if way.options.keys() & {"skip", "where"}]
    others = [way for way in draft.other_ways if way not in kinds]
    if times.is_unique or error.remedies:
        return kinds + error.remedies + others
    repeated = times[times.duplicated()]
    is_local = isinstance(times, pd.DatetimeIndex) and times.tz is None
    zones = [
        trying("or any zone whose clocks change then", timezone=z)
        for z in (is_local and zones_that_repeat(repeated)[:2]) or []
    ]
    combined = [trying("their mean", repeats="mean"), trying("the first of each", repeats="first")]
    spread = [trying("spread out evenly", repeats="spread")]
    are_copies = pd.DataFrame(values).assign(time=times).duplicated().sum() == len(repeated)
    is_coarse = (
        len(repeated) > COARSE_CLOCK * len(times) and (np.diff(elapsed(times)) >= 0).all() and not are_copies
    )
    is_stacked = len(repeated) > COARSE_CLOCK * len(times) and not is_coarse and not are_copies
    if kinds or (is_stacked and others):  # merging would mix what some column tells apart
        return kinds + others
    return [*zones, *(spread + others[-1:] + combined if is_coarse else combined + others)]
