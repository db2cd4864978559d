from datetime import UTC, timedelta, timezone
from importlib.resources import files
from io import BytesIO
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from dateutil import tz

from funbialign import Curves
from funbialign.core.files import load_archive, save_archive
from tests.release.write_files import FOLDER, other_zones

# Across the start of summer time in Europe.
TIMES = pd.date_range("2021-03-27 20:00", periods=8, freq="h", tz="UTC")
ZONES = [
    UTC,
    ZoneInfo("Europe/Rome"),
    tz.gettz("Europe/Rome"),
    tz.gettz("America/Argentina/Salta"),
    tz.gettz("UTC+3"),
    tz.gettz(),
    tz.tzlocal(),
    tz.UTC,
    tz.tzoffset(None, -12600),
    tz.tzoffset("IST", 19800),
    timezone(timedelta(minutes=-30)),
    timezone(timedelta(seconds=3725)),
    timezone(timedelta(hours=1), "CET"),
    timezone(timedelta(hours=5.5), "IST"),
]


def clocks(times):
    return [time.isoformat() for time in times]


def saved(times, folder):
    Curves.of(pd.Series(np.arange(len(times)), times)).save(folder / "curves.npz")
    return folder / "curves.npz"


def test_a_unit_is_applied_to_curves_too():
    metres = Curves.of([1, 2, 3], unit="m")
    assert (Curves.of(metres, unit="ft").unit, Curves.of(metres).unit, metres.unit) == ("ft", "m", "m")


@pytest.mark.parametrize("zone", ZONES, ids=str)
def test_every_kind_of_time_zone_is_saved_and_loaded(zone, tmp_path, caplog):
    times = TIMES.tz_convert(zone)
    assert clocks(Curves.load(saved(times, tmp_path)).times[0]) == clocks(times)
    assert not caplog.records


def test_a_zone_without_a_name_keeps_its_instants_and_says_so(tmp_path, caplog):
    rules = files("tzdata").joinpath("zoneinfo/Europe/Rome").read_bytes()
    times = TIMES.tz_convert(ZoneInfo.from_file(BytesIO(rules)))
    assert clocks(Curves.load(saved(times, tmp_path)).times[0]) == clocks(TIMES)
    assert "saved in UTC" in caplog.text


def test_zones_that_the_first_release_saved_now_open():
    loaded = Curves.load(FOLDER / "other_zones.npz")
    assert list(map(clocks, loaded.times)) == list(map(clocks, other_zones().times))


@pytest.mark.parametrize(
    ("written", "last"),
    [
        ("pytz.FixedOffset(-210)", "2021-03-27T23:30:00-03:30"),
        ("tzstr('UTC+3')", "2021-03-28T06:00:00+03:00"),
        ("tzfile('Europe/Rome')", "2021-03-28T05:00:00+02:00"),
        ("tzfile('/var/db/timezone/zoneinfo/Europe/Rome')", "2021-03-28T05:00:00+02:00"),
        ("tzfile('/usr/share/zoneinfo/Atlantis')", "2021-03-28T03:00:00+00:00"),
        ("Atlantis time", "2021-03-28T03:00:00+00:00"),
    ],
)
def test_zones_as_the_first_release_spelled_them_elsewhere(written, last, tmp_path, caplog):
    path = saved(TIMES, tmp_path)
    header, arrays = load_archive(path, "curves")
    save_archive(path, "curves", header | {"time_zones": [written]}, arrays)
    assert clocks(Curves.load(path).times[0])[-1] == last
    assert ("not known" in caplog.text) == ("Atlantis" in written)
