import logging

import numpy as np
import pandas as pd
import pytest

from benchmarks.measure import segment_f1
from benchmarks.series import with_variants
from funbialign import Curves, InputError, Motifs, discover, find_motifs, match
from funbialign.data import example_curves, read_curves, remove
from tests.helpers import planted, walk


def chirp(length, turns=3.5):
    return np.sin(np.linspace(0, turns, length) ** 2) * np.hanning(length) ** 0.25


def with_shapes(points, shapes, seed=0, noise=0.03):
    """Noise with each shape added at its start, and their spans."""
    curve = np.random.default_rng(seed).normal(0, noise, points)
    for start, shape in shapes.items():
        curve[start : start + len(shape)] += shape
    return curve, np.array([(start, start + len(shape)) for start, shape in shapes.items()])


def spans(found, motif=1):
    return found.occurrences_of(motif)[["start", "stop"]].to_numpy()


STRETCHED = {40: chirp(60), 190: chirp(45), 300: chirp(80), 470: chirp(55), 620: chirp(70)}


def test_stretched_occurrences_are_found_whole():
    curve, truth = with_shapes(750, STRETCHED)
    found = find_motifs(curve)
    np.testing.assert_allclose(spans(found), truth, atol=8)
    assert list(found.motifs) == [
        "motif",
        "length",
        "n_occurrences",
        "score",
        "p_value",
        "beyond_chance",
        "made_of",
        "common_cause",
        "n_variants",
        "name",
    ]
    assert found.motifs.beyond_chance.sum() == 1
    ratios = (found.occurrences.stop - found.occurrences.start) / found.occurrences.motif.map(
        found.motifs.set_index("motif").length
    )
    assert ratios.between(1 / 3, 3).all()
    assert found.portions_of(1).shape == (5, found.motifs.length[0], 1)


def test_motifs_of_two_lengths_lead_and_a_range_picks_one():
    shapes = {30: chirp(24), 150: -chirp(150, 5), 420: chirp(24), 500: -chirp(150, 5), 790: chirp(24)}
    curve, truth = with_shapes(1200, shapes | {900: -chirp(150, 5), 1130: chirp(24)})
    short, long = truth[::2], truth[1::2]
    found = find_motifs(curve)
    assert segment_f1([spans(found, 1), spans(found, 2)], [short, long]) == 1
    assert find_motifs(curve, length_range=(15, 35)).motifs.length.between(15, 35).all()
    assert find_motifs(curve, min_occurrences=4).motifs.n_occurrences.min() >= 4


def test_kinds_that_share_their_main_peak_are_told_apart():
    def peak(place, height=1.0):
        return height * np.exp(-(((np.arange(60) - place) / 4) ** 2))

    kinds = [peak(35) + peak(place, 0.12) for place in (15, 25, 48)]
    curve, truth = with_shapes(1500, {20 + 97 * n: kinds[n % 3] for n in range(15)}, noise=0.005)
    found = find_motifs(curve, length_range=(48, 72))
    reported, variants = with_variants(found)
    assert segment_f1(reported, [truth[kind::3] for kind in range(3)], variants) > 0.92


def test_the_result_depends_neither_on_threads_nor_on_units(monkeypatch):
    monkeypatch.setattr("funbialign.api.find.FEWEST_VALUES_THREADED", 0)
    curve = planted(5)[0]
    one, two = find_motifs(curve, threads=1), find_motifs(curve, threads=2)
    pd.testing.assert_frame_equal(one.motifs, two.motifs)
    pd.testing.assert_frame_equal(one.occurrences, two.occurrences)
    np.testing.assert_array_equal(spans(find_motifs(1e9 + 1e4 * curve)), spans(one))


def test_unequal_curves_gaps_and_amplitudes():
    curves = {
        name: with_shapes(points, {start: size * chirp(40)}, start, 0.01)[0]
        for name, points, start, size in [("a", 90, 10, 1), ("b", 200, 120, 6), ("c", 150, 70, 0.3)]
    }
    curves["b"][30:50], curves["d"] = np.nan, np.zeros(3)
    rows = find_motifs(curves, ignore_amplitude=True).occurrences_of(1)
    assert rows.curve.tolist() == ["a", "b", "c"]
    np.testing.assert_allclose(rows.start, [10, 120, 70], atol=6)


def four_pulses(fault):
    starts, pulse = [32, 132, 231, 320], np.array([2, 5, 9, 7, 3, -2, -6, -8, -5, 1, 4, 2.0])
    noise = 0 if fault == "flat" else 0.2
    curve = with_shapes(520, dict.fromkeys(starts, pulse), noise=noise)[0]
    steps = np.random.default_rng(1).normal(0, 1, 520)
    steps[np.add.outer(starts, range(12))] = 0
    curve += 0 if fault == "flat" else steps.cumsum()
    if fault == "ramp":
        curve[360:500] = np.linspace(curve[360], 60, 140)
    if fault == "fill value":
        curve[180] = 1e20
    return [pd.DataFrame({"x": curve, "loud": 100 * walk(520, 5)})] if fault == "channel" else curve, starts


