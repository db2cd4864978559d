import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from funbialign import Curves, match
from funbialign.search.score import motif_score
from funbialign.search.track import Track
from tests.helpers import walk
from tests.search import oracles


def channels_of(seed, count, points):
    return np.array([10**k * walk(points, seed + k) + 1e3 for k in range(count)])


@given(st.integers(0, 10**6), st.integers(1, 3), st.integers(2, 5), st.integers(5, 40), st.booleans())
def test_the_score_equals_the_plain_loops(seed, channels, count, length, ignore_amplitude):
    random, values = np.random.default_rng(seed), channels_of(seed, channels, 200)
    starts = random.choice(130, count + seed % 5, replace=False)
    spans = np.column_stack([starts, starts + random.integers(length, length * 3 // 2, len(starts))])
    members, rivals = spans[:count], spans[count:]
    track = Track(Curves.of([pd.DataFrame(values.T)]), ignore_amplitude)
    bins = min(32, int(np.diff(members).mean()))
    curve = (values / values.std(axis=1, keepdims=True)).tolist()
    expected = oracles.score(curve, members.tolist(), rivals.tolist(), bins, ignore_amplitude)
    assert motif_score(track, members, rivals, 16) == pytest.approx(expected, rel=1e-6, abs=1e-6)


@given(st.integers(0, 10**6), st.integers(1, 2), st.integers(4, 16), st.booleans())
@example(seed=65792, channels=2, length=5, stretch=True)
def test_matches_have_the_plain_distances_and_include_the_nearest(seed, channels, length, stretch):
    values, start = channels_of(seed, channels, 60), seed % 40
    scales = values.std(axis=1, keepdims=True)
    noise = np.random.default_rng(seed).normal(0, 0.002, (channels, length)) * scales
    pattern = values[:, start : start + length] + noise
    rows = match(pattern.T, [pd.DataFrame(values.T)], tolerance=0.5, stretch=stretch).occurrences
    curve, shape = (values / scales).tolist(), (pattern / scales).tolist()
    plain = [oracles.match_distance(curve, shape, *span) for span in zip(rows.start, rows.stop, strict=True)]
    np.testing.assert_allclose(rows.distance, plain, rtol=1e-5, atol=1e-9)
    least = min(oracles.match_distance(curve, shape, at, at + length) for at in range(61 - length))
    assert rows.distance.min() <= least * (1 + 1e-5)
    assert rows.distance.max() <= 0.5
