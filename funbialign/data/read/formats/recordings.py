"""EDF, BDF, WFDB and WAV: signals that state their own rate, each read by its field's library."""

import warnings
from collections.abc import Callable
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
from funbialign.data.read.cells import unique_names
from funbialign.data.read.draft import Draft
from funbialign.data.read.formats.variables import Content
from funbialign.data.read.names import pick
from funbialign.options import ReadOptions


class Signal(NamedTuple):
    """`rate` is in Hz. The values are loaded only if the signal is chosen."""

    name: str
    unit: str
    rate: float
    load: Callable[[], np.ndarray]


def read_edf(path: Path, options: ReadOptions) -> Content:
    edfio = import_extra("edfio", "recordings")
    recording = edfio.read_bdf(path) if path.suffix.lower() == ".bdf" else edfio.read_edf(path)
    if not recording.is_continuous:
        raise InputError("its recording has interruptions (EDF+D). Save each part as a file of its own.")
    try:
        start = datetime.combine(recording.startdate, recording.starttime)
    except edfio.AnonymizedDateError:
        start = None
    signals = [
        Signal(one.label, one.physical_dimension, one.sampling_frequency, partial(getattr, one, "data"))
        for one in recording.signals
    ]
    return partial(_draft, signals, start)


def read_wfdb(path: Path, options: ReadOptions) -> Content:
    record = import_extra("wfdb", "recordings").rdrecord(
        str(path.absolute().with_suffix("")), smooth_frames=False
    )
    parts = zip(record.sig_name, record.units, record.samps_per_frame, record.e_p_signal, strict=True)
    signals = [Signal(name or "", unit, record.fs * each, values.view) for name, unit, each, values in parts]
    return partial(_draft, signals, record.base_datetime)


def read_wav(path: Path, options: ReadOptions) -> Content:
    from scipy.io import wavfile

    with warnings.catch_warnings(
        action="ignore", category=wavfile.WavFileWarning
    ):  # of chunks such as titles
        rate, values = wavfile.read(path)
    channels = enumerate(values.reshape(len(values), -1).T, 1)
    return partial(
        _draft, [Signal(f"channel {number}", "", rate, one.copy) for number, one in channels], None
    )


def _draft(signals: list[Signal], start: datetime | None, options: ReadOptions) -> Draft:
    """A curve per signal, or one with a channel per signal."""

    @cache
    def times(rate: float, points: int) -> pd.Index:
        if start is None:
            return pd.Index(np.arange(points) / rate, name="time (s)")
        nanoseconds = np.arange(0.5, points * 1e9 / rate, 1e9 / rate)[:points].astype("i8")
        return pd.DatetimeIndex(nanoseconds.view("m8[ns]") + np.datetime64(start, "ns"), name="time")

    named = dict(zip(unique_names([one.name for one in signals]), signals, strict=True))
    named = {name: named[name] for name in [pick("signal", name, named) for name in options.columns] or named}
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
        values = np.asarray(one.load(), float)
        if options.missing:
            values = np.where(
                np.isin(values, pd.to_numeric(list(options.missing), errors="coerce")), np.nan, values
            )
        frames[name] = pd.Series(values, times(one.rate, len(values)), copy=False)
    units = {one.unit for one in named.values()}
    origin = [
        f"{name}: {one.rate:g} Hz{f', in {one.unit}' if one.unit else ''}" for name, one in named.items()
    ]
    curves = {0: pd.concat(frames, axis=1, sort=True)} if options.channels and frames else frames
    return Draft(
        dict(curves.items()), "recording", units.pop() if len(units) == 1 else "", origin, is_on_grid=True
    )
