"""EDF, BDF, WFDB and WAV: signals that state their own rate, each read by its field's library."""

import warnings
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from pandas.tseries.frequencies import to_offset

from funbialign.core.errors import InputError, import_extra, listing
from funbialign.core.remedies import trying
from funbialign.data.read.assembly import select_curves
from funbialign.data.read.draft import Account, Draft
from funbialign.data.read.formats.text import decoded
from funbialign.data.read.formats.variables import Content
from funbialign.data.read.names import pick_all, unique_names
from funbialign.data.read.values import without_codes
from funbialign.options import ReadOptions

EDF_BLOCK = 256  # bytes of header for the file, and for each signal
EDF_RANGES = (104, 120)  # where the physical ranges lie, in bytes per signal
BDF_MARK = 0xFF


class Signal(NamedTuple):
    """`rate` is in Hz. The values are loaded only if the signal is chosen."""

    name: str
    unit: str
    rate: float
    load: Callable[[], np.ndarray]


def read_edf(path: Path, options: ReadOptions) -> Content:
    edfio = import_extra("edfio", "recordings")
    with path.open("rb") as stream:
        head = stream.read(EDF_BLOCK)
        count, is_bdf = int(head[-4:]), head[0] == BDF_MARK
        head += stream.read(EDF_BLOCK * count)
        ranges = slice(EDF_BLOCK + EDF_RANGES[0] * count, EDF_BLOCK + EDF_RANGES[1] * count)
        # With a decimal comma there, edfio would return the raw counts.
        mended = head[: ranges.start] + head[ranges].replace(b",", b".") + head[ranges.stop :]
        source = path if mended == head else mended + stream.read()
    is_utf8 = not head.isascii() and decoded(head[8:], None)[1] == "utf-8"
    read = edfio.read_bdf if is_bdf else edfio.read_edf
    recording = read(source, header_encoding="utf-8" if is_utf8 else "latin-1")
    if not recording.signals:
        return None
    # edfio's own test compares the times of the records exactly, so the file's own word counts first.
    if recording.reserved.endswith("+D") and not recording.is_continuous:
        raise InputError("its recording has interruptions (EDF+D). Save each part as a file of its own.")
    try:
        start = datetime.combine(recording.startdate, recording.starttime)
    except edfio.AnonymizedDateError:
        start = None
    signals = [
        Signal(one.label, one.physical_dimension, one.sampling_frequency, partial(getattr, one, "data"))
        for one in recording.signals
    ]
    return partial(_draft, signals, start, aside=["Status"] if is_bdf and len(signals) > 1 else [])


def read_wfdb(path: Path, options: ReadOptions) -> Content:
    record = import_extra("wfdb", "recordings").rdrecord(
        str(path.absolute().with_suffix("")), smooth_frames=False
    )
    parts = zip(record.sig_name, record.units, record.samps_per_frame, record.e_p_signal, strict=True)
    signals = [Signal(name or "", unit, record.fs * each, values.view) for name, unit, each, values in parts]
    return partial(_draft, signals, record.base_datetime)


def read_wav(path: Path, options: ReadOptions) -> Content:
    from scipy.io import wavfile

    with warnings.catch_warnings(record=True, action="always") as caught:  # mostly of chunks such as titles
        rate, values = wavfile.read(path)
    notes = ["the file is shorter than its header says" for one in caught if "EOF" in str(one.message)]
    half = 2.0 ** (8 * values.itemsize - 1) if values.dtype.kind in "iu" else 1

    def full_scale(channel: np.ndarray) -> np.ndarray:
        return channel.astype(float) / half - (values.dtype.kind == "u")

    channels = enumerate(values.reshape(len(values), -1).T, 1)
    signals = [Signal(f"channel {number}", "", rate, partial(full_scale, one)) for number, one in channels]
    return partial(_draft, signals, None, notes=notes)


def _draft(
    signals: list[Signal],
    start: datetime | None,
    options: ReadOptions,
    aside: Sequence[str] = (),
    notes: Sequence[str] = (),
) -> Draft:
    """A curve per signal, or one with a channel per signal. Those set `aside` are read only if asked for."""

    @cache
    def times(rate: float, points: int) -> pd.Index:
        if start is None:
            return pd.Index(np.arange(points) / rate, name="time (s)")
        # Nanoseconds do not reach the years to which some archives shift their dates.
        unit = "ns" if pd.Timestamp.min.year < start.year < pd.Timestamp.max.year else "us"
        step = pd.Timedelta("1s") / pd.Timedelta(f"1{unit}") / rate
        ticks = (0.5 + step * np.arange(points)).astype("i8").view(f"m8[{unit}]")
        return pd.DatetimeIndex(ticks + pd.Timestamp(start).as_unit(unit).asm8, name="time")

    named = dict(zip(unique_names([one.name for one in signals]), signals, strict=True))
    unasked = [] if options.columns or options.curves else [name for name in aside if name in named]
    chosen = pick_all("signal", options.columns, named) or [name for name in named if name not in unasked]
    account = Account(notes=list(notes))
    if unasked:
        account.lose(f"{listing(unasked)} left out (a flag)", is_chosen=False)
    if others := [name for name in named if name not in chosen + unasked]:
        account.lose(f"{listing(others)} left out (not chosen)", is_chosen=True)
    named = {name: named[name] for name in chosen}
    named = named if options.channels else select_curves(named, options)
    rates = sorted({one.rate for one in named.values()}, reverse=True)
    if len(rates) > 1 and not options.resample:
        at = {rate: [name for name, one in named.items() if one.rate == rate] for rate in rates}
        ways = [trying(f"at {rate:g} Hz", columns=names) for rate, names in at.items()]
        held = "; ".join(f"{listing(names)} at {rate:g} Hz" for rate, names in at.items())
        step = 1 / rates[-1] if start is None else to_offset(pd.Timedelta(1 / rates[-1], "s")).freqstr
        ways.append(trying("all, at the lowest rate", resample=str(step), average=True))
        raise InputError(f"its signals have different rates: {held}. Choose one rate, or resample all.", ways)
    frames = {}
    for name, one in named.items():
        values = without_codes(np.asarray(one.load(), float), options)
        frames[name] = pd.Series(values, times(one.rate, len(values)), copy=False)
    units = {one.unit for one in named.values()}
    account.origin = [
        f"{name}: {one.rate:g} Hz{f', in {one.unit}' if one.unit else ''}" for name, one in named.items()
    ]
    curves = {0: pd.concat(frames, axis=1, sort=True)} if options.channels and frames else frames
    unit, stated = units.pop() if len(units) == 1 else "", {name: one.unit for name, one in named.items()}
    return Draft(dict(curves.items()), "recording", unit, account, is_on_grid=True, units=stated)
