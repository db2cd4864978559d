"""Using the page as a reader does."""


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
