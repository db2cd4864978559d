"""Naming, trimming, merging, splitting and rejecting, by the table of examples alone."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.curves import BACKGROUNDS
from benchmarks.examples import trial
from funbialign import Motifs, find_motifs, match

PHASE = np.linspace(0, 1, 40)
HUMP = np.sin(np.pi * PHASE) ** 2
SHAPES = {
    "hump": HUMP,
    "tall": 3 * HUMP,
    "wave": np.sin(4 * np.pi * PHASE),
    "notched": HUMP * (1 - 0.6 * HUMP**8),
}


def recording(*kinds, seed=0):
    """The curve, and the starts of each kind's ten events."""
    random = np.random.default_rng(seed)
    starts = 60 + np.cumsum(random.integers(80, 160, 10 * len(kinds)))
    curve, own = random.normal(0, 0.03, starts[-1] + 150), {}
    for kind, mine in zip(kinds, np.sort(random.permutation(starts).reshape(-1, 10)), strict=True):
        curve[np.add.outer(mine, range(40))] += SHAPES[kind]
        own[kind] = mine
    return curve, own


def table(*rows, first=0, last=39):
    return pd.DataFrame(
        [(name, at + first, at + last) for name, at in rows], columns=["name", "start_time", "end_time"]
    )


def assert_starts(found, name, *starts):
    np.testing.assert_allclose(
        found.occurrences.query("name == @name").start, np.sort(np.concatenate(starts)), atol=3
    )


def saved_and_matched(found, tmp_path, *kinds):
    found.save(tmp_path / "motifs.npz")
    loaded = Motifs.load(tmp_path / "motifs.npz")
    pd.testing.assert_frame_equal(loaded.occurrences, found.occurrences)
    curve, starts = recording(*kinds, seed=1)
    return loaded.match(curve), starts


def test_motifs_come_in_the_order_given_with_their_names(tmp_path):
    curve, starts = recording("hump", "wave")
    found = find_motifs(curve, examples=table(("z", starts["wave"][3]), ("=a", starts["hump"][0])))
    assert found.motifs.name.tolist() == ["z", "=a"] and found.motifs.beyond_chance.all()
    assert found.by_curve().name.tolist() == ["z", "=a"]
    for result, true in (found, starts), saved_and_matched(found, tmp_path, "hump", "wave"):
        assert_starts(result, "z", true["wave"])
        assert_starts(result, "=a", true["hump"])


def test_an_example_keeps_its_ends_and_trims_the_others(tmp_path):
    curve, starts = recording("wave")
    found = find_motifs(curve, examples=table(("core", starts["wave"][2]), first=6, last=33))
    assert found.occurrences.iloc[2][["start", "stop"]].tolist() == [
        starts["wave"][2] + 6,
        starts["wave"][2] + 34,
    ]
    for result, true in (found, starts), saved_and_matched(found, tmp_path, "wave"):
        assert_starts(result, "core", true["wave"] + 6)
        np.testing.assert_allclose(result.occurrences.duration, 28, atol=2)


def test_one_name_merges_unlike_shapes(tmp_path):
    curve, starts = recording("hump", "wave")
    found = find_motifs(curve, examples=table(("any", starts["hump"][1]), ("any", starts["wave"][1])))
    for result, true in (found, starts), saved_and_matched(found, tmp_path, "hump", "wave"):
        assert_starts(result, "any", *true.values())


@pytest.mark.parametrize("other", ["tall", "notched"])
def test_two_names_split_one_motif(other, tmp_path):
    curve, starts = recording("hump", other)
    found = find_motifs(curve, examples=table(*((kind, own[0]) for kind, own in starts.items())))
    for result, true in (found, starts), saved_and_matched(found, tmp_path, "hump", other):
        for kind, own in true.items():
            assert_starts(result, kind, own)


