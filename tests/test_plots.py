import io
import warnings
from itertools import pairwise

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy.cluster import hierarchy

from benchmarks.cohorts import EVENT
from funbialign import Curves, InputError, build_forest, discover, find_motifs, match
from funbialign.core.drawing import MOTIF_COLOURS, cut_off
from funbialign.core.tables import MotifTables, occurrence_table
from funbialign.data import read_curves
from funbialign.plots import plot_curves, plot_motif, plot_overview
from funbialign.plots.style import STYLE, literal, save_figure, wrapped
from tests.helpers import AWKWARD_NAMES, walk, write_cohort

NAMES = [*AWKWARD_NAMES, r"$\nonsense{$"]
RESULT = discover(
    Curves.of({name: walk(60) + walk(60, i) / 99 for i, name in enumerate(NAMES)}, unit="US$ or $"), 10, 6
)


def test_plots_draw_on_the_given_axes():
    left, right = Figure().subplots(1, 2)
    assert plot_curves(RESULT, 1, ax=left) is left
    assert plot_motif(RESULT, 1, centred=False, ax=right) is right
    assert (len(left.lines), len(right.lines)) == (6 + 6, 6 + 1)
    assert right.lines[0].get_ydata().tolist() == RESULT.portions_of(1)[0, :, 0].tolist()
    with pytest.raises(InputError, match="no motif 999"):
        plot_motif(RESULT, 999, ax=right)


def test_curves_may_be_named_by_an_array_and_a_wrong_channel_is_refused():
    found = match(EVENT, np.array([EVENT, EVENT]))
    for names in [0], [0, 1]:
        assert len(plot_curves(found, curves=np.array(names), ax=Figure().subplots()).lines) == 2 * len(names)
    for plot in plot_curves, plot_motif:
        with pytest.raises(InputError, match="no channel 3"):
            plot(found, channel=3)


@pytest.mark.parametrize(("step", "label"), [("20us", "0.0004 seconds"), ("500D", "10,000 days")])
def test_very_short_and_long_motifs_keep_their_duration(step, label):
    found = match(EVENT, pd.Series(EVENT, pd.date_range("2000", periods=len(EVENT), freq=step)))
    assert label in plot_overview(found).axes[1].get_title("left")


def test_names_stay_text():
    figure, picture = Figure(), io.StringIO()
    left, right = figure.subplots(1, 2)
    plot_curves(RESULT, ax=left)
    plot_motif(RESULT, ax=right).legend()
    with mpl.rc_context({"svg.fonttype": "none"}):
        figure.savefig(picture, format="svg")
    for text in ">$x_1$<", r">$\nonsense{$<", "US$ or $", "&lt;script&gt;":
        assert text in picture.getvalue()


def test_a_notebook_shows_the_overview():
    short = RESULT.shortlist(2)
    figure = plot_overview(short)
    assert not short.motifs.beyond_chance.any()
    assert len(figure.axes) == 3
    assert figure.subfigs[0].get_suptitle() == "No shortlist motif is beyond chance."
    assert figure.axes[1].get_title("left").startswith("Shortlist motif 1: ")
    np.testing.assert_allclose(figure.axes[1].lines[-1].get_ydata(), short.shape(1), atol=1e-12)
    assert short._repr_png_().startswith(b"\x89PNG")
    assert "data:image/png" in short._repr_html_()


@pytest.mark.parametrize(("points", "length"), [(60, 6), (9, 8), (8, 8)])
def test_scipy_takes_the_forest(points, length):
    forest = build_forest(walk(points), length)
    linkage = forest.linkage()
    assert linkage.shape == (points - length, 4)
    if len(linkage):
        assert hierarchy.is_valid_linkage(linkage) and hierarchy.is_monotonic(linkage)
        assert (
            len(hierarchy.dendrogram(linkage, no_plot=True)["leaves"]) == linkage[-1, 3] == len(linkage) + 1
        )
        np.testing.assert_array_equal(linkage[: len(forest.heights), 2], forest.heights)


