import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from funbialign import Curves, Forest, InputError, build_forest, discover
from funbialign.core import files
from tests import oracles
from tests.helpers import portion_sets, walk


@given(st.integers(0, 10**6), st.integers(3, 7), st.integers(2, 4), st.sampled_from(["lowest", "elbow"]))
def test_steps_1_to_4_equal_the_plain_loops(seed, length, min_size, representative):
    curves = [walk(30, seed), walk(8 + seed % 15, seed + 1)]
    curves[0][seed % 30] = np.nan
    portions = oracles.windows(curves, length)
    scores = oracles.candidates(
        portions, oracles.forest(portions, length), min_size, representative == "elbow"
    )
    kept = oracles.survivors(scores, length)

    result = discover(curves, length, min_size, representative=representative)
    assert result.n_candidates == len(scores)
    assert portion_sets(result) == kept
    assert result.motifs.fmsr.tolist() == pytest.approx([scores[node] for node in kept], rel=1e-9)
    variances = [oracles.pooled_variance(portions, node) for node in kept]
    assert result.motifs.variance.tolist() == pytest.approx(variances, rel=1e-9)
    for column, keys in (
        ("rank_sum", [oracles.rank_sum(n, scores) for n in kept]),
        ("rank_variance", [-v for v in variances]),
    ):
        assert np.argsort(result.motifs[column].to_numpy()).tolist() == sorted(
            range(len(kept)), key=keys.__getitem__
        )


def test_occurrences_carry_names_and_times():
    months = pd.date_range("2001-01", periods=80, freq="MS")
    rows = discover(pd.DataFrame({"a": walk(80), "b": walk(80, 1)}, months), 6, 3).occurrences
    assert set(rows.curve) == {"a", "b"}
    assert rows.start_time.tolist() == months[rows.start].tolist()
    assert rows.end_time.tolist() == months[rows.stop - 1].tolist()


def test_ignoring_amplitude_matches_scaled_copies():
    curve = walk(400)
    for start, size in (20, 1), (120, 10), (220, 0.1), (320, 50):
        curve[start : start + 20] = size * np.sin(np.arange(20) ** 1.3)
    result = discover(curve, 20, 4, ignore_amplitude=True)
    assert result.occurrences_of(1).start.tolist() == [20, 120, 220, 320]
    assert result.shortlist().occurrences_of(1).start.tolist() == [20, 120, 220, 320]
    assert discover(curve, 20, 4).occurrences_of(1).start.tolist() != [20, 120, 220, 320]


def test_scaled_channels_do_not_depend_on_their_units():
    frame = pd.DataFrame({"x": walk(300), "y": walk(300, 1)})
    in_other_units = frame.assign(y=frame.y * 1000 + 7)
    first, second = (discover([curve], 12, 3, scale_channels=True) for curve in (frame, in_other_units))
    assert portion_sets(first) == portion_sets(second)
    assert portion_sets(discover([in_other_units], 12, 3)) != portion_sets(first)


@pytest.mark.parametrize(
    "times",
    [
        pd.RangeIndex(90),
        pd.date_range("2020", periods=90, freq="h", tz="Europe/Oslo"),
        [f"p{i}" for i in range(90)],
    ],
)
def test_a_saved_forest_gives_the_same_result(tmp_path, times):
    forest = build_forest({"Côte": pd.Series(walk(90), times)}, 8, ignore_amplitude=True)
    forest.save(tmp_path / "forest.npz")
    before, after = forest.discover(3), Forest.load(tmp_path / "forest.npz").discover(3)
    pd.testing.assert_frame_equal(before.motifs, after.motifs)
    pd.testing.assert_frame_equal(before.occurrences, after.occurrences)


def test_version_1_of_the_forest_format_opens(tmp_path):
    header = {"names": ["a"], "channels": ["value"], "unit": "", "time_names": [None], "time_zones": [None]}
    header |= {"length": 2, "options": {"scale_channels": False, "ignore_amplitude": False}, "version": 1}
    arrays = {"values_0": np.array([[0.0], [1], [5], [6]]), "times_0": np.arange(4)}
    files.save_archive(
        tmp_path / "f.npz",
        "forest",
        header,
        arrays | {"children": np.array([[0, 2]]), "heights": np.zeros(1)},
    )
    assert Forest.load(tmp_path / "f.npz").discover(2).occurrences.start.tolist() == [0, 2]


def test_other_files_are_not_taken_for_forests(tmp_path):
    Curves.of([1, 2]).save(tmp_path / "curves.npz")
    files.save_archive(tmp_path / "newer.npz", "forest", {"version": 3}, {})
    (tmp_path / "text.npz").write_text("no")
    for name, cause in ("curves", "not forest data"), ("newer", "Upgrade"), ("text", "cannot be opened"):
        with pytest.raises(InputError, match=cause):
            Forest.load(tmp_path / f"{name}.npz")


def test_results_print_briefly():
    result = discover(walk(500), 10, 3)
    assert repr(result).count("\n") == 11
    assert result._repr_html_().count("<tr") == 11


def test_occurrences_are_found_in_a_table_that_the_user_has_sorted():
    result = discover(walk(200), 10, 3)
    expected = sorted(result.occurrences_of(2).start)
    result.occurrences = result.occurrences.sort_values("start", ascending=False)
    assert sorted(result.occurrences_of(2).start) == expected
