from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from funbialign import InputError, fmsr
from tests import oracles

motifs = arrays(float, st.tuples(st.integers(3, 6), st.integers(2, 8)), elements=st.floats(-100, 100))


@given(motifs)
def test_scores_follow_their_definitions(portions):
    assert fmsr(portions, adjusted=False) == pytest.approx(oracles.mean_squared_residue(portions), abs=1e-9)
    assert fmsr(portions) == pytest.approx(oracles.adjusted_score(portions), abs=1e-9)


@given(motifs)
def test_theorem_1(portions):
    def mean_score(size):
        return np.mean([fmsr(subset, adjusted=False) for subset in combinations(portions, size)])

    for n in range(2, len(portions)):
        assert mean_score(n + 1) == pytest.approx(mean_score(n) * n**2 / (n**2 - 1), abs=1e-9)


@given(motifs)
def test_adjusted_score_is_the_mean_pairwise_dissimilarity(portions):
    pairs = [oracles.mean_squared_residue(pair) for pair in combinations(portions, 2)]
    assert fmsr(portions) == pytest.approx(np.mean(pairs), abs=1e-9)


@pytest.mark.parametrize("portions", [[1, 2], [[1, 2]], [[1, 2], [1, 2, 3]], [[1, np.nan], [1, 2]]])
def test_unusable_portions_are_refused(portions):
    with pytest.raises(InputError, match="two or more rows"):
        fmsr(portions)
