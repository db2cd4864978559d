"""Grids of panels, their titles and legends, and the methods' colours."""

import math
import re
from collections.abc import Sequence
from typing import Any

from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase
from matplotlib.patches import Patch
from matplotlib.text import Text

from funbialign.plots.layout import is_narrow
from funbialign.plots.layout import page as page  # for the figures that users add
from funbialign.plots.style import COLOURS, POINTS_PER_INCH

# In sizes of the text: the mean width of a letter, and what a panel's axis takes from its share of the page.
LETTER, AXIS = 0.56, 3.5

# Places in the palette. The paper's two rankings have the colours that `plot_rankings` gives them.
METHOD_COLOURS = {
    "fmsr": 0,
    "rank_sum": 1,
    "scrimp": 2,
    "shortlist": 3,
    "probkma": 5,
    "find_motifs": 6,
}


def columns_for(columns: int, narrow: int = 2) -> int:
    return min(columns, narrow) if is_narrow() else columns


def rows_for(count: int, columns: int, narrow: int = 2) -> int:
    return math.ceil(count / columns_for(columns, narrow))


def panels(parent: FigureBase, count: int, columns: int, narrow: int = 2, **sharing: Any) -> list[Axes]:
    """`count` axes in rows of at most `columns`, or of `narrow` on a narrow page."""
    columns = min(columns_for(columns, narrow), count)
    axes = list(parent.subplots(math.ceil(count / columns), columns, squeeze=False, **sharing).flat)
    for unused in axes[count:]:
        unused.remove()
    return axes[:count]


def fit_titles(figure: Figure) -> None:
    """On a narrow page, break titles and the labels below panels into lines that fit."""
    for ax in figure.axes if is_narrow() else ():
        place: Any = ax.get_subplotspec()
        ratios = place.get_gridspec().get_width_ratios()
        share = sum(ratios[column] for column in place.colspan) / sum(ratios)
        points = share * ax.figure.bbox.width / figure.dpi * POINTS_PER_INCH - AXIS * rcParams["font.size"]
        titles = [text for text in ax.findobj(Text) if text.get_text() == ax.get_title("left")]
        for text in *titles, ax.xaxis.label:
            text.set_text(_wrapped(text.get_text(), points / (LETTER * float(text.get_fontsize()))))


def _wrapped(text: str, letters: float) -> str:
    lines = []
    for paragraph in text.split("\n"):
        lines.append("")
        for word in re.findall(r"[^ ]+(?: = [^ ]+)? *", paragraph):
            if lines[-1] and len(re.sub(r"\\\w+|[${}_]", "", lines[-1] + word).rstrip()) > letters:
                lines.append("")
            lines[-1] += word
    return "\n".join(line.rstrip() for line in lines)


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def legend(
    parent: FigureBase, handles: Sequence[Any], labels: Sequence[str], place: Any = "outside upper right"
) -> None:
    parent.legend(handles, labels, loc=place, ncols=columns_for(min(len(labels), 6), 3))


def legend_above(parent: FigureBase, labels: list[str]) -> None:
    legend(parent, [Patch(color=colour(index)) for index in range(len(labels))], labels)
