import signal
import threading
import time
import tracemalloc
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from funbialign import Forest, InputError, build_forest, discover
from funbialign.api import forest as api
from funbialign.api.forest import grow_forest
from funbialign.paper.engine import capacity, rounds
from tests import oracles
from tests.helpers import walk

seeds = st.integers(0, 10**6)


def assert_equals_dense(forest, keys, vectors):
    expected = oracles.dense_forest(keys, vectors, forest.length)
    np.testing.assert_array_equal(np.sort(forest.children), expected[:, :2])
    np.testing.assert_allclose(forest.heights, expected[:, 2], rtol=1e-9)


def centred(curves, length):
    portions = oracles.windows(curves, length)
    rows = np.array(list(portions.values()))
    rows -= rows[:, :1]
    return list(portions), rows - rows.mean(axis=1, keepdims=True)


@given(
    seeds,
    st.sampled_from([3, 8, 21, 70]),
    st.lists(st.integers(5, 300), max_size=2),
    st.sampled_from([0, 1e6]),
    st.integers(0, 2),
)
def test_forest_equals_the_dense_one(seed, length, sizes, offset, smoothness):
    random = np.random.default_rng(seed)
    curves = [random.normal(size=size) for size in [400, *sizes]]
    for _ in range(smoothness):
        curves = [curve.cumsum() for curve in curves]
    curves = [curve + offset for curve in curves]
    curves[0][random.integers(0, 400, seed % 3)] = np.nan
    assert_equals_dense(build_forest(curves, length), *centred(curves, length))


