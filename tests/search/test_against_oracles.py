import numpy as np
import pandas as pd
from hypothesis import example, given
from hypothesis import strategies as st

from funbialign import Curves, match
from funbialign.search.evidence import savings
from funbialign.search.model import Limits, learn
from funbialign.search.noise import Noise
from funbialign.search.scanning import nearest
from funbialign.search.track import Track
from tests.helpers import walk
from tests.search import oracles


def channels_of(seed, count, points):
    return np.array([10**k * walk(points, seed + k) + 1e3 for k in range(count)])


def some_spans(seed, count, length):
    random = np.random.default_rng(seed)
    starts = random.choice(130, count, replace=False)
    return np.column_stack([starts, starts + random.integers(length, length * 3 // 2, count)])


@given(st.integers(0, 10**6), st.integers(2, 6), st.integers(8, 40), st.integers(4, 8))
def test_the_savings_equal_the_plain_loops(seed, count, length, bins):
    track, spans = Track(Curves.of(walk(200, seed)), mend_glitches=False), some_spans(seed, count, length)
    noise = Noise(track)
    null = noise.predictors(np.sort(np.diff(spans).ravel())[count // 2] / bins)
    unit, matrix = null.unmixing.item(), null.matrices[0, 0].tolist()
    plain = oracles.savings(unit * track.values[0], spans.tolist(), bins, unit * null.drift.item(), matrix)
    expected = np.array(plain) / (1 + max(0, null.smoothness - 0.5))
    np.testing.assert_allclose(savings(noise, spans, bins).by_span(), expected, rtol=1e-3, atol=1e-3)


@given(st.integers(0, 10**6), st.integers(1, 3), st.integers(8, 40), st.booleans())
def test_a_learned_model_has_the_plain_distances(seed, channels, length, any_size):
    track = Track(Curves.of([pd.DataFrame(channels_of(seed, channels, 200).T)]), mend_glitches=False)
    model = learn(track, some_spans(seed, 4, length), length, 16, Limits(4, 99, 2, True, any_size), False)
    found = nearest(track, model._replace(may_overhang=False))
    plain = [oracles.model_distance(track.values.tolist(), model, *span) for span in found.spans]
    np.testing.assert_allclose(found.distances, plain, rtol=1e-5)
    assert plain == sorted(plain)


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
