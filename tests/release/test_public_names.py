"""A program written for release 0.1.0. Arguments go by keyword, since their names are public too.

The paper's results are pinned by value. The shortlist may rank otherwise, and gain columns at the end.
"""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from funbialign import Curves, Forest, InputError, Motifs, Result, build_forest, discover, fmsr
from funbialign.baselines import MatrixProfile, probkma
from funbialign.data import example_curves, read_curves, smooth
from funbialign.plots import plot_curves, plot_motif
from funbialign.report import write_report
from funbialign.simulation import (
    Design,
    Simulation,
    SplineModel,
    design,
    embed,
    score,
    score_by_overlap,
    top_k_f1,
)
from tests.release.write_files import waves

MOTIFS = ["motif", "n_occurrences", "fmsr", "variance", "rank_fmsr", "rank_sum", "rank_variance"]
SHORTLIST = ["motif", "n_occurrences", "score", "p_value", "fmsr", "variance"]
OCCURRENCES = ["motif", "curve", "start", "stop", "start_time", "end_time"]
PLANTED = [190, 370, 600, 720, 930, 1100]


@pytest.fixture(scope="module")
def model():
    return SplineModel(order=3, knot_spacing=10, beta=(0.45, 0.45), bounds=(-15, 15))


@pytest.fixture(scope="module")
def made(model):
    background, motifs = model.draw(count=1, length=1501, seed=1), model.draw(1, 41, 2)
    placed = design(model=model, background=background, motifs=motifs, occurrences=6, seed=3)
    copy = Design(model=placed.model, background=placed.background, motifs=placed.motifs, truth=placed.truth)
    return embed(plan=copy, noise=0.1, seed=4, shift=5)


@pytest.fixture(scope="module")
def result(made):
    return discover(
        curves=made.values,
        length=41,
        min_occurrences=5,
        representative="lowest",
        scale_channels=False,
        ignore_amplitude=False,
        threads=1,
    )


def test_simulating(model, made):
    assert isinstance(made, Simulation)
    assert list(made.truth) == ["motif", "curve", "start", "stop"]
    assert made.truth.start.tolist() == PLANTED
    assert (made.values.sum(), made.derivatives.sum()) == pytest.approx((2883.677597228, 10.398381221))
    assert Simulation(values=made.values, derivatives=made.derivatives, truth=made.truth).truth is made.truth
    assert model.points(n_coefficients=6) == 41
    np.testing.assert_allclose(model.evaluate(coefficients=np.ones((1, 6)), derivative=1), 0, atol=1e-12)


def test_discovering(result):
    assert isinstance(result, Result) and isinstance(result, Motifs)
    assert (result.length, result.min_occurrences, result.curves.names) == (41, 5, (0,))
    assert (result.n_candidates, len(result.motifs)) == (189, 107)
    assert (list(result.motifs), list(result.occurrences)) == (MOTIFS, OCCURRENCES)
    assert result.motifs.iloc[0].tolist() == pytest.approx([1, 6, 0.002062797811, 33.079232469, 1, 6, 101])
    assert result.occurrences_of(motif=1).start.tolist() == [start + 1 for start in PLANTED]
    portions = result.portions_of(motif=1)
    assert portions.shape == (6, 41, 1)
    assert fmsr(portions=portions[:, :, 0], adjusted=True) == pytest.approx(result.motifs.fmsr[0])
    assert fmsr([[0, 2], [0, 0], [0, 1]], adjusted=False) == pytest.approx(1 / 6)
    assert "107 motifs" in repr(result)


def test_a_forest_is_built_saved_and_cut(made, result, tmp_path):
    forest = build_forest(
        curves=made.values, length=41, scale_channels=False, ignore_amplitude=False, threads=2
    )
    assert forest.children.shape == (len(forest.heights), 2)
    forest.save(path=tmp_path / "forest.npz")
    again = Forest.load(path=tmp_path / "forest.npz").discover(min_occurrences=5, representative="lowest")
    pd.testing.assert_frame_equal(again.motifs, result.motifs)


def test_the_shortlist_finds_the_planted_motif(made, result):
    short = result.shortlist(size=2, surrogates=2, seed=1, threads=1)
    assert isinstance(short, Motifs) and 1 <= len(short.motifs) <= 2
    assert (list(short.motifs)[:6], list(short.occurrences)[:6]) == (SHORTLIST, OCCURRENCES)
    assert short.motifs.p_value.between(0, 1).all()
    assert score(short.occurrences, made.truth).correct.tolist() == [6]


def test_scoring(made, result):
    expected = [{"motif": 1, "found": 1, "correct": 6, "extra": 0, "missed": 0}]
    assert score(found=result.occurrences, truth=made.truth).to_dict("records") == expected
    assert score_by_overlap(found=result.occurrences, truth=made.truth).to_dict("records") == expected
    assert top_k_f1(found=result.occurrences, truth=made.truth, order=[1, 2]) == 1


