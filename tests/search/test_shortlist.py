import numpy as np
import pandas as pd
import pytest

from funbialign import discover
from funbialign.simulation import top_k_f1
from tests.helpers import planted


@pytest.mark.parametrize("count", [5, 30, 150])
def test_a_motif_is_completed_once_whatever_n_min(count):
    curve, starts = planted(count)
    result = discover(curve, 30, 3)
    before = result.motifs.copy()
    short = result.shortlist()
    np.testing.assert_allclose(short.occurrences_of(1).start, starts, atol=3)
    assert short.motifs.beyond_chance.tolist() == [True] + [False] * (len(short.motifs) - 1)
    for motif in short.motifs.motif[1:]:
        apart = (
            short.occurrences_of(motif).start.to_numpy()[:, None] - short.occurrences_of(1).start.to_numpy()
        )
        assert np.abs(apart).min() >= 30 * 2 / 3 - 1
    pd.testing.assert_frame_equal(result.motifs, before)


def test_flat_stretches_lead_the_papers_ranking_but_not_the_shortlist():
    curve, starts = planted(6)
    result = discover(np.concatenate([curve, np.zeros(500)]), 30, 4)
    assert result.occurrences_of(1).start.min() >= len(curve)
    np.testing.assert_allclose(result.shortlist().occurrences_of(1).start, starts, atol=3)
    assert discover(np.zeros(200), 10, 3).shortlist().motifs.empty


def test_top_k_f1_on_real_recordings(reference):
    scores = []
    for path in sorted((reference / "labelled").glob("*.truth.csv")):
        truth = pd.read_csv(path).eval("stop = start + length").assign(curve=0)
        curve = pd.read_csv(str(path).replace(".truth", "")).value.to_numpy()
        scores.append(top_k_f1(discover(curve, int(truth.length[0]), 4).shortlist().occurrences, truth))
    assert len(scores) == 4
    assert np.mean(scores) >= 0.85