@pytest.mark.parametrize("fault", ["flat", "ramp", "fill value", "channel"])
def test_what_misleads_tightness_alone(fault, caplog):
    curves, starts = four_pulses(fault)
    for found in find_motifs(curves), discover(curves, 12, 3).shortlist():
        np.testing.assert_allclose(spans(found), np.add.outer(starts, [0, 12]), atol=2)
        assert fault != "flat" or len(found.motifs) == 1
    assert ("1e+20" in caplog.text) == (fault == "fill value")


@pytest.mark.parametrize(
    "name", ["interpolated_stretch", "pulses_on_zero", "fill_1e20", "motif_in_one_channel"]
)
def test_the_reference_files(reference, name):
    curves = read_curves(reference / f"files/{name}.csv", channels="channel" in name)
    slack = 3 if "channel" in name else 2  # those events end early
    np.testing.assert_allclose(
        spans(find_motifs(curves)), np.add.outer([32, 132, 231, 320], [0, 12]), atol=slack
    )


def test_without_the_season_the_sea_shows_el_nino_large_and_small():
    rows = find_motifs(remove(example_curves("elnino"), "season")).occurrences_of(1)
    assert len(rows) < 15
    for peak in "1965-07", "1972-11", "1983-02", "1987-06", "1997-11":
        assert ((rows.start_time <= peak) & (rows.end_time >= peak)).any()


@pytest.mark.parametrize(("name", "period"), [("elnino", 12), ("co2", 52)])
def test_a_season_is_one_cycle_and_a_burst_stays_whole(name, period):
    assert find_motifs(example_curves(name, bridge=9), size=1).motifs.length[0] == pytest.approx(
        period, rel=0.3
    )
    curve, truth = with_shapes(700, dict.fromkeys([50, 260, 530], np.sin(np.linspace(0, 10 * np.pi, 80))))
    np.testing.assert_allclose(spans(find_motifs(curve, size=1)), truth, atol=8)


def test_p_values_cover_all_lengths():
    found = find_motifs(planted(4, 20)[0], surrogates=19, size=3)
    assert found.motifs.p_value[0] == 0.05
    assert (found.motifs.p_value[1:] > 0.05).all()


@pytest.mark.parametrize("curve", [np.zeros(100), np.arange(100.0), np.r_[np.zeros(50), 1, np.zeros(50)]])
def test_featureless_curves_have_no_motif(curve):
    found = find_motifs(curve)
    assert found.motifs.empty
    assert found.match(curve).occurrences.empty


@pytest.mark.parametrize(
    ("points", "options", "message"),
    [
        (9, {}, "do not fit"),
        (99, {"length_range": (60, 80)}, "do not fit"),
        (99, {"length_range": (20, 10)}, "shortest and the longest"),
        (99, {"length_range": (2.5, 10)}, "whole number"),
        (99, {"min_occurrences": 1}, "at least 2"),
    ],
)
def test_unusable_settings_are_refused(points, options, message):
    with pytest.raises(InputError, match=message):
        find_motifs(walk(points), **options)


def test_a_motif_is_found_again_in_another_recording(tmp_path):
    found = find_motifs(with_shapes(750, STRETCHED)[0], size=1)
    shape = found.shape(1)
    assert shape.shape == (found.motifs.length[0],)
    other, truth = with_shapes(600, {50: chirp(50), 200: chirp(75), 400: -chirp(60)}, seed=1)
    found.save(tmp_path / "motifs.npz")
    loaded = Motifs.load(tmp_path / "motifs.npz")
    for again in found.match(other + 9), loaded.match(other), match(shape, other):
        np.testing.assert_allclose(spans(again), truth[:2], atol=9)  # a chirp's slow beginning is cut off
    nowhere = found.match(walk(300))
    assert nowhere.motifs.n_occurrences.tolist() == [0]
    assert nowhere.occurrences_of(1).empty


def test_the_papers_motifs_have_shapes_and_matches_too(caplog):
    (curve, _), (other, starts) = planted(6), planted(4, seed=3)
    days, hours = (pd.date_range("2020", periods=len(c), freq=f) for c, f in [(curve, "D"), (other, "h")])
    result = discover(pd.Series(curve, days), 30, 4)
    mean = result.portions_of(1)[:, :, 0].mean(axis=0)
    np.testing.assert_allclose(result.shape(1), mean - mean.mean(), atol=1e-12)
    with caplog.at_level(logging.WARNING):
        again = result.shortlist(1).match(pd.Series(other, hours))
    np.testing.assert_allclose(spans(again), np.add.outer(starts, [0, 30]), atol=3)
    assert "step" in caplog.text


@pytest.mark.parametrize(
    ("pattern", "message"),
    [([1, 1, 1], "flat"), ([1, None, 3], "missing"), ("ab", "numbers"), (np.eye(3), "column")],
)
def test_unusable_patterns_are_refused(pattern, message):
    with pytest.raises(InputError, match=f"pattern: .*{message}"):
        match(pattern, Curves.of(walk(50)))


def test_a_seed_without_surrogates_says_that_it_does_nothing(caplog):
    find_motifs(np.sin(np.arange(60)), size=1, seed=3)
    assert "seed has no effect" in caplog.text
