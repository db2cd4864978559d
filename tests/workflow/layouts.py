"""Finding labels that are cut off, or lie on each other."""

from itertools import combinations

from matplotlib import rc_context
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.text import Text

from study.figures.panels import fit_titles
from study.figures.saving import style_of
from study.settings.looks import Looks


def drawn_with_faults(make, width):
    """The figure, and what is wrong with the texts that it really draws."""
    boxes, draw = {}, Text.draw

    def recording(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text().strip() and isinstance(renderer, RendererAgg):
            boxes[text] = text.get_window_extent(renderer).padded(-1)

    with rc_context(style_of(Looks(width=width)._asdict())):
        figure = make()
        fit_titles(figure)
        Text.draw = recording
        try:
            FigureCanvasAgg(figure).draw()
        finally:
            Text.draw = draw
    page = figure.bbox
    faults = [
        f"cut: {t.get_text()}"
        for t, box in boxes.items()
        if not all(page.contains(*at) for at in box.corners())
    ]
    pairs = combinations(boxes, 2)
    faults += [f"{a.get_text()} on {b.get_text()}" for a, b in pairs if boxes[a].overlaps(boxes[b])]
    return figure, faults
