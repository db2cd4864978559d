"""The unit, size, ordinary troubles, the verdict on chance, and the one rule of membership."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.curves import BACKGROUNDS, panel, papers_curve
from benchmarks.events import spline_f1
from benchmarks.measure import event_f1s, segment_f1
from benchmarks.series import motifs_in, with_variants
from funbialign import InputError, Motifs, discover, find_motifs
from funbialign.simulation import top_k_f1
from tests.helpers import load_curve, walk

EVENT = np.sin(np.linspace(0, 3.2, 50) ** 2) * np.hanning(50) ** 0.5
STARTS = np.array([60, 250, 370, 610, 730, 1010, 1150, 1400, 1530, 1790])
TRUTH = np.add.outer(STARTS, [0, 50])


def events(sizes=1.0, noise=0.05):
    curve = np.random.default_rng(0).normal(0, noise, 2000)
    curve[np.add.outer(STARTS, range(50))] += np.outer(sizes * np.ones(len(STARTS)), EVENT)
    return curve


def f1(found, truth, dense=False, spare=0):
    return sum(event_f1s(motifs_in(found.occurrences), [truth], dense, spare).values())


def with_values(curve, count, values):
    curve[np.random.default_rng(1).choice(len(curve), count, replace=False)] = values
    return curve


TROUBLES = {
    "trend": lambda: events() + np.linspace(0, 60, 2000),
    "drift": lambda: events() + 3 * np.sin(np.arange(2000) / 130),
    "heavy noise": lambda: events(noise=0.35),
    "counts": lambda: np.random.default_rng(1).poisson(0.2 + 9 * np.maximum(events(noise=0), 0)),
    "glitches": lambda: with_values(events(), 30, 6 * (-1) ** np.arange(30)),
    "gaps": lambda: with_values(events(), 60, np.nan),
    "sizes": lambda: events(np.geomspace(0.5, 5, 10)[[3, 9, 0, 5, 7, 1, 4, 8, 2, 6]]),
    "one large": lambda: events(np.array([1, 1.1, 0.9, 3, 1, 1.2, 0.8, 1, 1.1, 0.9])),
}


@pytest.mark.parametrize("trouble", TROUBLES)
def test_events_are_found_whole_through_ordinary_troubles(trouble):
    found = find_motifs(TROUBLES[trouble](), size=2)
    assert f1(found, TRUTH) >= (0.94 if trouble == "one large" else 1)  # the large event itself is missed
    assert 30 <= found.motifs.length[0] <= 70 and found.motifs.beyond_chance[0]
    assert np.isfinite(found.shape(1)).all()


def test_two_sizes_of_one_event_are_its_variants():
    found = find_motifs(events(np.array([1, 3] * 5), noise=0.03), size=2)
    assert f1(found, TRUTH) == 1 and found.motifs.n_variants[0] == 2
    assert "".join(found.occurrences_of(1).variant) in ("ab" * 5, "ba" * 5)


@pytest.mark.parametrize(("series", "least"), [("05", 0.85), ("07", 0.6)])
def test_two_outlines_are_found_in_a_range_of_lengths(reference, series, least):
    """Without one, the turn that they share comes first."""
    with np.load(reference / f"benchmark/outlines/{series}.npz") as file:
        found, truth = find_motifs(file["values"][:, 0], size=2, length_range=(115, 172)), file["truth"]
    true = motifs_in(pd.DataFrame(truth, columns=["motif", "start", "stop"]))
    motifs, variants = with_variants(found)
    assert segment_f1(motifs, true, variants) > least


@pytest.mark.parametrize("noise", [0.1, 0.5])
def test_the_papers_motifs_are_found_without_any_setting(noise):
    assert np.mean([spline_f1((noise, seed)) for seed in range(500, 506)]) >= 0.8


@pytest.mark.parametrize(("seed", "least"), [(1, 0.17), (2, 0.13)])
def test_some_noisy_motifs_are_found_among_many_look_alikes(seed, least):
    """Without a length, loose look-alikes mostly come first."""
    random = np.random.default_rng(seed)
    made = papers_curve(0.5, random)
    rows = find_motifs(made.values[0] + random.normal(0, 1.5, 7001), min_occurrences=6, size=4).occurrences
    starts = (rows.start + rows.stop - 41) // 2
    assert top_k_f1(rows.assign(start=starts, stop=starts + 41), made.truth) > least


def test_a_day_comes_first_and_a_week_is_made_of_it(tmp_path):
    found = find_motifs(load_curve())
    assert found.motifs.length[0] == 24 and found.motifs.n_occurrences[0] >= 110
    week = found.motifs[found.motifs.length.between(160, 176)].iloc[0]
    assert week.beyond_chance and week.made_of == "motif 1" and week.n_occurrences >= 14
    found.save(tmp_path / "motifs.npz")
    pd.testing.assert_frame_equal(Motifs.load(tmp_path / "motifs.npz").motifs, found.motifs)


@pytest.mark.parametrize("noise", ["white noise", "random walk", "counts", "walk with jumps", "B-spline"])
def test_noise_holds_nothing_beyond_chance_alone_or_as_a_common_factor(noise):
    random = np.random.default_rng(0)
    for curves in BACKGROUNDS[noise](1001, random), panel(201, random, noise):
        listed = find_motifs(curves, size=2).motifs
        assert len(listed) and not listed.beyond_chance.any()


def test_match_gives_the_searched_curves_the_same_events_and_each_to_one_motif():
    curve = events(np.linspace(0.7, 1.6, 10))
    curve[np.add.outer([150, 480, 860, 1270, 1660], range(50))] += EVENT * np.linspace(1.6, -1, 50)
    found = find_motifs(curve)
    pd.testing.assert_frame_equal(found.match(curve).occurrences, found.occurrences)
    assert found.motifs.n_occurrences[:2].tolist() == [10, 5]


def test_a_long_motif_in_a_walk_heads_the_shortlist_despite_missing_points():
    curve, starts = walk(9000), np.array([400, 2100, 3900, 5200, 7700])
    for start in starts:
        curve[start : start + 500] += 120 * np.interp(np.arange(500) / 10, range(50), EVENT)
    curve[starts + 200] = np.nan
    short = discover(curve, 500, 2).shortlist(1)
    np.testing.assert_allclose(short.occurrences.start, starts, atol=100)
    assert short.motifs.beyond_chance[0] and np.isfinite(short.motifs.fmsr[0])


def test_too_many_points_are_refused(monkeypatch):
    monkeypatch.setattr("funbialign.paper.engine.capacity.MOST_POINTS", 1000)
    with pytest.raises(InputError, match="2,000 points, and the limit is 1,000"):
        find_motifs(events())


@pytest.mark.parametrize("longest", [130, 72])
def test_a_daily_event_is_listed_alone_if_a_day_is_too_long(longest):
    random = np.random.default_rng(2)
    days = random.normal(0, 0.2, (30, 144))
    for day, start in zip(days, random.integers(38, 43, 30), strict=True):
        day[start : start + 50] -= 3 * np.sin(np.linspace(0, 2 * np.pi, 50))
    first = find_motifs(days.ravel(), length_range=(12, longest), size=1).motifs.iloc[0]
    assert first.n_occurrences == 30 and 45 <= first.length <= 62


@pytest.mark.parametrize(("length", "period", "noise"), [(18, 96, 0.05), (18, 96, 0.15), (36, 288, 0.05)])
def test_a_brief_daily_event_is_listed_once_and_not_as_a_pair(length, period, noise):
    random, time = np.random.default_rng(1), np.linspace(0, 1, length)
    days = random.normal(0, noise, (30, period))
    for day, start in zip(days, random.integers(28, 33, 30), strict=True):
        day[start : start + length] += random.uniform(0.8, 1.2) * np.sin(np.pi * time) ** 2
    real = find_motifs(days.ravel(), size=2).motifs.query("beyond_chance")
    expected = length if noise < 0.1 else period  # in much noise, its whole day is listed
    assert real.n_occurrences.tolist() == [30] and 0.7 < real.length[0] / expected < 1.3


@pytest.mark.parametrize("seed", range(4))
def test_events_that_follow_each_other_closely_are_all_counted(seed):
    random, transit = np.random.default_rng(seed), -np.interp(np.arange(40), [0, 6, 33, 39], [0, 1, 1, 0])
    starts = np.cumsum(random.permutation([50, 55, 60, *random.integers(120, 400, 15)]))
    curve = random.normal(0, 0.1, starts[-1] + 150)
    curve[np.add.outer(starts, np.arange(40))] += random.uniform(0.8, 1.25, (len(starts), 1)) * transit
    found = find_motifs(curve, size=2)
    np.testing.assert_allclose(found.occurrences_of(1).start, starts, atol=9 if seed == 1 else 8)
