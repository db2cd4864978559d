"""Transforms, and whole panels of curves."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.measure import event_f1
from benchmarks.series import read_series, with_variants
from funbialign import Curves, InputError, Motifs, find_motifs, match
from funbialign.data import transform

VALUES = np.array([1, 4, np.nan, 9, 2.0])


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("log", np.log(VALUES)),
        ("asinh", np.log(VALUES + np.sqrt(VALUES**2 + 1))),
        ("standardise", (VALUES - 4) / np.sqrt(9.5)),
    ],
)
def test_values_and_gaps(method, expected):
    done = transform({"a": VALUES, "flat": [5, 5], "none": [np.nan]}, method)
    np.testing.assert_allclose(done.values[0][:, 0], expected)
    assert np.isfinite(done.values[1]).all() and method in done.unit.lower()


def test_what_cannot_be_transformed():
    with pytest.raises(InputError, match=r"positive values, which 'b' do not all have\. Use asinh"):
        transform({"a": [1, 2], "b": [0, 1]}, "log")
    with pytest.raises(InputError, match="Did you mean 'standardise'"):
        transform([1, 2], "standardize")


def test_the_envelope_is_the_amplitude_whatever_the_baseline():
    time = np.arange(6000)
    amplitude = 3 + 2 * np.sin(time / 200)
    done = transform(amplitude * np.sin(time / 3) + 40 * np.sin(time / 900), "envelope")
    np.testing.assert_allclose(done.values[0][100:-100, 0], amplitude[100:-100], rtol=0.03)
    assert done.preparation[0][1]["period"] == pytest.approx(6 * np.pi, rel=0.03)


def test_saved_motifs_repeat_the_transform(tmp_path):
    def bursts(seed):
        random = np.random.default_rng(seed)
        curve = random.normal(0, 0.1, (10, 400))
        for slot, start in zip(curve, random.integers(20, 280, 10), strict=True):
            slot[start : start + 100] += np.hanning(100) * np.sin(np.arange(100) * random.uniform(0.7, 0.9))
        return Curves.of(curve.ravel())

    find_motifs(transform(bursts(0), "envelope"), size=1).save(tmp_path / "a.npz")
    assert Motifs.load(tmp_path / "a.npz").match(bursts(1)).motifs.n_occurrences[0] == 10


@pytest.mark.slow
def test_spindles_are_found_in_their_envelope(reference):
    scores = []
    for path in (reference / "troubles/spindles").glob("*.npz"):
        curves, true, dense = read_series(path)
        motifs, variants = with_variants(find_motifs(transform(curves, "envelope")))
        scores.append(event_f1(motifs, true, dense, 0, variants))
    assert np.mean(scores) >= 0.9


def test_curves_that_dwarf_the_rest_draw_a_warning(caplog):
    curves = dict(enumerate(np.random.default_rng(0).normal(size=(8, 60))))
    find_motifs(curves, size=1)
    assert "dwarf" not in caplog.text
    find_motifs(curves | {"giant": 900 * curves[0]}, size=1)
    assert "dwarf the rest: 'giant'" in caplog.text and "asinh" in caplog.text
    assert Curves.of(curves | {"giant": curves[0]}, exclude="giant").names == tuple(range(8))


def test_the_curves_in_a_motif_are_counted_at_each_time():
    months, shape = pd.date_range("2001", periods=30, freq="MS"), [0, 4, 1, 3]
    table = pd.DataFrame(0.0, months, list("abc"))
    table.iloc[5:9, 0] = table.iloc[7:11, 1] = shape
    curves = {"a": table.a, "b": table.b[2:], "c": table.c.mask(table.index.year == 2003)}
    counts = match(shape, curves, stretch=False, tolerance=0.01).by_time()
    assert counts.time.tolist() == months.tolist()
    assert counts.n_curves.tolist() == [0] * 5 + [1, 1, 2, 2, 1, 1] + [0] * 19
    assert counts.n_observed.tolist() == [2] * 2 + [3] * 22 + [2] * 6
    assert match(shape, [table.a.rename(None), table.b.shift(90, "MS").rename(None)]).by_time().empty
