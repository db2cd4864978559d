"""The loop of marking on the page, downloading, running its command and reloading."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from funbialign import find_motifs, match
from funbialign.cli import main
from funbialign.report import write_report
from tests.report.browsing import (
    apply_marks,
    click_at,
    download,
    mark,
    marks,
    ready,
    reload,
    select,
    shown_command,
)
from tests.search.test_examples import SHAPES, recording, table

pytestmark = pytest.mark.slow
CURVE, STARTS = recording("hump", "wave")
HUMPS, WAVES = STARTS["hump"], STARTS["wave"]
APPLIED, NEW, REMOVED = "Applied", "Not yet applied", "Removed, not yet applied"


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def found():
    return find_motifs(CURVE, size=2)


@pytest.fixture
def page_of(open_page, found, tmp_path):
    """Write the same results again as if they came from this table, and open them."""
    return lambda *rows: open_page(
        write_report(found, tmp_path, title="x", examples=table(*rows) if rows else None)
    )


def listed(folder):
    rows = pd.read_csv(f"{folder}/shortlist_occurrences.csv")
    return {name.lstrip("'"): own.start.to_numpy() for name, own in rows.groupby("name")}


def test_three_rounds_end_with_exactly_the_true_events(open_page, tmp_path, capsys):
    curve, starts = recording("hump", "wave", "notched")
    humps, waves, knocks = starts.values()
    pd.DataFrame({"t": np.arange(len(curve)), "=v": curve}).to_csv("my data.csv", sep=";", index=False)
    assert main(["find", "my data.csv", "--delimiter", ";", "--out", "out"]) == 0
    page = open_page(tmp_path / "out/report.html")

    mark(page, "=wave", waves[0], waves[0] + 39)
    mark(page, "hump", humps[0], humps[0] + 39)
    assert marks(reload(page)) == [("=wave", NEW), ("hump", NEW)]
    if page.is_visible("#keep"):  # the knocks are listed as a motif
        page.uncheck("#keep")
    files = [apply_marks(page)]
    assert '"\'=wave"' in Path(files[0]).read_text()
    assert marks(page) == [("=wave", APPLIED), ("hump", APPLIED)] and not page.is_visible("#waiting")

    click_at(page, humps[0] + 20)
    page.click("#ignore")
    assert "That replaced 1 mark" in page.inner_text("#done")
    page.keyboard.press("Control+z")
    mark(page, "ignore", knocks[0], knocks[0] + 39)
    assert page.inner_text("#waiting") == "1 change not yet applied"
    files.append(apply_marks(page))
    assert marks(page) == [("=wave", APPLIED), ("hump", APPLIED), ("ignore", APPLIED)]

    page.click("#cards button:has-text('hump')")
    page.click("#doubts")
    while page.is_visible("#answers button"):
        start, stop = page.evaluate("state.current.slice(1, 3)")
        is_hump = np.abs(humps + 20 - (start + stop) / 2).min() < 5
        if not is_hump and page.is_disabled("#answers [aria-keyshortcuts=N]"):
            if page.evaluate("state.current === state.rows.at(-1)"):
                break
            page.keyboard.press("ArrowRight")
        else:
            page.keyboard.press("y" if is_hump else "n")
    files.append(apply_marks(page))
    assert len(set(files)) == 3 and {state for _, state in marks(page)} == {APPLIED}
    assert not page.is_visible("#parted")
    events = listed("out")
    assert set(events) == {"hump", "=wave"}
    np.testing.assert_allclose(events["hump"], humps, atol=4)
    np.testing.assert_allclose(events["=wave"], waves, atol=4)
    assert capsys.readouterr().out.count("Since the earlier results") == 3


def test_a_removed_mark_stays_away_and_another_table_is_announced(page_of):
    hump, wave = ("hump", HUMPS[0]), ("wave", WAVES[0])
    mark(page := page_of(hump), "wave", WAVES[0], WAVES[0] + 39)
    page_of(hump, wave).click("#examples tr:has-text('wave') button")
    assert marks(reload(page)) == [("hump", APPLIED), ("wave", REMOVED)]
    assert marks(page_of(hump)) == [("hump", APPLIED)] and not page.is_visible("#parted")

    assert marks(page_of(hump, wave)) == [("hump", APPLIED), ("wave", APPLIED)]
    assert "has 1 mark that you no longer had" in page.inner_text("#parted")
    assert marks(page_of()) == [] and "lacks 2 of your marks" in reload(page).inner_text("#parted")
    page.click("#takeBack")
    assert marks(reload(page)) == [("hump", NEW), ("wave", NEW)] and not page.is_visible("#parted")


def test_what_was_done_after_the_download_still_waits_after_the_run(page_of):
    mark(page := page_of(), "hump", HUMPS[0], HUMPS[0] + 39)
    page.click("#undo")
    mark(page, "wave", WAVES[0], WAVES[0] + 39)
    page_of(("hump", HUMPS[0]), ("typed", HUMPS[1]))
    assert marks(page) == [("hump", REMOVED), ("typed", APPLIED), ("wave", NEW)]
    page.click("#discard")
    assert marks(page) == [("hump", APPLIED), ("typed", APPLIED)]
    page.keyboard.press("Control+z")
    assert marks(page) == [("hump", REMOVED), ("typed", APPLIED), ("wave", NEW)]


def test_two_tabs_share_their_marks_even_across_a_run(page_of):
    first = page_of()
    second = first.context.new_page()
    second.goto(first.url)
    mark(ready(second), "wave", WAVES[0], WAVES[0] + 39)
    expect(first.locator("#examples tbody tr")).to_have_count(1)
    mark(first, "hump", HUMPS[0], HUMPS[0] + 39)
    page_of(("hump", HUMPS[0]), ("wave", WAVES[0]))
    expect(second.locator("#parted")).to_contain_text("Other results")
    mark(second, "ignore", 5, 30)
    expect(first.locator("#examples tbody tr")).to_have_count(3)
    assert marks(first) == [("hump", APPLIED), ("ignore", NEW), ("wave", APPLIED)]
    assert {"hump", "wave", "ignore"} <= set(pd.read_csv(download(second)).name)


def test_marks_of_the_earlier_format_are_offered(page_of):
    old = {"name": "old", "curve": "0", "start_time": "10", "end_time": "29", "span": [0, 10, 30]}
    page = page_of()
    stored = [old | {"curve": page.evaluate("data.curves[0].name")}, old | {"curve": "elsewhere"}]
    page.evaluate("(text) => localStorage.setItem('funbialign examples 1 abc', text)", json.dumps(stored))
    assert "holds 1 mark" in reload(page).inner_text("#inherited") and marks(page) == []
    page.click("#inherit")
    assert marks(page) == [("old", NEW)]
    page.click("#examples button")
    assert marks(reload(page)) == [] and not page.is_visible("#inherited")


def test_a_browser_that_keeps_nothing_still_marks_and_says_so(page_of):
    page = page_of()
    page.evaluate("() => { Storage.prototype.setItem = () => { throw new Error('full'); }; }")
    mark(page, "hump", HUMPS[0], HUMPS[0] + 39)
    mark(page, "wave", WAVES[0], WAVES[0] + 39)
    assert len(marks(page)) == 2 and page.is_visible("#unkept")


def test_a_long_table_is_listed_in_part_and_downloaded_whole(page_of):
    page = page_of(*[("ignore", start) for start in range(250)])
    assert len(marks(page)) == 200 and len(pd.read_csv(download(page))) == 250
    page.click("#listAll")
    assert len(marks(page)) == 250


def test_marks_are_trimmed_labelled_and_never_contradict_each_other(page_of):
    page, start = page_of(), HUMPS[0]
    mark(page, "hump", start, start + 39)
    mark(page, " hump ", start + 15, start + 25)
    assert page.evaluate("store.marks.map(spanOf)") == [[0, start + 15, start + 26]]
    mark(page, "Ignore", start + 50, start + 70)
    assert page.evaluate("markLabels.data.text") == ["hump (new)", "ignore (new)"]
    shaded = "[exampleStretches, ignoredStretches].map((one) => one.data.left)"
    assert page.evaluate(shaded) == [[start + 15], [start + 50]]
    mark(page, "ignore", start, start + 17)
    assert ("hump", NEW) in marks(page)
    mark(page, "ignore", start + 23, start + 40)  # together, the two cover more than a third
    assert ("hump", NEW) not in marks(page)


def test_a_gap_is_refused_and_another_curve_ends_the_selection(open_page, tmp_path):
    holed = CURVE.copy()
    holed[3:43] = np.nan
    page = open_page(write_report(match(SHAPES["hump"], {"a": holed, "b": CURVE}), tmp_path, title="x"))
    mark(page, "hump", 10, 50)
    assert "It lies in a gap" in page.inner_text("#pending") and marks(page) == []
    select(page, 25, 65)
    assert page.is_enabled("#add")
    page.select_option("#curve", "1")
    assert page.inner_text("#pending") == "Nothing is selected." and page.is_disabled("#ignore")


def test_a_click_selects_the_short_occurrence_within_a_long_one(open_page, tmp_path):
    long = table(("long", HUMPS[1]), first=-40, last=79)
    found = find_motifs(CURVE, examples=pd.concat([long, table(("short", HUMPS[1]))]))
    page = open_page(write_report(found, tmp_path, title="x"))
    for time, name in (HUMPS[1] + 20, "short"), (HUMPS[1] - 25, "long"):
        click_at(page, time)
        assert page.inner_text("#chosen").startswith(name)


def test_answers_move_on_spare_other_motifs_and_keep_them_listed(open_page, tmp_path):
    curve, starts = recording("hump", "tall", "wave")
    pd.DataFrame({"v": curve}).to_csv("v.csv", index=False)
    assert main(["find", "v.csv", "--shortlist-size", "3"]) == 0
    before = pd.read_csv("v_motifs/shortlist_occurrences.csv")
    hump, tall = (before.motif[(before.start - starts[kind][0]).abs().idxmin()] for kind in ("hump", "tall"))
    page = open_page(tmp_path / "v_motifs/report.html")
    page.click(f"#cards button:has-text('Motif {hump}')")
    page.keyboard.press("y")
    assert marks(page) == []

    # Which stretches are in doubt is the search's matter, so the page is given one of each kind.
    own, other = (before[before.motif == one][["start", "stop"]].to_numpy().tolist() for one in (hump, tall))
    loose, across = [other[0][0] - 5, other[0][1] + 5], [other[2][0] - 30, other[2][1] + 30]
    doubts = [[0, *span, 0.3, span in own] for span in (own[0], [2, 42], loose, other[1], across)]
    page.evaluate("(doubts) => { state.motif.doubts = doubts; }", doubts)
    page.click("#doubts")
    assert page.inner_text("#answers b") == f"Is this motif {hump}? It is taken now."
    page.keyboard.press("y")
    assert page.inner_text("#doubts") == "In doubt (4)" and page.evaluate("state.current[1]") == 2
    page.keyboard.press("Control+z")
    assert page.evaluate("state.current[1]") == own[0][0]
    page.click("#answers [aria-keyshortcuts=Y]")
    assert len(pd.read_csv(download(page)).name.unique()) == 3
    page.uncheck("#keep")
    assert f"motif {tall}" in page.inner_text("#lost") and len(pd.read_csv(download(page))) == 1
    page.check("#keep")
    page.keyboard.press("n")
    assert page.inner_text("#answers [aria-keyshortcuts=N]") == f"No, it stays motif {tall} (N)"
    for key in "n", str(tall), "n":
        page.keyboard.press(key)
    names = sorted(["ignore", f"motif {hump}", f"motif {tall}", f"motif {tall}"])
    assert [name for name, _ in marks(page)] == names
    assert [0, *other[0]] in page.evaluate("store.marks.map(spanOf)")
    page.keyboard.press("x")
    assert len(marks(page)) == 5 and "No doubt" in page.inner_text("#answers")
    page.click("#undo")

    apply_marks(page)
    assert {name: len(own) for name, own in listed("v_motifs").items()} == {
        f"motif {number}": 10 for number in (1, 2, 3)
    }
    assert page.locator("#cards button > b").all_inner_texts() == ["motif 1", "motif 2", "motif 3"]
    assert not page.is_visible("#parted") and not page.is_visible("#waiting")


def test_each_name_begins_with_the_row_from_which_it_is_to_start(page_of):
    mark(page := page_of(("hump", HUMPS[5])), "hump", HUMPS[1], HUMPS[1] + 39)
    mark(page, "hump", HUMPS[5] + 8, HUMPS[5] + 39)
    assert pd.read_csv(download(page)).query("name == 'hump'").start_time.tolist() == [HUMPS[5] + 8, HUMPS[1]]

    page.click("#discard")
    mark(page := page_of(), "motif 1", 5, 44)
    first, second = pd.read_csv(download(page)).query("name == 'motif 1'").start_time
    assert second == 5 and first in page.evaluate("state.search.shortlist[0].marks.map((span) => span[1])")


def test_a_motif_keeps_one_name_between_answers(page_of):
    page = page_of()
    page.evaluate("() => { state.motif.doubts = state.motif.marks.slice(0, 2); }")
    page.click("#doubts")
    page.keyboard.press("y")
    page.fill("#exampleName", "blink")
    page.click("#rename")
    page.keyboard.press("y")
    assert marks(page) == [("blink", NEW)] * 2


def test_the_page_steps_through_the_changes_of_all_motifs(open_page, tmp_path):
    examples = table(("hump", HUMPS[0]), ("wave", WAVES[0]))
    write_report(find_motifs(CURVE, examples=examples), tmp_path, title="x")
    later = find_motifs(CURVE, examples=examples)
    later.occurrences = later.occurrences.drop([3, 14])
    later.motifs["n_occurrences"] -= 1
    page = open_page(write_report(later, tmp_path, title="x"))
    assert page.inner_text("#changed li") == "hump: 0 occurrences came and 1 went."
    page.click("#review")
    for name, start in ("hump", HUMPS[3]), ("wave", WAVES[4]), ("hump", HUMPS[3]):
        assert page.inner_text("#answers b") == f"Is this {name}? It went."
        assert page.evaluate("state.current[1]") == pytest.approx(start, abs=3)
        page.keyboard.press("ArrowRight")


def test_without_marks_the_command_has_no_table_and_the_papers_method_gives_way(open_page, tmp_path):
    pd.DataFrame({"v": CURVE}).to_csv("v.csv", index=False)
    assert main(["discover", "v.csv", "--length", "40", "--min-occurrences", "6", "4"]) == 0
    page = open_page(tmp_path / "v_motifs/report.html")
    mark(page, "hump", HUMPS[0], HUMPS[0] + 39)
    assert "The paper's method takes no examples" in page.inner_text("#marked")
    page.uncheck("#keep")
    apply_marks(page)
    page.click("#examples button")
    assert shown_command(page) == ["find", "v.csv", "--min-occurrences", "4"]
    assert not page.is_visible("#download")
