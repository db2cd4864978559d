import subprocess
import sys
from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.measure import event_f1s, segment_f1
from benchmarks.motifs import summary
from tests.helpers import PROJECT, planted


def motifs(*starts_by_motif, length=12):
    return [np.array([(start, start + length) for start in starts]) for starts in starts_by_motif]


@pytest.mark.parametrize(
    ("reported", "expected"),
    [
        pytest.param(motifs([200, 300], [0, 50, 100]), 1, id="in any order"),
        pytest.param([], 0, id="nothing"),
        pytest.param(motifs([3, 53, 103]), 2 * 3 / (3 + 5), id="an overlap above half"),
        pytest.param(motifs([4, 54, 104]), 0, id="an overlap of exactly half"),
        pytest.param(motifs([0, 50, 100], [500, 600], [200, 300]), 2 * 3 / (5 + 5), id="only the first k"),
        pytest.param(motifs([0, 50, 100, 200, 300]), 2 * 3 / (5 + 5), id="two motifs as one"),
        pytest.param(motifs([0, 50], [100]), 2 * 2 / (3 + 5), id="one motif as two"),
        pytest.param(motifs([1, 51, 101], [0, 200, 300]), 2 * 4 / (6 + 5), id="the best overlap votes"),
        pytest.param(motifs([0, 1, 50, 100], [200, 300]), 2 * 5 / (6 + 5), id="an occurrence twice"),
    ],
)
def test_small_cases(reported, expected):
    assert segment_f1(reported, motifs([0, 50, 100], [200, 300])) == pytest.approx(expected)


def f1_by_trying_every_pairing(reported, true):
    reported = reported[: len(true)]
    votes = np.zeros((len(true), len(reported)))
    for row, motif in enumerate(true):
        for points in (set(range(*occurrence)) for occurrence in motif):
            best, holder = 0.5, None
            for column, other in enumerate(reported):
                for others in (set(range(*occurrence)) for occurrence in other):
                    if len(points & others) / len(points | others) > best:
                        best, holder = len(points & others) / len(points | others), column
            if holder is not None:
                votes[row, holder] += 1
    most = max(
        sum(votes[row, column] for column, row in enumerate(rows))
        for rows in permutations(range(len(true)), len(reported))
    )
    return 2 * most / sum(map(len, reported + true))


SEGMENTS = st.tuples(st.integers(0, 20), st.integers(3, 10)).map(lambda pair: (pair[0], sum(pair)))
MOTIFS = st.lists(st.lists(SEGMENTS, min_size=1, max_size=5).map(np.array), min_size=1, max_size=4)


@given(MOTIFS, MOTIFS)
def test_the_pairing_is_the_best_of_all(reported, true):
    assert segment_f1(reported, true) == pytest.approx(f1_by_trying_every_pairing(reported, true))


def test_sets_count_equally_whatever_their_size():
    results = pd.DataFrame({"set": ["a", "a", "a", "b"], "method": "m", "f1": [1, 1, 0.4, 0.2]})
    assert summary(results).m.to_dict() == pytest.approx({"a": 0.8, "b": 0.2, "mean": 0.5})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--sets", "walk"], "Did you mean 'walks'"),
        (["--part", "held_out"], "nothing is left to run"),
        (["--reference", "nowhere"], "no series"),
    ],
)
def test_the_command_refuses_an_empty_choice(tmp_path, arguments, message):
    (tmp_path / "benchmark/walks").mkdir(parents=True)
    curve, starts = planted(3)
    np.savez(tmp_path / "benchmark/walks/00", values=curve[:, None], truth=[(0, s, s + 30) for s in starts])
    command = [sys.executable, "-m", "benchmarks.motifs", "--reference", tmp_path, *arguments]
    run = subprocess.run(command, cwd=PROJECT, capture_output=True, text=True, check=False)
    assert run.returncode == 2
    assert message in run.stderr


def test_event_f1_allows_one_shift_and_spare_motifs_but_no_wrong_length():
    days = np.add.outer(np.arange(0, 240, 24), [0, 24])
    weeks, most = np.array([[0, 168]]), days[:8] + 11
    assert event_f1s([weeks, most], [days], dense=True, spare=0) == {0: 0}
    assert event_f1s([weeks, most], [days], dense=True, spare=2) == {1: 16 / 18}
    halves = np.add.outer(days[:, 0], [6, 18])
    assert [event_f1s([halves], [days], dense, 0) for dense in (True, False)] == [{0: 0}, {0: 1}]
