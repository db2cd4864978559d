"""Marks are obeyed, teach the decision and the ends, and start from the list that the user saw."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.corrections import f1_of, marking_errors, paired, postures_in, searching_once
from benchmarks.series import read_series
from funbialign import Motifs, find_motifs
from funbialign.api.checking import doubts
from funbialign.core.tables import spans_of
from tests.search.test_examples import HUMP, assert_starts, recording, table

PLACES = ["motif", "start", "stop"]


def on_two_levels(seed):
    """One shape, at times on a plateau. Returns the curve, and the starts on it and beside it."""
    random = np.random.default_rng(seed)
    slots, is_high = random.normal(0, 0.03, (40, 200)), np.arange(40) // 10 % 2 == 1
    starts = 200 * np.arange(40) + random.integers(50, 110, 40)
    curve = slots.ravel() + np.convolve(np.repeat(3.0 * is_high, 200), np.ones(5) / 5, "same")
    curve[np.add.outer(starts, range(40))] += HUMP
    return curve, starts[is_high], starts[~is_high]


def varied(seed):
    """Humps of many heights and widths in much noise, so that the list has marginal members."""
    random = np.random.default_rng(seed)
    slots = random.normal(0, 0.12, (12, 200))
    for slot in slots:
        start, width = random.integers(20, 100), random.integers(32, 60)
        slot[start : start + width] += random.uniform(0.7, 1.5) * np.sin(np.linspace(0, 3 * np.pi, width))
    return slots.ravel()


@pytest.mark.parametrize("curve", [varied(0), recording("hump", "wave")[0]], ids=["varied", "two kinds"])
def test_naming_any_event_of_a_listed_motif_keeps_its_events(curve):
    with searching_once():
        listed = find_motifs(curve).occurrences_of(1)
        for row in range(len(listed)):
            named = find_motifs(curve, examples=listed.iloc[[row]].assign(name="mine"))
            assert named.occurrences[PLACES].to_numpy().tolist() == listed[PLACES].to_numpy().tolist()


def test_marks_tell_kinds_apart_by_level_and_match_has_learned_it(tmp_path):
    curve, high, low = on_two_levels(0)
    marks = table(("low", low[3]), ("ignore", high[2]), ("ignore", high[15]))
    assert find_motifs(curve, examples=marks[:1]).motifs.n_occurrences[0] == 40
    found = find_motifs(curve, examples=marks)
    assert_starts(found, "low", low)
    found.save(tmp_path / "motifs.npz")
    other, _, low = on_two_levels(1)
    assert_starts(Motifs.load(tmp_path / "motifs.npz").match(other + 100), "low", low)


def test_every_mark_is_obeyed_even_if_no_rule_could():
    curve, starts = recording("wave", "wave", "wave")
    starts = find_motifs(curve, size=1).occurrences.start.to_numpy()
    names = np.random.default_rng(0).choice(["a", "b", "ignore"], len(starts))
    found = find_motifs(curve, examples=table(*zip(names, starts, strict=True)))
    assert sorted(zip(found.occurrences.start, found.occurrences["name"], strict=True)) == [
        pair for pair in zip(starts, names, strict=True) if pair[1] != "ignore"
    ]


@pytest.mark.parametrize("row", range(1, 60, 12))
def test_ignoring_an_event_that_is_like_all_others_removes_hardly_any_more(row):
    curve = np.concatenate([recording("wave", "wave", seed=seed)[0] for seed in range(3)])
    starts = find_motifs(curve, size=1).occurrences
    marks = pd.concat([starts[:1].assign(name="a"), starts.iloc[[row]].assign(name="ignore")])
    assert 56 <= len(find_motifs(curve, examples=marks, size=1).occurrences) <= 59


def test_marks_may_leave_a_known_motif_without_occurrences():
    curve = recording("hump", "wave")[0]
    found = find_motifs(curve, size=2).match(curve, examples=table(("ignore", 0), last=len(curve) - 1))
    assert found.motifs.n_occurrences.tolist() == [0, 0]


def test_the_order_of_a_whole_label_file_does_not_matter():
    curve = np.concatenate([varied(seed) for seed in range(4)])
    rows = find_motifs(curve, size=1).occurrences[::2].assign(name="a")
    rows["end_time"] += np.arange(len(rows)) % 7
    first, second = (find_motifs(curve, examples=rows.sample(frac=1, random_state=seed)) for seed in (0, 1))
    pd.testing.assert_frame_equal(first.occurrences, second.occurrences)
    assert len(first.occurrences) > 1.8 * len(rows)


def test_marks_correct_known_motifs_and_add_others(tmp_path):
    known = find_motifs(on_two_levels(0)[0], size=1)
    curve, high, low = on_two_levels(1)
    waves = np.arange(5, 8000, 800)
    curve[np.add.outer(waves, range(40))] += np.sin(np.linspace(0, 6 * np.pi, 40))
    found = known.match(curve, examples=table(("ignore", high[2]), ("ignore", high[15]), ("wave", waves[3])))
    assert found.motifs.n_occurrences.tolist() == [len(low), len(waves)]
    found.save(tmp_path / "motifs.npz")
    again = Motifs.load(tmp_path / "motifs.npz").match(curve, examples=table(("motif 1", high[2])))
    assert high[2] in again.occurrences_of(1).start.tolist()
    assert_starts(again, "wave", waves)


def test_the_first_doubts_are_the_marginal_events_and_marked_ones_leave():
    curve, starts = recording("wave", "wave")
    odd = starts["wave"][[2, 7]]
    curve[np.add.outer(odd, range(40))] += np.outer([0.9, 1.5], HUMP)
    marks = table(("wave", starts["wave"][0]))
    first = doubts(found := find_motifs(curve, examples=marks))
    assert np.abs(first.start[0] - odd).min() < 10
    assert first.is_taken.tolist() == first.start.isin(found.occurrences.start).tolist()
    again = doubts(find_motifs(curve, examples=pd.concat([marks, table(("wave", first.start[0]))])))
    assert abs(again.start[0] - first.start[0]) > 10


def test_p_values_are_adjusted_for_all_motifs_that_the_user_saw():
    curves = {
        f"s{seed}": recording("hump", "wave", seed=seed)[0][: 2000 - 700 * (seed % 2)] for seed in range(10)
    }
    groups = {name: "ab"[place % 2] for place, name in enumerate(curves)}
    listed = find_motifs(curves)
    named = find_motifs(curves, examples=listed.occurrences[:1])
    (row,) = named.compare(groups).itertuples()
    assert len(listed.motifs) > 1 and row.p_adjusted == pytest.approx(
        min(1, len(listed.motifs) * row.p_value)
    )
    (row,) = named.match(curves).compare(groups).itertuples()
    assert row.p_adjusted == row.p_value


@pytest.mark.parametrize(
    ("name", "steps"), [("event_on_a_cycle", 0), ("rare_among_common", 0), ("before_a_fall", 5)]
)
def test_events_beside_commoner_shapes_are_soon_right(reference, name, steps):
    scores = []
    for path in sorted(reference.glob(f"troubles/{name}/*.npz")):
        with searching_once():
            scores += [marking_errors(read_series(path), seed, steps)[-1] for seed in range(3)]
    assert np.mean(scores) >= 0.9


def test_corrections_are_worth_more_than_mending_by_hand(reference):
    scores = []
    for path in sorted(reference.glob("recordings/*/0.npz"))[::3]:
        with searching_once():
            scores.append([marking_errors(read_series(path), 0, 10, way)[-1] for way in ("errors", "hand")])
    taught, mended = np.mean(scores, axis=0)
    assert 1 - taught < (1 - mended) * 2 / 3


def test_changes_of_posture_last_as_long_as_their_labels(reference):
    series = postures_in(reference / "postures")
    found = find_motifs(series.curves, examples=reference / "postures/examples.csv")
    spans = [spans_of(series.curves, found.occurrences_of(motif)) for motif in found.motifs.motif]
    assert f1_of(spans, series.true) > 0.85
    for own, true in zip(spans, series.true, strict=True):
        assert np.median(np.diff(own)) == pytest.approx(np.median(np.diff(true)), rel=0.2)
        is_right, is_found = paired(own, true)
        assert np.corrcoef(np.diff(own[is_right]).ravel(), np.diff(true[is_found]).ravel())[0, 1] >= 0.4
