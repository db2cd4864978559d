"""No set of recordings or stitched series may quietly get worse. Each floor is a little below today's F1."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from benchmarks.measure import event_f1, segment_f1
from benchmarks.series import read_series, with_variants
from funbialign import find_motifs

FLOORS = pd.read_csv(Path(__file__).with_name("floors.csv"), index_col="set").floor
SPARE = 2
# Of each stitched set. No set of recordings has more.
MOST_SERIES = 6
# Without a range of lengths, no motif of this set is found.
RANGES = {"heartbeat_classes": (112, 168)}


def score_of(folder):
    scores = []
    for path in sorted(folder.glob("*.npz"))[:MOST_SERIES]:
        curves, true, dense = read_series(path)
        found = find_motifs(curves, size=len(true) + SPARE, length_range=RANGES.get(folder.name), threads=1)
        motifs, variants = with_variants(found)
        if folder.parent.name == "benchmark":
            scores.append(segment_f1(motifs, true, variants))
        else:
            scores.append(event_f1(motifs, true, dense, SPARE, variants))
    return np.mean(scores)


@pytest.mark.parametrize("name", FLOORS.index)
def test_a_set_keeps_its_floor(reference, name):
    assert score_of(reference / name) >= FLOORS[name]


def test_every_set_has_a_floor(reference):
    paths = [*reference.glob("recordings/*/*.npz"), *reference.glob("benchmark/*/*.npz")]
    assert {path.parent.relative_to(reference).as_posix() for path in paths} == set(FLOORS.index)