def test_curves(tmp_path):
    curves = Curves.of(data={"a": [1, 2, None, 4], "b": [5, 6]}, unit="m")
    curves.save(path=tmp_path / "curves.npz")
    loaded = Curves.load(path=tmp_path / "curves.npz")
    copy = Curves(
        names=loaded.names, values=loaded.values, times=loaded.times, channels=loaded.channels, unit="m"
    )
    assert (len(copy), copy.names, copy.channels, loaded.unit) == (2, ("a", "b"), ("value",), "m")
    assert copy.describe() == "2 curves, 6 points, from 0 to 3, step 1, 1 missing in 1 gap"


def test_bad_input_raises_a_kind_of_value_error():
    with pytest.raises(InputError) as caught:
        discover([1, 2, 3], 10, 2)
    assert isinstance(caught.value, ValueError)


def test_reading(tmp_path):
    rows = "".join(f"0{day}/01/2020;{name};{day},5;-1\n" for name in "éb" for day in range(1, 6))
    (tmp_path / "long.txt").write_text("Title\nwhen;site;x;y\n" + rows, encoding="cp1250")
    curves = read_curves(
        path=tmp_path / "long.txt",
        layout="long",
        time_column="when",
        curve_column="site",
        columns=["x", "y"],
        channels=True,
        curves=["é"],
        start="2020-01-02",
        end="2020-01-04",
        resample="2D",
        unit="m",
        header=2,
        delimiter=";",
        decimal=",",
        date_format="%d/%m/%Y",
        missing=["-1"],
        encoding="cp1250",
        sheet=None,
        variable=None,
        item=None,
        element=None,
    )
    assert (curves.names, curves.channels, curves.unit) == (("é",), ("x", "y"), "m")
    np.testing.assert_array_equal(curves.values[0], [[2.5, np.nan], [4.5, np.nan]])


def test_examples():
    assert [len(example_curves(name).values[0]) for name in ("elnino", "co2", "sunspots")] == [732, 2284, 309]
    chosen = example_curves(name="sunspots", start=1800, end=1810, resample=5, unit="spots")
    assert (chosen.times[0].tolist(), chosen.unit) == ([1800, 1805, 1810], "spots")


@pytest.mark.parametrize(
    ("method", "settings", "expected"),
    [
        ("local_linear", {"bandwidth": 2}, [0.128858618, 0.609503706]),
        ("binned", {"bandwidth": 2}, [0.128328904, 0.602989088]),
        ("spline", {"penalty": 3}, [0.176773651, 0.871834374]),
    ],
)
def test_smoothing(method, settings, expected):
    smoothed = smooth(curves=waves(30), method=method, **settings)
    assert smoothed.values[0][[0, 15], 0].tolist() == pytest.approx(expected)


def test_plots(result):
    left, right = Figure().subplots(1, 2)
    drawn = plot_curves(found=result, motifs={1: "Best"}, curves=[0], stacked=False, channel=0, ax=left)
    assert drawn is left and [text.get_text() for text in left.get_legend().get_texts()] == ["Best"]
    drawn = plot_motif(found=result, motif=1, centred=False, colour="red", channel=0, ax=right)
    assert drawn is right and [line.get_color() for line in right.lines].count("red") == 6


def test_the_report(result, tmp_path):
    page = write_report(searches=[(result, result.shortlist())], folder=tmp_path, title="Invented")
    assert page == tmp_path / "report.html" and "Invented" in page.read_text(encoding="utf-8")
    assert list(pd.read_csv(tmp_path / "motifs.csv")) == MOTIFS
    assert list(pd.read_csv(tmp_path / "occurrences.csv")) == OCCURRENCES
    assert list(pd.read_csv(tmp_path / "shortlist.csv"))[:6] == SHORTLIST
    assert list(pd.read_csv(tmp_path / "shortlist_occurrences.csv"))[:6] == OCCURRENCES


def test_probkma(model):
    placed = design(model, model.draw(16, 201, 1), model.draw(2, 61, 2), [[1, 0], [0, 1]] * 8, 3)
    made = embed(placed, 0.1, 4, shift=0)
    found = probkma(
        values=made.values,
        derivatives=made.derivatives,
        clusters=(2, 3),
        min_lengths=(41, 51, 61),
        max_length=71,
        starts=5,
        derivative_weight=0.5,
        seed=0,
    )
    assert list(found) == ["motif", "curve", "start", "stop", "dissimilarity", "radius"]
    assert score_by_overlap(found, made.truth).correct.tolist() == [8, 8]


def test_the_matrix_profile(made):
    profile = MatrixProfile(curve=made.values[0], length=41)
    assert (profile.length, len(profile.distances), len(profile.neighbours)) == (41, 1461, 1461)
    found = profile.motifs(neighbours=4, radius=5, most=1)
    assert list(found) == ["motif", "curve", "start", "stop"]
    assert score(found, made.truth).correct.tolist() == [6]