@pytest.mark.parametrize(("points", "length"), [(3000, 41), (2200, 900)])
def test_larger_forests_with_loud_and_quiet_stretches(points, length):
    curve = np.diff(walk(points + 1)) * np.repeat([1e-4, 1, 1e4, 3], points // 4)
    assert_equals_dense(build_forest(curve, length), *centred([curve], length))


@pytest.mark.parametrize("ignore_amplitude", [False, True])
def test_channels_are_centred_separately(ignore_amplitude):
    frame = pd.DataFrame({"x": walk(300), "y": 50 + walk(300, 1)})
    (keys, x), (_, y) = centred([frame.x.to_numpy()], 9), centred([frame.y.to_numpy()], 9)
    vectors = np.hstack([x, y])
    if ignore_amplitude:
        vectors /= vectors.std(axis=1, keepdims=True)
    assert_equals_dense(build_forest([frame], 9, ignore_amplitude=ignore_amplitude), keys, vectors)


@given(seeds, st.sampled_from([2, 4, 8]), st.sampled_from([0, 0.1, 0.5]))
def test_with_ties_every_merge_is_the_closest_allowed_pair_by_the_stated_rule(seed, length, density):
    curve = (np.random.default_rng(seed).random(40) < density).astype(float)  # exact in binary arithmetic
    portions = oracles.windows([curve], length)
    between = oracles.dissimilarities(portions, length)
    clusters = {node: [key] for node, key in enumerate(portions)}

    def key(pair):
        a, b = (clusters[node] for node in pair)
        lasts = sorted([max(a)[1], max(b)[1]])
        return max(between[both] for both in product(a, b)), lasts[1] - min(a + b)[1], lasts[1], lasts[0]

    forest = build_forest(curve, length)
    for node, (pair, height) in enumerate(zip(forest.children, forest.heights, strict=True), len(portions)):
        assert key(pair) == min(map(key, combinations(clusters, 2)))
        assert key(pair)[0] == height
        clusters[node] = clusters.pop(pair[0]) + clusters.pop(pair[1])
    assert all(key(pair)[0] == np.inf for pair in combinations(clusters, 2))


@pytest.mark.parametrize(
    "curve", [walk(3000), walk(3000).round(), np.zeros(3000), np.tile(walk(7), 400), np.arange(2000) * 0.1]
)
def test_neither_threads_nor_the_budget_change_the_forest(curve, monkeypatch):
    one, two = (build_forest(curve, 10, threads=threads) for threads in (1, 2))
    held = []
    merge_all = rounds.merge_all
    monkeypatch.setattr(rounds, "most_edges", lambda n: 600)
    monkeypatch.setattr(
        rounds, "merge_all", lambda c, edges, limit: held.append(len(edges)) or merge_all(c, edges, limit)
    )
    for other in two, build_forest(curve, 10, threads=2):
        np.testing.assert_array_equal(other.children, one.children)
        np.testing.assert_array_equal(other.heights, one.heights)
    assert 0 < max(held) <= 600


@pytest.mark.parametrize("period", [1, 50])
def test_more_than_65536_tied_portions_in_bounded_memory(period):
    curve = np.resize(walk(period), 70_000)
    discover(curve[:500], 20, 4)  # so that compilation is not counted
    tracemalloc.start()
    result = discover(curve, 20, 4, threads=2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 300e6
    assert (result.motifs.fmsr == 0).all()
    assert result.occurrences.start.max() > 69_000
    assert (result.occurrences.groupby("motif").start.diff().dropna() > 10).all()


def test_inputs_beyond_the_limits_are_refused(monkeypatch):
    monkeypatch.setattr(capacity, "memory_available", lambda: 1e9)
    with pytest.raises(InputError, match=r"may need .* GB"):
        build_forest(np.zeros(2_000_000), 10)
    with pytest.raises(InputError, match="the limit is 10,000,000"):
        capacity.check_capacity(10_000_001, 1)


def test_ctrl_c_stops_running_kernels(monkeypatch):
    """The signal comes while the kernels work on a slow search. They return early, with the flag raised."""
    build_forest(walk(300), 10)
    find_edges, before, outcomes, started = rounds.find_edges, threading.active_count(), [], threading.Event()

    def slow(search, slots, limit, most):
        if threading.current_thread() is threading.main_thread():
            return find_edges(search, slots, limit, most)
        started.set()
        every = np.arange(len(search.tree.order))
        edges = find_edges(
            search._replace(scale=1e20), every, (1e-9, 0.0, 0.0, 0.0), most
        )  # measures all pairs
        outcomes.append((bool(search.cancelled[0]), len(edges)))
        return edges

    def interrupt():
        started.wait()
        time.sleep(0.2)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    # Each window has one copy, so a kernel that ran to its end would return as many edges.
    noise = np.random.default_rng(0).normal(size=30_000)
    monkeypatch.setattr(rounds, "find_edges", slow)
    monkeypatch.setattr(rounds, "_estimate_limit", lambda *_: (1e-9, 0.0, 0.0, 0.0))
    previous, sender = (
        signal.signal(signal.SIGINT, signal.default_int_handler),
        threading.Thread(target=interrupt),
    )
    sender.start()
    with pytest.raises(KeyboardInterrupt):
        build_forest(np.tile(noise, 2), 200, threads=2)
    sender.join()
    signal.signal(signal.SIGINT, previous)
    assert outcomes
    assert all(was_cancelled and edges < len(noise) / 2 for was_cancelled, edges in outcomes)
    assert threading.active_count() <= before


def awkward_curves(seed, kind):
    random = np.random.default_rng(seed)
    curve = walk(int(random.integers(40, 400)), seed)
    if kind == "ties":
        curve = (curve / 3).round() % 2
    if kind == "gaps":
        curve[random.integers(0, len(curve), 3)] = np.nan
    if kind == "outliers":
        curve[random.integers(0, len(curve), 2)] += [1e3, -1e5]
    return [curve[:45], walk(9, seed)] if kind == "no room to merge" else [curve, walk(30, seed + 1)]


@pytest.mark.parametrize("kind", ["plain", "ties", "gaps", "outliers", "no room to merge"])
@settings(max_examples=15)
@given(seeds, st.integers(3, 9), st.integers(2, 6), st.sampled_from(["lowest", "elbow"]))
def test_stopping_early_equals_cutting_the_whole_forest(kind, seed, length, fewest, representative):
    curves = awkward_curves(seed, kind)
    whole, part = build_forest(curves, length), grow_forest(curves, length, fewest, threads=1)
    for count in 2, fewest, fewest + 2:  # the last makes it grow on
        found, expected = (forest.discover(count, representative=representative) for forest in (part, whole))
        assert found.n_candidates == expected.n_candidates
        assert found.motifs.equals(expected.motifs)
        assert found.occurrences.equals(expected.occurrences)
    np.testing.assert_array_equal(part.children, whole.children)
    np.testing.assert_array_equal(part.heights, whole.heights)


def test_a_forest_that_stopped_early_is_saved_so_and_grows_on(tmp_path):
    curve = walk(3000)
    grow_forest(curve, 10, 3, threads=1).save(tmp_path / "part.npz")
    whole, loaded = build_forest(curve, 10), Forest.load(tmp_path / "part.npz")
    assert len(np.load(tmp_path / "part.npz")["heights"]) < len(whole.heights)
    assert loaded.discover(30).motifs.equals(whole.discover(30).motifs)
    np.testing.assert_array_equal(loaded.children, whole.children)


def test_a_partial_forest_grows_on_with_its_threads_and_not_to_be_shown(monkeypatch, tmp_path):
    forest = api.grow_forest(walk(3000), 20, 2, threads=1)
    forest.save(tmp_path / "forest.npz")
    asked, link = [], api.link
    monkeypatch.setattr(api, "link", lambda *given: asked.append(given[1]) or link(*given))
    assert "up to 2" in repr(forest) and not asked
    forest.discover(9)
    api.Forest.load(tmp_path / "forest.npz", threads=3).discover(9)
    assert asked == [1, 3]
