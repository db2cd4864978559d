"""Saving motifs, and looking for them in curves that were recorded or prepared otherwise."""

import json

import numpy as np
import pandas as pd
import pytest

from benchmarks.cohorts import cohort
from funbialign import Curves, InputError, Motifs, discover, find_motifs
from funbialign.data import remove, smooth
from tests.helpers import planted


def recording(seed, minutes=4):
    """Eight events of four hours on a daily cycle, and their centres."""
    random = np.random.default_rng(seed)
    hours, starts = np.arange(0, 240, minutes / 60), 24 * np.arange(1, 9) + 2.7 * random.permutation(8)
    values = np.sin(hours * np.pi / 12) + random.normal(0, 0.1, len(hours))
    for start in starts:
        values += 4 * np.sin(2 * np.pi * np.clip((hours - start) / 4, 0, 1))
    origin = pd.Timestamp("2024-01-01")
    times = pd.date_range(origin, periods=len(hours), freq=f"{minutes}min")
    return Curves.of(pd.Series(values, times)), origin + pd.to_timedelta(starts + 2, unit="h")


def assert_at(found, centres):
    rows = found.occurrences_of(1)
    middles = rows.start_time + (rows.end_time - rows.start_time) / 2
    assert len(rows) == len(centres) and (abs(middles - centres) < pd.Timedelta("1h")).all()


@pytest.fixture(scope="module")
def found():
    return find_motifs(remove(recording(0)[0], "season"), size=1)


def searches():
    curves = cohort(0)[0]
    result = discover(planted(6)[0], 30, 4)
    framed = {name: pd.DataFrame({"x": one, "y": one[::-1]}) for name, one in curves.items()}
    return [find_motifs(curves), find_motifs(framed), find_motifs(np.zeros(50)), result, result.shortlist()]


def test_saved_motifs_are_the_same_and_match_the_same_events(tmp_path):
    for before in searches():
        before.save(tmp_path / "motifs.npz")
        after = Motifs.load(tmp_path / "motifs.npz")
        for one, other in (before, after), (before.match(before.curves), after.match(before.curves)):
            pd.testing.assert_frame_equal(one.motifs, other.motifs, check_dtype=len(one.motifs) > 0)
            pd.testing.assert_frame_equal(one.occurrences, other.occurrences)


def test_a_damaged_newer_or_other_file_is_refused(found, tmp_path):
    path = tmp_path / "motifs.npz"
    found.save(path)
    whole, arrays = path.read_bytes(), dict(np.load(path, allow_pickle=False))
    middle = len(whole) // 2
    for damaged in b"", whole[:middle], whole[:middle] + b"x" * 9 + whole[middle + 9 :]:
        path.write_bytes(damaged)
        with pytest.raises(InputError, match=r"motifs.npz: .*damaged.*Save it again"):
            Motifs.load(path)
    header = json.loads(str(arrays["header"]))
    for changes, message in [
        ({"version": 7}, "Upgrade"),
        ({"lists": [{}]}, "missing"),
        ({"kind": "x"}, "holds x"),
    ]:
        np.savez(path, **arrays | {"header": json.dumps(header | changes)})
        with pytest.raises(InputError, match=message):
            Motifs.load(path)


def test_new_curves_get_the_same_preparation_once(found, tmp_path, caplog):
    found.save(tmp_path / "motifs.npz")
    raw, centres = recording(1)
    by_hand = found.match(Curves.of(remove(raw, "season"), start="2024"))
    assert_at(by_hand, centres)
    pd.testing.assert_frame_equal(
        Motifs.load(tmp_path / "motifs.npz").match(raw).occurrences, by_hand.occurrences
    )
    assert "prepared" not in caplog.text
    found.match(raw.values[0][:, 0])
    assert "may not be prepared" in caplog.text


@pytest.mark.parametrize("minutes", [1, 10])
def test_motifs_are_converted_to_another_step(found, minutes):
    other, centres = recording(1, minutes)
    again = found.match(other)
    assert_at(again, centres)
    assert again.motifs.length[0] == pytest.approx(found.motifs.length[0] * 4 / minutes, rel=0.1)
    assert again.motifs.length[0] == int((again.occurrences.stop - again.occurrences.start).median())
    lost = 0.6 * again.motifs.length[0] / len(again.curves.values[0])  # to the two ends
    assert again.by_curve().rate[0] == pytest.approx(0.8 / (1 - lost), rel=1e-3)


def test_a_step_that_cannot_be_converted_is_refused_with_a_remedy(found):
    with pytest.raises(InputError, match=r"step of 4 minutes .* step of 2 hours.*\nTry: resample='4min'"):
        found.match(recording(1, 120)[0])
    smoothed, (other, centres) = find_motifs(smooth(found.curves, "binned"), size=1), recording(1, 1)
    with pytest.raises(InputError, match=r"set in points.*\nTry: resample='4min', average=True"):
        smoothed.match(other)
    assert_at(smoothed.match(Curves.of(other, resample="4min", average=True)), centres)


def test_other_units_draw_a_warning(caplog):
    curve = planted(5)[0]
    find_motifs(Curves.of(curve, unit="mg/dL")).match(Curves.of(curve, unit="mmol/L"))
    assert "in mg/dL, and these curves in mmol/L" in caplog.text