def test_ignore_rejects_an_occurrence_and_others_like_it(tmp_path):
    curve, starts = recording("hump", "notched")
    wanted = ("hump", starts["hump"][0])
    assert find_motifs(curve, examples=table(wanted)).motifs.n_occurrences[0] == 20
    found = find_motifs(curve, examples=table(wanted, ("Ignore", starts["notched"][4])))
    for result, true in (found, starts), saved_and_matched(found, tmp_path, "hump", "notched"):
        assert_starts(result, "hump", true["hump"])


def test_a_long_ignored_stretch_only_masks_and_needs_no_named_example():
    curve, starts = recording("wave")
    found = find_motifs(curve, examples=table(("ignore", 0), last=starts["wave"][3] - 20), size=1)
    assert found.motifs.name.isna().all() and found.motifs.n_occurrences.tolist() == [7]


def test_an_example_is_an_occurrence_even_if_nothing_is_like_it():
    curve, starts = recording("wave")
    curve[:60] = 0
    found = find_motifs(curve, examples=table(("wave", starts["wave"][0]), ("flat", 5), ("wave", 65)))
    assert found.motifs.n_occurrences.tolist() == [11, 1]
    assert found.motifs.beyond_chance.tolist() == [True, False]


def test_a_whole_label_file_is_kept_row_for_row():
    curve = np.concatenate([recording("hump", "wave", seed=seed)[0] for seed in range(15)])
    rows = find_motifs(curve, size=2).occurrences.sample(frac=0.9, random_state=0)
    found = find_motifs(curve, examples=rows)
    assert len(found.occurrences.merge(rows, on=["start", "stop"])) == len(rows) > 250


@pytest.mark.parametrize(
    "noise", ["white noise", "AR(1) noise", "random walk", "counts", "changing variance"]
)
def test_a_user_who_points_at_noise_is_told_so(noise):
    curve = BACKGROUNDS[noise](3000, np.random.default_rng(0))
    peak = curve[100:-100].argmax() + 80
    for rows in [("a", 500)], [("a", peak)], [("a", at) for at in range(100, 2900, 150)]:
        assert not find_motifs(curve, examples=table(*rows)).motifs.beyond_chance.any()


def test_durations_are_in_the_units_of_time():
    curve, starts = recording("wave")
    for axis, expected in (
        (pd.Index(np.arange(len(curve)) / 100), 0.4),
        (pd.date_range("2024", periods=len(curve), freq="h"), pd.Timedelta(hours=40)),
    ):
        rows = table(("wave", starts["wave"][0])).apply(
            lambda one, axis=axis: one if one.name == "name" else axis[one]
        )
        assert find_motifs(pd.Series(curve, axis), examples=rows).occurrences.duration[0] == expected


def test_a_given_tolerance_is_remembered(tmp_path):
    curve = [0, 4, 1, 3, 2, 2, 2, 7, 11, 10, 10, 9, 9, 9, 0, 4, 3, 1]
    found = match([0, 4, 1, 3], curve, tolerance=0.9)
    found.save(tmp_path / "motifs.npz")
    assert len(found.occurrences) == 3 > len(found.match(curve, tolerance=0.1).occurrences)
    for known in found, Motifs.load(tmp_path / "motifs.npz"):
        pd.testing.assert_frame_equal(known.match(curve).occurrences, found.occurrences)


def test_one_example_finds_its_kind_in_real_recordings(reference):
    rows = pd.DataFrame(trial((path, 1, 0)) for path in sorted(reference.glob("recordings/*/*.npz")))
    assert rows.groupby("set").f1.mean().mean() > 0.86


@pytest.mark.parametrize("name", ["any_width", "slow_recovery"])
def test_one_example_gives_the_ends(reference, name):
    paths = sorted(reference.glob(f"troubles/{name}/*.npz"))
    rows = pd.DataFrame(trial((path, 1, seed)) for path in paths for seed in range(3))
    assert rows[["start_error", "stop_error"]].mean().mean() <= 0.1
