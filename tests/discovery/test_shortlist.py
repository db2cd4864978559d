import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from funbialign import Curves, discover
from funbialign.discovery.portions import Portions
from funbialign.shortlist.matching import Matcher
from funbialign.shortlist.significance import p_values
from funbialign.shortlist.surrogates import with_random_phases, with_shuffled_swings
from funbialign.simulation import top_k_f1
from tests import oracles
from tests.helpers import planted, walk


@given(st.integers(0, 10**6), st.integers(3, 25))
def test_nearest_windows_equal_the_plain_loops(seed, length):
    curves = [walk(150, seed) + 1e4, walk(60, seed + 1)]
    curves[0][seed % 150] = np.nan
    shape = walk(length, seed + 2)
    shape -= shape.mean()
    expected = oracles.nearest_windows(oracles.windows(curves, length), shape, length)
    positions, distances = Matcher(Portions(Curves.of(curves), length)).nearest(shape, 2, np.inf, 1)
    assert positions.tolist() == [150 * curve + start for curve, start in expected]
    np.testing.assert_allclose(distances * (shape @ shape), list(expected.values()), rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize("count", [5, 30, 150])
def test_a_motif_is_completed_once_whatever_n_min(count):
    curve, starts = planted(count)
    result = discover(curve, 30, 3)
    before = result.motifs.copy()
    short = result.shortlist()
    np.testing.assert_allclose(short.occurrences_of(1).start, starts, atol=3)
    assert short.motifs.score.is_monotonic_decreasing
    for motif in short.motifs.motif[1:]:
        overlapping = np.abs(short.occurrences_of(motif).start.to_numpy()[:, None] - starts).min(axis=1) < 25
        assert overlapping.mean() < 1 / 3
    pd.testing.assert_frame_equal(result.motifs, before)


def test_flat_stretches_lead_the_papers_ranking_but_not_the_shortlist():
    curve, starts = planted(6)
    result = discover(np.concatenate([curve, np.zeros(500)]), 30, 4)
    assert result.occurrences_of(1).start.min() >= len(curve)
    np.testing.assert_allclose(result.shortlist().occurrences_of(1).start, starts, atol=3)
    assert discover(np.zeros(200), 10, 3).shortlist().motifs.empty


def test_p_values_single_out_the_planted_motif_and_are_seeded():
    result = discover(planted(8)[0], 30, 4)
    one, two = (result.shortlist(surrogates=19, seed=3, threads=n).motifs.p_value for n in (1, 2))
    assert one.tolist() == two.tolist()
    assert one[0] == 0.05
    assert (one[1:] > 0.05).all()
    assert result.shortlist().motifs.p_value.isna().all()


def test_p_values_are_valid_when_data_and_surrogates_are_exchangeable():
    def statistic(curves, threads):
        return float(np.mean(np.diff(curves.values[0][:, 0]) ** 3))

    noises = [Curves.of(np.diff(walk(101, seed))) for seed in range(200)]
    found = np.array(
        [p_values(np.array([statistic(c, 1)]), c, statistic, 19, i, 1)[0] for i, c in enumerate(noises)]
    )
    for level in 0.05, 0.2, 0.5:
        assert 0 < np.mean(found <= level) <= level + 0.03


@pytest.mark.parametrize("null_model", [with_random_phases, with_shuffled_swings])
def test_surrogates_keep_gaps_roughness_and_the_link_between_channels(null_model):
    curve = np.convolve(np.diff(walk(3001)), np.hanning(15), "same")
    values = np.column_stack([curve, 5 - 2 * curve])
    values[100:110] = np.nan
    made = null_model(values, np.random.default_rng(0))
    np.testing.assert_array_equal(np.isnan(made), np.isnan(values))
    np.testing.assert_allclose(
        np.nanstd(np.diff(made, axis=0), axis=0), np.nanstd(np.diff(values, axis=0), axis=0), rtol=0.1
    )
    correlations = pd.DataFrame(np.column_stack([made, curve])).corr()
    assert correlations[0][1] < -0.99
    assert abs(correlations[0][2]) < 0.2


def test_top_k_f1_on_real_recordings(reference):
    scores = []
    for path in sorted((reference / "labelled").glob("*.truth.csv")):
        truth = pd.read_csv(path).eval("stop = start + length").assign(curve=0)
        curve = pd.read_csv(str(path).replace(".truth", "")).value.to_numpy()
        scores.append(top_k_f1(discover(curve, int(truth.length[0]), 4).shortlist().occurrences, truth))
    assert len(scores) == 4
    assert np.mean(scores) >= 0.8
