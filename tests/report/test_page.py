import os
import shutil

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

from funbialign import build_forest, discover
from funbialign.report import write_report
from tests.helpers import AWKWARD_NAMES, walk


@pytest.fixture
def open_page():
    program = next(filter(None, map(shutil.which, ["chromium", "google-chrome", "chromium-browser"])), None)
    if not program:
        pytest.skip("needs Chromium or Chrome on the PATH")
    problems, requests = [], []
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
        browser = playwright.chromium.launch(
            executable_path=program, args=flags, chromium_sandbox=os.getuid() != 0
        )
        page = browser.new_page(offline=True)
        page.on("console", lambda message: problems.append(message.text))
        page.on("pageerror", lambda error: problems.append(error))
        page.on("dialog", lambda dialog: problems.append(dialog.message) or dialog.dismiss())
        page.on("request", lambda request: requests.append(request.url))
        yield lambda path: page.goto(path.as_uri()) and page
        browser.close()
    assert not problems
    assert len(requests) == 1


def marked(page):
    return page.eval_on_selector_all(".mark", "marks => marks.map(mark => Number(mark.dataset.start))")


def test_choosing_sorting_and_awkward_names(open_page, tmp_path):
    forest = build_forest(
        {name: walk(200) + walk(200, i + 1) / 9 for i, name in enumerate(AWKWARD_NAMES)}, 12
    )
    searches = [(result, result.shortlist()) for result in map(forest.discover, (5, 3))]
    page = open_page(write_report(searches, tmp_path, title="</title><img src=x>"))
    result, short = searches[0]
    assert page.inner_text("h1") == "Motifs in </title><img src=x>"
    assert marked(page) == short.occurrences_of(1).start.tolist()
    assert set(page.locator("#occurrences td:first-child").all_inner_texts()) == set(AWKWARD_NAMES)

    page.click("#motifs tbody tr:nth-child(2)")
    assert marked(page) == short.occurrences_of(2).start.tolist() != short.occurrences_of(1).start.tolist()
    assert page.locator("#overlay .occurrence").count() == short.motifs.n_occurrences[1]

    page.click("#paper")
    page.click("text=Variance rank")
    page.click("#motifs tbody tr:first-child")
    assert (
        marked(page)
        == result.occurrences_of(result.motifs.motif[result.motifs.rank_variance.idxmin()]).start.tolist()
    )

    page.select_option("#search", index=1)
    assert marked(page) == searches[1][0].occurrences_of(1).start.tolist()


def test_a_page_without_motifs_says_so(open_page, tmp_path):
    result = discover(walk(30), 6, 7)
    assert "No motif" in open_page(
        write_report([(result, result.shortlist())], tmp_path, title="x")
    ).inner_text("#explanation")


def test_many_curves_with_channels_stay_small(open_page, tmp_path):
    curves = [pd.DataFrame(np.random.default_rng(i).normal(size=(40, 2)).cumsum(axis=0)) for i in range(400)]
    result = discover(curves, 10, 3)
    path = write_report([(result, result.shortlist())], tmp_path, title="x")
    assert path.stat().st_size < 2e6
    assert open_page(path).locator("#overlay svg").count() == 2
