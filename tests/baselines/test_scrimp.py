import sys

import numpy as np
import pytest

from funbialign.baselines import MatrixProfile
from tests.helpers import planted


def test_profile_and_motifs():
    curve, starts = planted(6, 21)
    profile = MatrixProfile(curve, 21)
    shapes = [(w - w.mean()) / w.std() for w in (curve[s : s + 21] for s in range(len(curve) - 20))]
    for i in range(0, len(shapes), 17):
        nearest = min(np.linalg.norm(shapes[i] - shape) for j, shape in enumerate(shapes) if abs(i - j) > 11)
        assert profile.distances[i] == pytest.approx(nearest, abs=1e-6)
    np.testing.assert_allclose(profile.motifs(8, 3).query("motif == 1").start, starts, atol=3)
    assert profile.motifs(2, 50, most=3).motif.tolist() == [1] * 4 + [2] * 4 + [3] * 4


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "stumpy", None)
    with pytest.raises(ModuleNotFoundError, match=r"funbialign\[baselines\]"):
        MatrixProfile(np.arange(50), 5)
