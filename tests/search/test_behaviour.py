"""What the search promises: cycles, variants, no pieces, an honest verdict, and no dependence on order."""

import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from benchmarks.invented import recording
from funbialign import Curves, Motifs, find_motifs
from funbialign.search.fitting import fit
from funbialign.search.matching import rule_for_occurrences
from funbialign.search.ranking import fitted_weights
from funbialign.search.repair import warn_of_filled_stretches
from funbialign.search.run import candidates_of
from funbialign.search.template import Limits
from funbialign.search.track import Track
from funbialign.search.verdicts import evidence_for
from tests.helpers import PROJECT, load_curve
from tests.search.test_events import EVENT, STARTS, TRUTH, events, f1

SLOW = pytest.mark.slow


def noise(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


def cycle(period, turns):
    phases = 2 * np.pi * np.arange(round(period * turns)) / period
    return np.sin(phases) + 0.4 * np.sin(2 * phases + 1) + 0.02 * noise(len(phases))


@pytest.mark.parametrize("period", [7, 12.4, 20, 33, 60])
@pytest.mark.parametrize("turns", [100, pytest.param(2000, marks=SLOW), pytest.param(20_000, marks=SLOW)])
def test_a_clean_cycle_keeps_its_period(period, turns):
    first = find_motifs(cycle(period, turns), size=1).motifs.iloc[0]
    assert first.length == pytest.approx(period, abs=1) and first.beyond_chance
    assert first.n_occurrences == pytest.approx(turns, abs=2)


def test_neither_a_piece_nor_a_run_of_a_cycle_is_a_second_finding():
    turn = np.interp(np.arange(80), [0, 3, 50, 52, 79], [0, 1, 0.6, -0.5, 0])
    found = find_motifs(np.tile(turn, 40) + 0.03 * noise(3200))
    assert found.motifs.query("beyond_chance").length.tolist() == [80]


def test_one_event_is_one_motif_however_fast():
    periods = np.geomspace(100, 38, 90).round().astype(int)
    phases = np.concatenate([np.arange(period) / period for period in periods]) * 2 * np.pi
    found = find_motifs(np.sin(phases) + 0.5 * np.sin(2 * phases) + 0.05 * noise(len(phases)), size=1)
    assert found.motifs.n_occurrences[0] == pytest.approx(90, abs=1)
    lengths = found.occurrences.stop - found.occurrences.start
    assert lengths.iloc[2] > 2.2 * lengths.iloc[-3]


def test_weekends_are_variants_of_the_day_also_after_saving_and_matching(tmp_path):
    def demand(seed):
        hours = np.arange(12 * 168)
        day = load_curve(12, seed).to_numpy() - 2
        weekend = 0.3 * np.exp(-(((hours % 24 - 13) / 5) ** 2)) + 0.02 * noise(len(hours), seed=seed)
        return np.where(hours % 168 < 120, day, weekend + 0.7 * day)

    find_motifs(demand(0), size=1).save(tmp_path / "motifs.npz")
    found = Motifs.load(tmp_path / "motifs.npz")
    for listed in found, found.match(demand(1)):
        rows = listed.occurrences
        is_weekend = (rows.start + rows.stop) // 2 % 168 >= 120
        assert listed.motifs.n_variants[0] == rows.variant.nunique() and len(rows) >= 81
        assert set(rows.variant[is_weekend]).isdisjoint(rows.variant[~is_weekend])


def test_events_that_are_all_alike_have_no_variants():
    found = find_motifs(events(), size=1)
    assert found.motifs.n_variants[0] == 0 and found.occurrences.variant.isna().all()


def test_events_on_a_cycle_are_found_and_matched_beneath_it():
    curve = 3 * cycle(73, 2000 / 73) + events(noise=0.02)
    found = find_motifs(curve, size=2)
    assert found.motifs.beyond_chance.all() and f1(found, TRUTH, spare=1) == 1
    pd.testing.assert_frame_equal(found.match(curve).occurrences, found.occurrences)


def test_first_shapes_compete_for_the_events():
    curve, others = events(), np.add.outer([150, 480, 860, 1270, 1660], [0, 50])
    curve[np.add.outer(others[:, 0], range(50))] += EVENT * np.linspace(1.8, 0, 50)
    track, limits = Track(Curves.of(curve)), Limits(6, 600, 2, True, False)
    firsts = [rule_for_occurrences(track, spans[:1], limits).template for spans in (TRUTH, others)]
    (alone,), together = fit(track, firsts[:1], limits, tight=False), fit(track, firsts, limits, tight=False)
    assert len(alone.occurrences.spans) == 15
    for own, spans in zip(together, (TRUTH, others), strict=True):
        np.testing.assert_allclose(own.occurrences.spans.mean(axis=1), spans.mean(axis=1), atol=10)


def test_reordering_curves_or_channels_changes_nothing():
    values = np.column_stack([events(noise=0.3), noise(2000), 5 * events(noise=0.2)[::-1]])
    curves = {name: pd.DataFrame(part) for name, part in zip("abcd", np.split(values, 4), strict=True)}
    found = find_motifs(curves)
    other = find_motifs({name: curves[name][[2, 0, 1]] for name in "cadb"})
    pd.testing.assert_frame_equal(found.motifs, other.motifs)
    rows = other.occurrences.sort_values(["motif", "curve", "start"], ignore_index=True)
    pd.testing.assert_frame_equal(found.occurrences, rows)


def test_curves_in_other_units_have_the_same_events():
    curves = {"mV": events()[:1000], "µV": 1000 * events()[1000:], "V": events()[500:1500] / 1000}
    assert find_motifs(curves, size=1).by_curve()["count"].tolist() == [5, 5, 5]


@pytest.mark.parametrize("channels", [12, 256])
def test_events_in_a_few_of_many_channels_are_found(channels):
    values = 0.1 * noise(2000, channels)
    values[:, [5, 9]] += events(noise=0)[:, None]
    found = find_motifs([pd.DataFrame(values)], size=1)
    assert f1(found, TRUTH) == 1 and found.occurrences.channel[0] in ("5", "9")


@pytest.mark.parametrize(
    "filled",
    [
        pytest.param(noise(400).cumsum().repeat(8), id="held"),
        pytest.param(np.interp(np.arange(0, 600, 0.2), np.arange(600), noise(600)), id="upsampled"),
        pytest.param(np.interp(np.arange(0, 900, 0.4), np.arange(900), noise(900)), id="resampled"),
    ],
)
def test_filled_in_noise_is_no_evidence_and_the_user_is_told(filled, caplog):
    assert not find_motifs(filled).motifs.beyond_chance.any()
    assert "held or interpolated" in caplog.text


def test_the_message_says_where_and_real_events_stay_beyond_chance(caplog):
    curve = events()
    curve[800:1000] = np.linspace(0, 1, 200)
    assert find_motifs({"north": curve, "south": noise(300) / 20}, size=1).motifs.beyond_chance[0]
    assert "from 801 to 998 in north" in caplog.text
    assert find_motifs(events(noise=0.02)[::2].repeat(4), size=1).motifs.beyond_chance[0]


@pytest.mark.parametrize("curve", [events(), events(noise=0), (40 * events()).round()])
def test_measured_rounded_or_resting_values_draw_no_warning(curve, caplog):
    find_motifs(curve, size=1)
    assert "interpolated" not in caplog.text


def test_what_many_curves_do_at_one_time_is_listed_and_may_have_one_cause():
    trials = 0.1 * noise(20, 200)
    trials[:12, 70:120] += EVENT
    found = find_motifs(trials, size=1)
    assert found.occurrences.curve.tolist() == list(range(12))
    assert found.motifs.common_cause[0] and not found.motifs.beyond_chance[0]
    assert evidence_for(found.motifs)[0].verdict == "May have one common cause"
    apart = find_motifs([np.roll(trial, 11 * row - 60) for row, trial in enumerate(trials)], size=1).motifs
    assert apart.beyond_chance[0] and not apart.common_cause[0]


def test_noise_beside_a_true_motif_is_not_beyond_chance():
    loud = np.convolve(noise(1500, seed=4), 0.9 ** np.arange(40), "same") / 4
    found = find_motifs(np.concatenate([loud, events()]))
    assert found.motifs.query("beyond_chance").n_occurrences.tolist() == [len(STARTS)]


def test_every_feature_has_a_weight_and_the_manual_shows_it():
    (candidate, *_) = candidates_of(Track(Curves.of(events())), Limits(50, 50, 2, True, False), 1)
    manual, weights = (PROJECT / "docs/search.md").read_text(), fitted_weights()
    assert all(set(own) == set(candidate.features) for own in weights.values())
    for name in candidate.features:
        assert f"| {name} | {' | '.join(f'{own[name]:.2f}' for own in weights.values())} |" in manual


def spans_of_some_searches():
    curves = [pd.DataFrame(recording(seed)[0]) for seed in (1, 2, 3)] + [np.tile(EVENT, 30), events(noise=0)]
    return [
        find_motifs([curve], size=3).occurrences[["motif", "start", "stop"]].to_numpy().tolist()
        for curve in curves
    ]


@SLOW
def test_results_do_not_depend_on_the_processor():
    from numpy._core._multiarray_umath import __cpu_dispatch__

    plain = {"NPY_DISABLE_CPU_FEATURES": " ".join(__cpu_dispatch__), "NUMBA_CPU_NAME": "generic"}
    code = "from tests.search.test_behaviour import *; print(spans_of_some_searches())"
    run = subprocess.run(
        [sys.executable, "-c", code],
        cwd=PROJECT,
        env=os.environ | plain,
        capture_output=True,
        text=True,
        check=True,
    )
    assert run.stdout.strip() == str(spans_of_some_searches())


@pytest.mark.parametrize("seed", range(4))
def test_a_loud_stretch_of_noise_before_a_cycle_is_not_beyond_chance(seed):
    loud = lfilter([0.5], [1, -0.95], np.random.default_rng(seed).normal(size=2000))
    found = find_motifs(np.append(loud, 0.3 * cycle(100, 60)))
    assert found.motifs.query("beyond_chance").length.tolist() == [pytest.approx(100, abs=2)]


@pytest.mark.parametrize("spread", [0.5, 1.4, 3])
def test_rounded_noise_is_not_called_interpolated_unless_it_is(spread, caplog):
    values = np.random.default_rng(0).normal(0, spread, 5000).round(1)
    warn_of_filled_stretches(Curves.of(values))
    assert "interpolated" not in caplog.text
    warn_of_filled_stretches(Curves.of(np.interp(np.arange(0, 4999, 0.5), np.arange(5000), values)))
    assert "interpolated" in caplog.text
