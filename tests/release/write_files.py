"""Writes the stored files from invented data. Run it only with release 0.1.0 (commit 2616345):

    PYTHONPATH=CLONE_OF_THE_RELEASE python tests/release/write_files.py

A failing test is never a reason to run it again: users hold files like these.
"""

from datetime import timedelta, timezone
from pathlib import Path

import numpy as np
import pandas as pd
from dateutil import tz

from funbialign import Curves, build_forest

FOLDER = Path(__file__).parent


def waves(points, phase=0.0):
    """An irregular curve without random numbers, whose streams may change."""
    steps = np.arange(points)
    return (np.sin(0.5 * steps + phase) + 0.4 * np.sin(0.037 * steps**2 + phase)).round(6)


def stations():
    """Two curves of two channels, hourly across a change of the clocks, with gaps."""
    frames = {}
    for name, points, phase in (("Côte nord", 90, 0), ("south", 70, 1)):
        times = pd.date_range("2021-03-27", periods=points, freq="h", tz="Europe/Rome", name="when")
        frame = pd.DataFrame({"level": waves(points, phase), "flow": 30 * waves(points, phase + 2)}, times)
        frame.iloc[40, 0] = np.nan
        frames[name] = frame.drop(times[10:13])
    return Curves.of(frames, unit="m³")


def other_zones():
    """Curves in time zones that the release could save, but not all load."""
    zones = {
        "dateutil": tz.gettz("Europe/Rome"),
        "dateutil UTC": tz.UTC,
        "dateutil offset": tz.tzoffset("IST", 19800),
        "offset": timezone(timedelta(hours=-3, minutes=-30)),
    }
    times = pd.date_range("2021-03-27 20:00", periods=8, freq="h", tz="UTC")
    return Curves.of({name: pd.Series(waves(8), times.tz_convert(zone)) for name, zone in zones.items()})


if __name__ == "__main__":
    stations().save(FOLDER / "curves.npz")
    other_zones().save(FOLDER / "other_zones.npz")
    forest = build_forest(stations(), 8, scale_channels=True, ignore_amplitude=True)
    forest.save(FOLDER / "forest.npz")
    for representative in ("lowest", "elbow"):
        result = forest.discover(3, representative=representative)
        result.motifs.to_csv(FOLDER / f"{representative}_motifs.csv", index=False)
        result.occurrences.to_csv(FOLDER / f"{representative}_occurrences.csv", index=False)
