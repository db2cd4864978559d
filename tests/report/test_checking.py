"""The page shows all that there is, and lets a reader check and correct it."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.cohorts import EVENT
from funbialign import find_motifs, match
from funbialign.cli import main
from funbialign.report import write_report
from tests.report.browsing import drag
from tests.search.test_examples import recording
from tests.statistics.events import counted

pytestmark = pytest.mark.slow
BEAT = np.append(EVENT, np.zeros(10))


def report(found, folder, **more):
    return write_report(found, folder, title="x", **more)


def coloured_points(page, line=-1):
    return page.evaluate(
        f"coloured.data.xs.at({line}).filter((_, i) => !Number.isNaN(coloured.data.ys.at({line})[i]))"
    )


def test_a_motif_is_shown_in_the_channel_that_carries_it(open_page, tmp_path):
    random = np.random.default_rng(0)
    values = random.normal(size=(12, 100, 7))
    for slot, start in zip(values, random.integers(5, 75, 12), strict=True):
        slot[start : start + 20, 5] += EVENT
    found = find_motifs([pd.DataFrame(values.reshape(-1, 7), columns=list("abcdefg"))], size=1)
    page = open_page(report(found, tmp_path))
    assert "In f\n" in page.inner_text("#cards")
    np.testing.assert_allclose(page.evaluate("mean.data.y"), found.shape(1)[:, 5], atol=1e-4)
    assert page.evaluate("[...trace.left[0].major_label_overrides.values()]") == list("abcdefg")
    (heights,) = page.evaluate("coloured.data.ys.map((ys) => ys.filter(Number.isFinite))")
    assert set(np.round(np.array(heights) / 1.3 + 5 / 1.3)) == {0}
    page.select_option("#channel", "5")
    assert max(page.evaluate("points.data.y.filter(Number.isFinite)")) == pytest.approx(values[..., 5].max())


def test_every_beat_is_coloured_listed_and_reached_at_ones_own_zoom(open_page, tmp_path):
    beats = np.tile(BEAT, (780, 1))
    beats[8::17] = 0
    beats[700, 9] += 12
    beats[25] = np.append(0.45 * EVENT, np.zeros(10))
    found = match(EVENT, beats.ravel(), stretch=False, tolerance=0.2)
    starts, page = found.occurrences.start.to_numpy(), open_page(report(found, tmp_path))
    assert len(starts) == 734
    assert np.abs(np.subtract.outer(starts + 10, coloured_points(page))).min(axis=1).max() < 20
    assert page.evaluate("oddStretches.data.left.length") == len(found.anomalies()) > 40

    page.click("#rowsBefore")
    page.click("#occurrences tbody tr:last-child")
    assert page.inner_text("#position") == "734 of 734"
    for _ in range(3):
        page.click("#farther")
    width, before = page.evaluate("[view.end - view.start, view.start]")
    drag(page, before + 20, before + 220)
    assert page.evaluate("view.start") == pytest.approx(before - 200, abs=2)
    page.click("#earlier")
    middle = page.evaluate("(view.start + view.end) / 2")
    page.click("#next")
    place = np.searchsorted(starts + 9.5, middle)
    assert page.inner_text("#position") == f"{place + 1} of 734"
    page.keyboard.press("ArrowLeft")
    assert page.evaluate("[view.end - view.start, ...pendingStretch.data.left]") == pytest.approx(
        [width, starts[place - 1]]
    )

    page.click("#doubts")
    assert {700 * 30, 25 * 30} <= set(page.evaluate("state.rows.map((span) => span[1])"))
    page.uncheck("#legend input")
    assert page.evaluate("[marks.data.left.length, coloured.data.xs.length]") == [0, 0]


def test_variants_can_be_seen_one_by_one(open_page, tmp_path):
    random, time = np.random.default_rng(0), np.linspace(0, 1, 40)
    slots = random.normal(0, 0.3, (60, 130))
    for place, start in enumerate(random.integers(5, 85, 60)):
        notch = 8 * np.exp(-(((time - 0.5) / 0.08) ** 2)) * (place % 3 == 0)
        slots[place, start : start + 40] += 30 * np.sin(np.pi * time) ** 2 - notch
    found = find_motifs(slots.ravel(), size=1)
    page, counts = open_page(report(found, tmp_path)), found.occurrences.variant.value_counts()
    assert page.locator("#variants button").all_inner_texts() == [
        f"Variant {one}: {n}" for one, n in counts.items()
    ]
    page.click("text=Variant b")
    page.click("#next")
    assert page.inner_text("#position") == f"1 of {counts['b']}, variant b"


def test_a_small_group_beside_a_large_one_stays_and_the_page_opens_on_the_difference(open_page, tmp_path):
    counts = np.append(np.arange(1100) % 3, [3] * 30)
    curves = {
        f"S{place}": np.append(np.tile(BEAT, count), np.zeros(30 * (4 - count)))
        for place, count in enumerate(counts)
    }
    groups = dict(zip(curves, ["large"] * 1100 + ["small"] * 30, strict=True))
    page = open_page(report(match(EVENT, curves, stretch=False), tmp_path, groups=groups))
    assert page.evaluate("lanesOf('small').length") == 30
    assert "1,000 of 1,130 curves" in page.inner_text("#omitted")
    assert page.evaluate("Object.values(byMeasure).map(({ samples }) => samples.data.x.length)") == [
        1130,
        763,
        763,
    ]
    assert page.inner_text("#sentence").startswith("The rate of motif 1 was higher in small than in large")
    assert page.locator("#findings").bounding_box()["y"] < page.locator("#cards").bounding_box()["y"]
    assert page.locator("#comparison td:nth-child(2)").all_inner_texts() == [
        "Rate per point",
        "Amplitude",
        "Duration (points)",
    ]
    for link in page.locator("#files a").all_inner_texts():
        assert (tmp_path / link).is_file()
    assert {"groups.pdf", "shortlist.png", "methods.md"} < set(page.locator("#files a").all_inner_texts())


def test_a_trend_is_drawn_against_its_numbers(open_page, tmp_path):
    found, ages = counted([1, 2, 4, 3, 6, 8, 9]), [20, 25, 41, 44, 60, 71, 90]
    page = open_page(report(found, tmp_path, groups=dict(zip(found.curves.names, ages, strict=True))))
    assert page.evaluate("byMeasure.rate.samples.data.x") == ages


def test_a_page_of_matches_says_what_it_is_and_shows_the_known_shape(open_page, tmp_path):
    known = find_motifs(recording("hump", "wave")[0], size=2)
    again = known.match(np.random.default_rng(1).normal(0, 0.01, 600))
    assert not len(again.occurrences)
    again.save(tmp_path / "again.npz")
    page = open_page(report(type(again).load(tmp_path / "again.npz"), tmp_path / "out"))
    assert page.inner_text("h1") == "Matches in x" and not page.is_visible("#nothing")
    cards = page.locator("#cards button").all_inner_texts()
    assert len(cards) == 2 and all("not found" in card and "Beyond chance" not in card for card in cards)
    np.testing.assert_allclose(page.evaluate("knownShape.data.y"), known.shape(1), atol=1e-4)


def test_the_autumn_hour_runs_forwards_and_is_marked_exactly(open_page, tmp_path):
    times = pd.date_range("2021-10-30 22:00", periods=len(BEAT) * 4, freq="5min", tz="Europe/Rome")
    found = match(EVENT, pd.Series(np.tile(BEAT, 4), times), stretch=False)
    page = open_page(report(found, tmp_path))
    assert (np.diff(page.evaluate("points.data.x")) > 0).all()
    written = page.evaluate("[...Array(120).keys()].map((point) => timeText(data.curves[0], point, true))")
    assert written == list(map(str, times))


def test_the_months_of_a_large_panel_are_exact(open_page, tmp_path):
    months = pd.date_range("2000", periods=600, freq="MS")
    table = pd.DataFrame(np.zeros((600, 200)), months)
    table.iloc[331:351, 0] = EVENT
    page = open_page(report(match(EVENT, table, stretch=False), tmp_path))
    assert f"{months[331]:%F}\t{months[350]:%F}\t" in page.inner_text("#occurrences")


def test_units_long_names_and_settings_stay_readable(open_page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = [f"a_very_long_name_of_patient_{number}_in_the_second_visit" for number in (1, 2)]
    for seed, name in enumerate(names):
        values = np.tile(np.append(BEAT, BEAT * 0), 8) + np.random.default_rng(seed).normal(size=480)
        pd.DataFrame({"time_s": np.arange(480) / 90, "power_W": values}).to_csv(f"{name}.csv", index=False)
    assert (
        main(["find", *(f"{name}.csv" for name in names), "--length-range", "15", "25", "--out", "out"]) == 0
    )
    page = open_page(tmp_path / "out/report.html")
    length = pd.read_csv("out/shortlist.csv").length[0]
    assert f"{length / 90:.3g} s, 16 times" in page.inner_text("#cards")
    labels = page.evaluate("[trace.below[0], trace.left[0], overlay.below[0]].map((axis) => axis.axis_label)")
    assert labels == ["time (s)", "Value (W)", "Time from the start (s)"]
    assert len(set(page.evaluate("[...map.left[0].major_label_overrides.values()]"))) == 2
    page.set_viewport_size({"width": 380, "height": 700})
    page.wait_for_function("() => document.documentElement.scrollWidth <= 380")
    assert page.locator("#provenance th", has_text="min_occurrences").bounding_box()["height"] < 30
    assert 'time_column: "time_s"' in page.inner_text("#provenance")
