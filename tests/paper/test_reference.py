"""Against the output of the authors' R code."""

import numpy as np
import pandas as pd
import pytest

from funbialign import build_forest
from funbialign.core.tables import occurrence_table
from funbialign.paper.candidates import find_candidates
from funbialign.paper.portions import Portions
from study.published.archive import read_grid_curve
from tests.helpers import portion_sets


def assert_same_candidates(forest, min_occurrences, expected):
    wanted = [frozenset(tuple(map(int, p.split(":"))) for p in row.split()) for row in expected.portions]
    portions = Portions(forest.curves, forest.length)
    candidates = find_candidates(portions, forest.children, min_occurrences, False)
    rows = occurrence_table(portions.curves, candidates.owners, candidates.positions, portions.length)
    assert [frozenset(zip(g.curve, g.start, strict=True)) for _, g in rows.groupby("motif")] == wanted
    np.testing.assert_allclose(candidates.scores, expected.fmsr, rtol=1e-9)
    kept = [candidate for candidate, keep in zip(wanted, expected.kept, strict=True) if keep]
    assert portion_sets(forest.discover(min_occurrences)) == kept


@pytest.mark.parametrize(
    ("name", "length", "min_occurrences", "counts"),
    [
        ("world_inflation", 12, 4, (36, 30)),
        ("regional_inflation", 24, 6, (444, 415)),
        ("temperature", 120, 3, (2367, 545)),
    ],
)
def test_case_studies(reference, name, length, min_occurrences, counts):
    curves = pd.read_csv(reference / f"expected/{name}.curves.csv", index_col=0).to_numpy().T
    forest = build_forest(curves, length)
    assert_same_candidates(
        forest, min_occurrences, pd.read_csv(reference / f"expected/{name}.candidates.csv")
    )
    result = forest.discover(min_occurrences)
    assert (result.n_candidates, len(result.motifs)) == counts


@pytest.mark.parametrize(
    ("noise", "file"),
    [
        ("0.5", "same_noise/sim7/8/sim7_numinst8_sd0.5"),
        ("2", "same_noise/sim7/8/sim7_numinst8_sd2"),
        ("mixed", "different_noise/sim7/8/sim7_numinst8"),
    ],
)
def test_motif_set_7(reference, noise, file):
    forest = build_forest(read_grid_curve(reference / f"mirror/funBIalign/simulations/{file}.rds", 41)[0], 41)
    expected = pd.read_csv(reference / "expected/set7_occ8.candidates.csv", dtype={"noise": str})
    for count in 5, 6, 7, 8:
        assert_same_candidates(forest, count, expected[(expected.noise == noise) & (expected.n_min == count)])
