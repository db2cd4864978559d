import json
import subprocess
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


def test_flat_windows_are_as_in_stumpy(monkeypatch):
    """Uncompiled, since compiling stumpy takes half a minute."""
    code = (
        "import json, sys, numpy, stumpy; stumpy.config.STUMPY_EXCL_ZONE_DENOM = 2;"
        "print(stumpy.stump(numpy.array(json.load(sys.stdin)), 9)[:, 0].astype(float).tolist())"
    )
    curve = planted(2, 15)[0] + 1000
    curve[20:32] = curve[70:80] = 1000
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    theirs = subprocess.check_output([sys.executable, "-c", code], input=str(curve.tolist()), text=True)
    np.testing.assert_allclose(MatrixProfile(curve, 9).distances, json.loads(theirs), atol=1e-5)


@pytest.mark.parametrize("seed", range(6))
def test_exact_copies_all_belong_to_the_motif(seed):
    random = np.random.default_rng(seed)
    copies = np.column_stack([np.tile(random.normal(size=20), (5, 1)), random.normal(size=5)])
    assert MatrixProfile(copies.ravel(), 20).motifs(8, 25, 1).start.tolist() == [0, 21, 42, 63, 84]
