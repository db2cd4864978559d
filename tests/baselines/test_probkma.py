import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from funbialign import InputError
from funbialign.baselines import probkma
from funbialign.baselines.prob_kma import alignment, motifs
from funbialign.baselines.prob_kma.protocol import as_pieces
from funbialign.baselines.prob_kma.run import run_from
from funbialign.simulation import SplineModel, design, embed, score_by_overlap
from tests import oracles

WEIGHTS = np.array([0.3, 0.7])


@given(st.integers(0, 10**6), st.integers(3, 11))
def test_kernels_equal_the_plain_loops(seed, length):
    random = np.random.default_rng(seed)
    curves, motif = [random.normal(size=(2, n)) for n in (12, 20)], random.normal(size=(2, length))
    pieces = alignment.Pieces.of(curves, WEIGHTS)
    for curve, profile in zip(curves, alignment.profiles(pieces, motif), strict=True):
        expected = [oracles.sobolev(curve, motif, s, WEIGHTS) for s in range(curve.shape[1] - length + 1)]
        assert profile.tolist() == pytest.approx(expected)
    overhanging = [
        oracles.sobolev(curve, motif, s, WEIGHTS) for curve, s in zip(curves, (-2, 18), strict=True)
    ]
    assert alignment.dissimilarities(pieces, motif, np.array([-2, 18])).tolist() == pytest.approx(overhanging)
    sliding = min(oracles.sobolev(*curves, s, WEIGHTS) for s in range(length - 20, 12 - length + 1))
    assert alignment.sliding_dissimilarities(pieces, np.full((2, 2), length))[0, 1] == pytest.approx(sliding)


def test_clear_motifs_are_found():
    model = SplineModel()
    plan = design(model, model.draw(16, 201, 1), model.draw(2, 61, 2), [[1, 0], [0, 1]] * 8, 3)
    made = embed(plan, 0.1, 4, shift=0)
    table = score_by_overlap(probkma(made.values, made.derivatives, starts=5), made.truth)
    assert table[["correct", "extra"]].to_numpy().tolist() == [[8, 0], [8, 0]]
    with pytest.raises(InputError, match="shortest curve"):
        probkma(made.values, made.derivatives, max_length=300)
    for wrong in {"clusters": [2.5]}, {"clusters": []}, {"min_lengths": [41.0]}:
        with pytest.raises(InputError, match=next(iter(wrong))):
            probkma(made.values, made.derivatives, **wrong)


def test_the_authors_runs_and_pipeline_are_replayed(reference):
    folder = reference / "expected/probkma"
    table = pd.read_csv(folder / "curves_len200_sd0.1.csv")
    curves = as_pieces(*(table[name].to_numpy().reshape(20, -1) for name in ("value", "derivative")), 0.5)
    stored = json.loads((folder / "expected_pipeline_len200_sd0.1.json").read_text())
    runs = [
        run_from(curves, np.array(run["P0"]), np.array(run["S0"]), run["c"], 71) for run in stored["runs"]
    ]
    assert len(runs) == 60
    for ours, theirs in zip(runs, stored["runs"], strict=True):
        assert (ours.iterations, ours.shifts.tolist()) == (theirs["iterations"], theirs["S"])
        assert [motif.shape[1] for motif in ours.motifs] == theirs["lengths"]
        np.testing.assert_allclose(ours.silhouettes, theirs["silhouette"], atol=1e-12)
        np.testing.assert_allclose(ours.distances, theirs["D_clean"], atol=1e-11)
    assert len(motifs.select_candidates(runs)) == 36
    for check in stored["knn_radius_checks"]:
        chosen = [runs[index] for index in check["runs"]]
        pooled = [
            motifs.Candidate(m, r.members[:, k], r.distances[:, k])
            for r in chosen
            for k, m in enumerate(r.motifs)
        ]
        assert motifs.radius(pooled) == pytest.approx(check["radius"])

    found, expected = (
        motifs.motifs_from_runs(curves, runs),
        pd.read_csv(folder / "expected_occurrences_len200_sd0.1.csv"),
    )
    assert found.motif.tolist() == [1] * 12 + [2] * 12
    assert (found.stop - found.start).tolist() == expected.length.tolist()
    columns = ["curve", "start", "dissimilarity", "radius"]
    np.testing.assert_allclose(found[columns], expected[columns], atol=1e-9)