def test_recordings_from_other_dates_start_together_and_hidden_ones_are_counted(tmp_path):
    write_cohort(tmp_path, per_group=20)
    ax = plot_overview(match(EVENT, read_curves(tmp_path / "S*.csv"))).axes[0]
    assert ax.get_xlabel() == "Time since each curve's start, in days" and ax.get_xlim()[1] < 4
    assert ax.get_title("left") == "30 of the 40 curves, taken at even steps through their list"


def test_many_occurrences_are_drawn_evenly_and_said_to_be():
    found = match(EVENT, {place: np.tile(EVENT, 30) for place in range(20)}, stretch=False)
    ax = plot_motif(found, ax=Figure().subplots())
    assert len({line.get_label().partition(",")[0] for line in ax.lines[:-1]}) == 20
    assert "200 of 600, evenly" in ax.get_xlabel()


def test_the_overview_shows_a_motif_in_its_channel_with_titles_apart():
    random = np.random.default_rng(0)
    values = random.normal(size=(18, 100, 6))
    for place, start in enumerate(starts := random.integers(5, 75, 18)):
        values[place, start : start + 20, 5 - place % 3] += EVENT
    times = pd.Index(np.arange(1800) / 90, name="time_s")
    firsts = times[starts[:3] + 100 * np.arange(3)]
    examples = pd.DataFrame(
        {
            "name": [f"a kind of event, number {n}" for n in "123"],
            "start_time": firsts,
            "end_time": firsts + 0.21,
        }
    )
    found = find_motifs([pd.DataFrame(values.reshape(-1, 6), times, list("abcdef"))], examples=examples)
    with mpl.rc_context(STYLE | {"figure.figsize": (7, 1)}):
        figure = plot_overview(found)
        figure.draw_without_rendering()
    curves, *panels = figure.axes
    assert [label.get_text() for label in curves.get_yticklabels()] == list("abcdef")
    assert {ax.get_ylabel() for ax in panels} == {f"{name}, centred" for name in "def"}
    assert (curves.get_xlabel(), panels[0].get_xlabel()) == ("time (s)", "Time from the start (s)")
    boxes = [ax.get_tightbbox() for ax in panels]
    assert not any(one.overlaps(other) for one, other in pairwise(boxes))


def invented(series, names=(None,) * 8):
    """Motifs that all occur in the same two places."""
    curves, numbers = Curves.of(series), np.arange(1, len(names) + 1)
    motifs = pd.DataFrame({"motif": numbers, "n_occurrences": 2, "name": names})
    rows = occurrence_table(curves, numbers.repeat(2), np.tile([10, 100], len(names)), 20)
    return MotifTables(curves, 20, motifs, rows)


def titles(figure):
    return [ax.get_title("left").partition(":")[0] for ax in figure.axes[1:]]


def test_motifs_are_chosen_by_number_or_name_and_keep_their_colours():
    found = invented(walk(200), list("abcdefgh"))
    assert titles(plot_overview(found)) == list("abcdefgh")
    assert len(titles(plot_overview(invented(walk(200))))) == 6
    assert titles(plot_overview(found, 2)) == titles(plot_overview(found, most=2)) == ["a", "b"]
    figure = plot_overview(found, np.array([2, "e"], object))
    assert titles(figure) == ["b", "e"]
    assert [ax.lines[0].get_color() for ax in figure.axes[1:]] == [MOTIF_COLOURS[1], MOTIF_COLOURS[4]]
    assert max(figure.axes[0].lines, key=lambda line: line.zorder).get_color() == MOTIF_COLOURS[1]
    for wrong in [9], ["z"], []:
        with pytest.raises(InputError, match="motif"):
            plot_overview(found, wrong)


@pytest.mark.parametrize("zone", [None, "Europe/Rome"])
def test_a_stretch_of_dates_includes_its_last_month(zone):
    found = invented(pd.Series(walk(400), pd.date_range("2020", periods=400, tz=zone)))
    ax = plot_overview(found, [1], start="2020-03", end="2020-09").axes[0]
    assert [f"{day:%F}" for day in mpl.dates.num2date(ax.get_xlim())] == ["2020-03-01", "2020-09-30"]
    for start in "2030", "soon":
        with pytest.raises(InputError, match=r"no value lies between .* from 2020-01-01"):
            plot_overview(found, start=start)


