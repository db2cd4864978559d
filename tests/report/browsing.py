"""Using the page as a reader does."""

import shlex

from playwright.sync_api import expect

from funbialign.cli import main


def ready(page):
    page.wait_for_selector("body[data-ready]")
    return page


def marked(page):
    """The starts of the chosen motif's marks on the map, for curves whose times are their positions."""
    return page.evaluate("marks.data.left.filter((_, i) => marks.data.alpha[i] === 1).map(Math.round)")


def pixel(page, figure, x, y):
    page.locator(f"#{figure}").scroll_into_view_if_needed()
    return page.evaluate(
        f"""([x, y]) => {{
            const shown = Bokeh.index.find_one({figure}), box = shown.el.getBoundingClientRect();
            return [box.left + shown.frame.x_scale.compute(x), box.top + shown.frame.y_scale.compute(y)];
        }}""",
        [float(x), float(y)],
    )


def drag(page, start, stop, y=0):
    first, last = (pixel(page, "trace", x, y) for x in (start, stop))
    page.mouse.move(*first)
    page.mouse.down()
    page.mouse.move(*last, steps=3)
    page.mouse.up()


def click_at(page, time):
    page.evaluate(f"show({time - 120}, {time + 120})")
    page.mouse.click(*pixel(page, "trace", time, 0))


def select(page, first, last):
    page.evaluate(f"show({first - 100}, {last + 100})")
    page.keyboard.down("Shift")
    drag(page, first, last)
    page.keyboard.up("Shift")
    expect(page.locator("#exampleName")).to_be_focused()


def mark(page, name, first, last):
    select(page, first, last)
    page.keyboard.type(name)
    page.keyboard.press("Enter")


def marks(page):
    """The name and the state of each of the user's marks."""
    return sorted(tuple(row.split("\t")[:2]) for row in page.locator("#examples tbody tr").all_inner_texts())


def download(page):
    """Into the working folder, under the name that the browser proposes."""
    with page.expect_download() as started:
        page.click("#download")
    started.value.save_as(started.value.suggested_filename)
    return started.value.suggested_filename


def shown_command(page):
    return shlex.split(page.text_content("#rerun"))[1:]


def reload(page):
    page.reload()
    return ready(page)


def apply_marks(page):
    name = download(page)
    assert main(shown_command(page)) == 0
    reload(page)
    return name
