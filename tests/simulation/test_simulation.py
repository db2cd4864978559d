import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from funbialign import InputError, fmsr
from funbialign.simulation import SplineModel, design, embed, score, score_by_overlap, top_k_f1
from tests.helpers import occurrences

MODEL = SplineModel()


@given(st.integers(0, 10**6), st.integers(2, 5), st.integers(2, 9), st.integers(1, 3))
def test_noiseless_occurrences_are_parallel_and_apart(seed, order, spacing, n_curves):
    model, length = SplineModel(order, spacing), 3 * spacing + 1
    plan = design(
        model, model.draw(n_curves, 90 * spacing + 1, seed), model.draw(2, length, seed + 1), [3, 5], seed
    )
    made = embed(plan, 0, seed)
    assert made.truth.motif.value_counts().to_dict() == {1: 3, 2: 5}
    for _, rows in made.truth.groupby("motif"):
        assert fmsr([made.values[row.curve, row.start : row.stop] for row in rows.itertuples()]) < 1e-20
    steps = made.truth.sort_values("start").groupby("curve").start.diff().dropna()
    assert (steps >= (plan.motifs.shape[1] + 1) * spacing).all()


def test_the_papers_curve_has_702_coefficients_piled_at_the_bounds():
    coefficients = MODEL.draw(1, 7001, 0)
    assert (coefficients.shape, MODEL.evaluate(coefficients).shape) == ((1, 702), (1, 7001))
    assert np.abs(coefficients).max() <= 15
    assert coefficients.var() == pytest.approx(30**2 / 4 / 1.9, rel=0.1)


def test_the_derivative_is_exact():
    made = embed(design(MODEL, MODEL.draw(2, 301, 0), MODEL.draw(1, 41, 1), 3, 2), 1, 3)
    # The trapezoid rule is exact for the piecewise linear derivative of a quadratic spline.
    np.testing.assert_allclose(
        np.diff(made.values), (made.derivatives[:, 1:] + made.derivatives[:, :-1]) / 2, atol=1e-12
    )


def test_noise_is_per_motif_and_leaves_the_rest_alone():
    plan = design(MODEL, MODEL.draw(1, 2001, 0), MODEL.draw(2, 41, 1), 5, 2)
    changed = (embed(plan, [0, 2], 3).values != embed(plan, 0, 3).values)[0]
    assert [changed[row.start : row.stop].all() for row in plan.truth.itertuples()] == [False] * 5 + [
        True
    ] * 5
    assert changed.sum() <= 5 * 81


def test_requests_that_cannot_fit():
    with pytest.raises(InputError, match=r"room for 2.*at least 221 points"):
        design(MODEL, MODEL.draw(1, 201, 0), MODEL.draw(1, 41, 0), 3, 0)
    assert len(design(MODEL, MODEL.draw(1, 221, 0), MODEL.draw(1, 41, 0), 3, 0).truth) == 3
    with pytest.raises(InputError, match="Choose 41 or 51"):
        MODEL.draw(1, 45, 0)


@pytest.mark.parametrize(("noise", "shift", "blamed"), [(0.1, -1, "shift"), (np.inf, 0, "noise")])
def test_embedding_names_the_wrong_setting(noise, shift, blamed):
    plan = design(MODEL, MODEL.draw(1, 221, 0), MODEL.draw(1, 41, 0), 3, 0)
    with pytest.raises(InputError, match=f"^{blamed} must"):
        embed(plan, noise, 0, shift=shift)


def test_score_picks_the_most_correct_and_then_the_first():
    table = score(occurrences([[0, 300], [5, 95, 206, 400], [0, 100]]), occurrences([[0, 100, 200], [900]]))
    assert table.astype(object).fillna(0).to_numpy().tolist() == [[1, 2, 2, 2, 1], [2, 0, 0, 0, 1]]


def test_overlap_scoring_uses_each_found_motif_once():
    table = score_by_overlap(occurrences([[8, 108, 208], [109]], 4), occurrences([[0, 200], [100]]))
    assert table[["correct", "extra", "missed"]].to_numpy().tolist() == [[2, 1, 0], [0, 0, 1]]


def test_top_k_f1():
    found, truth = occurrences([[0, 100, 500], [3, 103], [300, 400]]), occurrences([[0, 100], [300, 400]])
    assert top_k_f1(found, truth) == 2 * 2 / (5 + 4)
    assert top_k_f1(found, truth, [3, 2, 1]) == 1
    assert top_k_f1(occurrences([[95, 105]]), occurrences([[100]])) == 2 / 3
    assert top_k_f1(occurrences([]), truth) == 0