@pytest.mark.parametrize("times", [pd.RangeIndex(200), pd.to_timedelta(range(200), "s")])
def test_a_stretch_may_be_given_in_numbers(times):
    found = invented(pd.Series(walk(200), times))
    assert plot_overview(found, [1], start=0, end="50").axes[0].get_xlim() == (0, 50)


def test_a_glitch_is_cut_off_but_events_are_not():
    values = np.random.default_rng(0).normal(size=20_000)
    values[500:506] += 100
    assert (cut_off(values) == values).all()
    spikes = np.where(np.arange(20_000) % 200, 0, 99) + values / 100
    assert (cut_off(spikes) == spikes).all()
    values[15:17] = 1e5
    curves, panel = plot_overview(invented(values), [1]).axes
    assert 100 < curves.get_ylim()[1] < 120 and panel.get_ylim()[1] < 120
    assert curves.get_title("left") == "The scale cuts off 2 extreme values."
    assert len({line.get_linewidth() for line in curves.lines}) == 1  # or colour would cover its neighbours


@pytest.mark.parametrize("times", [pd.RangeIndex(9000), pd.date_range("2020", periods=9000, freq="h")])
def test_long_gaps_take_little_room(times):
    values = walk(9000)
    values[300:8700] = np.nan
    figure = plot_overview(invented(pd.Series(values, times)), [1])
    figure.draw_without_rendering()
    ax = figure.axes[0]
    before, after = ax.transData.transform(ax.lines[0].get_xydata()[[299, 8700]])[:, 0]
    assert 0 < after - before < 0.03 * ax.bbox.width and "Long gaps" in ax.get_title("left")
    boxes = [label.get_window_extent() for label in ax.get_xticklabels()]
    assert len(boxes) > 3 and not any(one.overlaps(other) for one, other in pairwise(boxes))


@pytest.mark.parametrize(("name", "step"), [("time_s", 76_700), ("Time (ms)", 76_700e3), ("minutes", 1278.3)])
def test_large_numbers_of_small_units_read_as_days(name, step):
    found = invented(pd.Series(walk(200), pd.Index(np.arange(200) * step, name=name)))
    curves, panel = plot_overview(found, [1]).axes
    assert panel.get_title("left").startswith("Motif 1: 17.8 days")
    assert (curves.get_xlabel(), panel.get_xlabel()) == ("Time (days)", "Time from the start (days)")
    assert float(curves.get_xticklabels()[1].get_text()) == pytest.approx(
        curves.get_xticks()[1] / step * 0.8877, 1e-3
    )


def test_a_dense_line_is_saved_with_its_extremes_its_ends_and_its_gaps(tmp_path):
    values = np.random.default_rng(0).normal(size=200_000)
    values[[50_000, 50_001]], values[120_000:120_003] = (30, -20), np.nan
    figure = Figure(layout="constrained")
    (line,) = figure.subplots().plot(values)
    save_figure(figure, tmp_path / "dense.png")
    x, y = line.get_data()
    assert len(x) < 3000 and {0, 50_000, 50_001, 119_999, 120_000, 120_003, 199_999} <= set(x)
    np.testing.assert_array_equal(y, values[x.astype(int)])


def test_occurrences_are_drawn_on_curves_whose_times_differ_in_kind():
    values = np.tile(EVENT, 150)
    dated = pd.Series(values, pd.date_range("2020", periods=len(values)))
    found = match(EVENT, {"dated": dated, "numbered": values}, stretch=False)
    ax = plot_curves(found, ax=Figure().subplots())
    assert sum(np.isfinite(line.get_ydata()).sum() for line in ax.lines[2:]) == 2 * len(values)


def test_no_letter_becomes_a_box(caplog):
    unassigned = "\u0378\u0379"
    names = ["北京", "\U0001d49c", f"a {unassigned}"]  # of matplotlib's own fonts, only STIX has the second
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "Glyph")
        figure = plot_overview(invented({name: walk(200) for name in names}, names))
        figure.savefig(io.BytesIO(), format="pdf")
    assert titles(figure)[1] == names[1] and titles(figure)[2].startswith("a [#")
    assert f"{unassigned}, so figures have {literal(unassigned)}" in caplog.text
    assert wrapped("北" * 20, 20, 3) == "北" * 10 + "\n" + "北" * 10
