import numpy as np
import pandas as pd
from hypothesis import example, given, settings
from hypothesis import strategies as st

from funbialign import Curves, match
from funbialign.search.evidence import MAX_SMOOTHNESS, MIN_ERROR, MIN_LOCAL_VARIANCE, savings
from funbialign.search.matches import nearest
from funbialign.search.noise import Noise
from funbialign.search.overlaps import MAX_OVERLAP, best_cover
from funbialign.search.proposing import first_template
from funbialign.search.scanning import cell_of, scan
from funbialign.search.spans import typical_length
from funbialign.search.template import Limits, learned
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
    track, spans = Track(Curves.of(walk(200, seed))), some_spans(seed, count, length)
    noise = Noise(track)
    noise.quanta[:] = track.n_filled[:] = 0
    null = noise.predictors(typical_length(spans) / bins)
    unit, matrix = null.unmixing.item(), null.matrices[0, 0].tolist()
    values, drift = unit * np.diff(track.sums.running[0]), unit * null.drift.item()
    plain = oracles.savings(values, spans.tolist(), bins, drift, matrix, MIN_ERROR, MIN_LOCAL_VARIANCE)
    expected = np.array(plain) / (1 + max(0, null.smoothness - MAX_SMOOTHNESS))
    saved = savings(noise, spans, bins, count, is_local=False)
    np.testing.assert_allclose(saved.nats, expected, rtol=1e-3, atol=1e-3)


def learned_on_walks(seed, channels, length, any_size, points=200):
    track = Track(Curves.of([pd.DataFrame(channels_of(seed, channels, points).T)]))
    limits = Limits(4, 99, 2, True, any_size)
    first = first_template(np.ones(channels), length, limits, tight=seed % 2 == 0)
    return track, learned(track, first, some_spans(seed, 4, length), 4, limits, tight=False)


@given(st.integers(0, 10**6), st.integers(1, 3), st.integers(8, 40), st.booleans())
def test_a_learned_template_has_the_plain_distances(seed, channels, length, any_size):
    track, template = learned_on_walks(seed, channels, length, any_size)
    found, values = nearest(track, template), np.diff(track.sums.running).tolist()
    plain = [oracles.template_distance(values, template, *span) for span in found.spans.tolist()]
    np.testing.assert_allclose(found.distances, plain, rtol=1e-5)
    assert len(plain) and np.all(np.diff(plain) > -1e-6)


@settings(max_examples=4)
@given(st.integers(0, 10**6), st.integers(1, 2), st.booleans())
def test_a_scan_keeps_the_nearest_span_of_each_cell_across_its_blocks(seed, channels, any_size):
    track, template = learned_on_walks(2 * seed + 1, channels, 8, any_size, points=2400)
    template, values = template._replace(overhang=0), np.diff(track.sums.running).tolist()
    (starts,), (distances,) = scan(track, template, template.shape[None], template.length)
    places = np.arange(len(starts) * cell_of(template)).tolist()
    plain = [oracles.template_distance(values, template, at, at + template.length) for at in places]
    cells = np.reshape(plain, (len(starts), -1))
    np.testing.assert_allclose(np.take(plain, starts, mode="clip"), cells.min(axis=1), atol=1e-3)
    # The parabola between three spans may dip a little below them.
    assert (distances <= cells.min(axis=1) + 1e-3).all() and (distances > cells.min(axis=1) - 0.3).all()


def test_a_scan_of_flat_stretches_keeps_each_span_in_its_cell():
    track = Track(Curves.of(walk(20_000).round(-1)))
    template = learned_on_walks(1, 1, 40, True)[1]._replace(overhang=0)
    (starts,), _ = scan(track, template, template.shape[None], 47)
    cell = cell_of(template) * 47 / template.bins
    assert np.abs(starts / cell - np.arange(len(starts)) - 1 / 2).max() < 0.6


@given(st.lists(st.tuples(st.integers(0, 40), st.integers(2, 16), st.integers(1, 9)), min_size=1, max_size=8))
def test_the_cover_gains_as_much_as_any_set_of_spans(drawn):
    starts, lengths, gains = np.array(drawn).T
    spans = np.column_stack([starts, starts + lengths])
    rows = best_cover(spans, gains.astype(float))
    assert gains[rows].sum() == oracles.best_gain(spans, gains, MAX_OVERLAP)
    assert gains[rows].sum() == oracles.best_gain(spans[rows], gains[rows], MAX_OVERLAP)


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
