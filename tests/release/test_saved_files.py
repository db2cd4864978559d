"""Files that release 0.1.0 wrote open whole. write_files.py made them."""

import io

import numpy as np
import pandas as pd
import pytest

from funbialign import Curves, Forest, build_forest
from tests.release.write_files import FOLDER, stations


def assert_are_the_stations(curves):
    expected = stations()
    assert (curves.names, curves.channels, curves.unit) == (("Côte nord", "south"), ("level", "flow"), "m³")
    for values, original in zip(curves.values, expected.values, strict=True):
        np.testing.assert_allclose(values, original)
        assert np.isnan(values).sum(axis=0).tolist() == [4, 3]
    for times, original in zip(curves.times, expected.times, strict=True):
        assert (times.name, str(times.tz)) == ("when", "Europe/Rome")
        assert times.tolist() == original.tolist()


def test_saved_curves():
    assert_are_the_stations(Curves.load(FOLDER / "curves.npz"))


def test_a_saved_forest_is_the_one_built_today():
    saved = Forest.load(FOLDER / "forest.npz")
    assert_are_the_stations(saved.curves)
    built = build_forest(stations(), 8, scale_channels=True, ignore_amplitude=True)
    assert saved.length == 8
    np.testing.assert_array_equal(built.children, saved.children)
    np.testing.assert_allclose(built.heights, saved.heights, rtol=1e-9)


@pytest.mark.parametrize("representative", ["lowest", "elbow"])
def test_a_saved_forest_gives_the_same_motifs(representative):
    result = Forest.load(FOLDER / "forest.npz").discover(3, representative=representative)
    assert result.n_candidates == 21
    for name in ("motifs", "occurrences"):
        table = pd.read_csv(io.StringIO(getattr(result, name).to_csv(index=False)))
        pd.testing.assert_frame_equal(table, pd.read_csv(FOLDER / f"{representative}_{name}.csv"), rtol=1e-9)
