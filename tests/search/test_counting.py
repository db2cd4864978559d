"""Each event is counted in every curve, however that was recorded, and nothing else is."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.cohorts import ten_kinds
from benchmarks.measure import event_f1
from benchmarks.nuisances import NUISANCES, SHAPES, Recording, cohort, noise, wave
from benchmarks.series import read_series, with_variants
from funbialign import Curves, InputError, Motifs, discover, find_motifs, match
from funbialign.core.sensors import without_dead_sensors
from funbialign.data import read_curves, remove, smooth
from tests.search.test_events import STARTS, events

PHASES = np.linspace(0, 1, 40)


def counts_of(found):
    return found.by_curve().query("motif == 1")["count"].to_numpy()


def in_b(disturbance, shape):
    """A clean cohort, and the same with every second curve disturbed."""
    clean, random = cohort(0, Recording(), shape)[0], np.random.default_rng(1)
    poor = {name: disturbance(one, random) if int(name[1:]) % 2 else one for name, one in clean.items()}
    return clean, poor


@pytest.mark.parametrize("shape", ["wave", "plateau"])
@pytest.mark.parametrize(
    "disturbance",
    [noise(3), wave(0.3, 7.3), wave(1, 250), lambda values, random: noise(1.4)(0.3 * values, random)],
    ids=["noise", "hum", "drift", "small"],
)
def test_the_search_match_and_examples_count_the_same_in_poor_curves(disturbance, shape):
    clean, poor = in_b(disturbance, shape)
    known = find_motifs(clean, size=1)
    example = known.occurrences[:1].assign(name="event")
    searched = find_motifs(poor, length_range=(20, 80), size=1)
    for found in searched, known.match(poor), find_motifs(poor, examples=example):
        assert np.abs(counts_of(found) - counts_of(known)).sum() <= 0.08 * counts_of(known).sum()
    pd.testing.assert_frame_equal(searched.match(poor).occurrences, searched.occurrences)


@pytest.mark.parametrize("nuisance", ["four times the noise", "hum", "wandering baseline", "slow noise"])
def test_poor_curves_without_events_have_hardly_any_occurrence(nuisance):
    known = find_motifs(cohort(0, Recording())[0], size=1)
    assert counts_of(known.match(cohort(1, NUISANCES[nuisance]._replace(rate=0))[0]))[1::2].sum() <= 3


@pytest.mark.slow
def test_events_are_matched_among_many_of_other_kinds():
    found, long = ten_kinds()
    assert found.match(long).motifs.n_occurrences.min() >= 25  # a kind may be split between two motifs


def test_a_motif_that_proves_to_be_a_listed_one_is_left_out():
    listed = find_motifs(cohort(10_037, NUISANCES["hum"], "wave")[0]).motifs
    assert listed.n_occurrences[0] > 160 and listed.n_occurrences.min() >= 2


def test_the_rounding_of_some_curves_is_no_motif():
    listed = find_motifs(cohort(0, NUISANCES["coarse rounding"], "plateau")[0]).motifs
    assert listed.beyond_chance.tolist() == [True] + [False] * (len(listed) - 1)


def test_a_second_kind_of_event_is_no_noise():
    random = np.random.default_rng(0)
    slots = random.normal(0, 0.03, (20, 12, 125))
    for subject, own in enumerate(slots):
        for place, slot in enumerate(random.permutation(12)[: 6 + 6 * (subject % 2)]):
            own[slot, (start := random.integers(10, 75)) : start + 40] += SHAPES[
                ("meal", "wave")[place // 6]
            ](PHASES)
    found = find_motifs(list(slots.reshape(20, -1)), size=3)
    assert sorted(found.motifs.query("beyond_chance").n_occurrences) in ([60, 120], [180])


def test_kinds_that_a_user_told_apart_by_size_stay_apart():
    curves = {"large": events(3), "small": events(1)}
    marks = pd.DataFrame({"name": list(curves), "curve": list(curves), "start_time": 60, "end_time": 109})
    found = find_motifs(curves, examples=marks)
    for one in found, found.match(curves):
        assert one.by_curve()["count"].tolist() == [10, 0, 0, 10]


def test_curves_with_different_steps_are_searched_in_time_and_reported_on_their_own_grids():
    def recorded(step):
        times = np.arange(0, 2000, step)
        values = np.interp(times, np.arange(2000), events(noise=0))
        return pd.Series(values + np.random.default_rng(len(times)).normal(0, 0.05, len(times)), times + 0.0)

    curves = {"fine": recorded(0.25), "usual": recorded(1), "other": recorded(1.12), "coarse": recorded(2)}
    found, short = find_motifs(curves, size=1), discover(curves, 50, 5).shortlist(1)
    for one in found, found.match(curves), short:
        assert counts_of(one).tolist() == [10] * 4 and 40 <= (one.length or one.motifs.length[0]) <= 60
        rows = one.occurrences
        assert np.ptp(rows.start_time - np.tile(STARTS, 4)) <= 5
        np.testing.assert_allclose(rows.groupby("curve").duration.median(), rows.duration.median(), rtol=0.05)
        np.testing.assert_allclose(one.by_curve().rate, one.by_curve().rate.mean(), rtol=0.005)
    assert short.motifs.fmsr[0] < 0.01 and found.by_time().empty
    brief = pd.DataFrame({"name": ["x"], "curve": ["fine"], "start_time": [70.0], "end_time": [71.0]})
    with pytest.raises(InputError, match="fewer than 4 points at the step of most curves"):
        find_motifs(curves, examples=brief)


def actigraphy(seed, days=10):
    random, hours = np.random.default_rng(seed), np.arange(days * 288) / 12 % 24
    is_awake = (hours > 7) & (hours < 23)
    return (random.random(len(hours)) < np.where(is_awake, 0.9, 0.15)) * random.gamma(
        2, 30 + 120 * is_awake
    ).round()


@pytest.mark.parametrize("constant", [0, 143])
def test_days_of_a_constant_are_no_motif_and_no_observed_time(constant, caplog):
    whole = {f"s{seed}": actigraphy(seed) for seed in range(4)}
    off = whole | {name: np.insert(whole[name], 1440, np.full(3 * 288, constant)) for name in ("s1", "s3")}
    found = find_motifs(off, size=3)
    assert (
        found.motifs.length[0] == pytest.approx(288, rel=0.05) and "as if the sensor were off" in caplog.text
    )
    assert (found.occurrences.amplitude > 0).all()
    np.testing.assert_allclose(found.by_curve().query("motif == 1").rate, 1 / 288, rtol=0.15)
    assert np.isnan(remove(off, "season", period=288).values[1][1500:2200]).all()


def test_a_sensor_that_sticks_or_never_starts_is_dead():
    stuck, beside = events(), pd.DataFrame({"x": events(), "y": events()[::-1]})
    stuck[100:160], stuck[800:900] = stuck[99], 0
    _, never, again = dead = without_dead_sensors(Curves.of([events(), np.full(300, 7.0), stuck])).values
    assert np.isnan(never).all() and np.isnan(again).sum() == 161 and not np.isnan(dead[0]).any()
    values = without_dead_sensors(Curves.of([beside, beside.assign(y=0.0)])).values[1]
    assert np.isnan(values).mean(axis=0).tolist() == [0, 1]


RANDOM = np.random.default_rng(0)
RESTING = {
    "no noise": events(noise=0),
    "one event": np.append(SHAPES["wave"](PHASES), np.zeros(900)),
    "fridge": np.tile(np.repeat([0, 1], [400, 200]), 6) * RANDOM.normal(120, 3, 3600),
    "rain": (RANDOM.random(400) < 0.08).repeat(10) * RANDOM.gamma(1, 2, 4000).round(1),
    "counts": RANDOM.poisson(0.05, 5000),
    "clipped": events(3).clip(-9, 0.4),
    "nights": actigraphy(0),
}


@pytest.mark.parametrize("name", RESTING)
def test_a_signal_that_rests_is_observed_throughout(name):
    assert not np.isnan(without_dead_sensors(Curves.of(RESTING[name])).values[0]).any()


def test_a_flat_line_is_no_occurrence():
    values = np.where(np.arange(3000) % 300 < 100, 0, np.random.default_rng(0).normal(size=3000).cumsum())
    found = find_motifs(values + 0.0)
    assert all(np.ptp(values[row.start : row.stop]) > 0 for row in found.occurrences.itertuples())


def test_an_event_counts_if_the_channels_that_are_present_show_it():
    values = events(noise=0)[:, None] * [1, -2, 30] + np.random.default_rng(0).normal(0, 0.05, (2000, 3)) * [
        1,
        2,
        30,
    ]
    values[:500, 0] = values[500:1100, 1] = values[1100:1600, 2] = np.nan
    found = find_motifs([pd.DataFrame(values)], size=1)
    np.testing.assert_allclose(found.occurrences.start, STARTS, atol=10)
    assert found.by_curve().observed_time[0] > 1950 and found.recovery().recall[0] > 0.9
    assert found.occurrences.amplitude.isna().sum() == 3 and len(found.anomalies()) == 0
    assert found.motifs.n_variants[0] == 0


def test_the_quakes_are_found_while_a_station_is_down(reference):
    for path in reference.glob("troubles/station_down/*.npz"):
        curves, true, dense = read_series(path)
        assert event_f1(with_variants(find_motifs(curves, size=1))[0], true, dense, 0) >= 0.9


def beats(seed, skipped, count, jitter, shape, filled):
    random = np.random.default_rng(seed)
    is_kept, turns = random.random(count) >= skipped, []
    for size in is_kept * random.lognormal(0, 0.1, count):
        beat = size * SHAPES[shape](np.linspace(0, 1, round(50 * filled)))
        turns.append(np.pad(beat, (0, max(0, round(50 * random.lognormal(0, jitter)) - len(beat)))))
    values = np.concatenate(turns)
    return values + random.normal(0, 0.1, len(values)), is_kept.sum()


@pytest.mark.parametrize("filled", [0.5, 0.8])
@pytest.mark.parametrize("shape", ["meal", "wave", "two peaks"])
def test_an_empty_turn_is_no_occurrence(shape, filled):
    values, count = beats(1, 0.15, 360, 0.02, shape, filled)
    assert find_motifs(values, size=1).motifs.n_occurrences[0] == pytest.approx(count, abs=2)
    regular, (values, count) = (
        beats(2, 0, 80, 0.08, shape, filled)[0],
        beats(3, 0.4, 100, 0.15, shape, filled),
    )
    assert find_motifs(regular, size=1).match(values).motifs.n_occurrences[0] == pytest.approx(count, abs=1)


def test_match_gives_the_length_of_its_own_matches():
    found, faster = (
        find_motifs(events(), size=1),
        np.interp(np.arange(0, 2000, 1.2), np.arange(2000), events()),
    )
    assert found.match(faster).motifs.length[0] == pytest.approx(found.motifs.length[0] / 1.2, abs=2)


def test_amplitudes_are_never_negative(reference):
    assert (
        match([0, 4, 1, 3], [0, 4, 1, 3] * 5 + [4, 0, 3, 1] * 3, tolerance=5).occurrences.amplitude >= 0
    ).all()
    curves = read_curves(sorted(reference.glob("postures/*/*.csv")), channels=True)
    assert find_motifs(curves, examples=reference / "postures/examples.csv").occurrences.amplitude.min() >= 0


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("shape", ["dip", "meal", "plateau"])
def test_three_clear_copies_are_beyond_chance(shape, seed):
    random = np.random.default_rng(seed)
    values = random.normal(0, 0.01, 3000)
    for start in np.sort(random.integers(0, 1800, 3)) + 400 * np.arange(3):
        values[start : start + 200] += SHAPES[shape](np.linspace(0, 1, 200))
    first = find_motifs(values, size=1).motifs.iloc[0]
    assert first.n_occurrences == 3 and first.beyond_chance


@pytest.mark.parametrize("period", [24, 288, 1440])
def test_five_clean_turns_are_beyond_chance(period):
    values = np.sin(2 * np.pi * np.arange(5 * period) / period) + np.random.default_rng(0).normal(
        0, 0.05, 5 * period
    )
    first = find_motifs(values, size=1).motifs.iloc[0]
    assert first.length == pytest.approx(period, rel=0.05) and first.beyond_chance


@pytest.mark.parametrize("method", ["local_linear", "binned", "spline"])
def test_smoothing_adds_no_evidence_and_takes_none_away(method, tmp_path):
    smooth(np.random.default_rng(0).poisson(0.1, 3000), method).save(tmp_path / "curves.npz")
    counts = Curves.load(tmp_path / "curves.npz")
    for curves in counts, Curves.of(counts, start=500), remove(counts, "trend"):
        assert not find_motifs(curves).motifs.beyond_chance.any()
    find_motifs(smooth(events(), method), size=1).save(tmp_path / "motifs.npz")
    assert Motifs.load(tmp_path / "motifs.npz").motifs.beyond_chance[0]
