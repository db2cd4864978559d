"""Pages, panels and their letters."""

import math
from collections.abc import Callable, Sequence
from string import ascii_uppercase
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase, SubFigure
from matplotlib.patches import Patch

from funbialign.plots.style import COLOURS, STYLE, save_figure

# A journal's full text width, in inches.
WIDTH = 7.0


def draw(make: Callable[[], Figure], paths: Sequence[str]) -> None:
    with rc_context(STYLE):
        save_figure(make(), *paths)


def rows_for(count: int, columns: int) -> int:
    return math.ceil(count / columns)


def page(height: float) -> Figure:
    return Figure((WIDTH, height))


def parts(figure: Figure, rows: int = 1, columns: int = 1, **ratios: Any) -> list[SubFigure]:
    return list(figure.subfigures(rows, columns, squeeze=False, **ratios).flat)


def panels(parent: FigureBase, count: int, columns: int, **sharing: Any) -> list[Axes]:
    """`count` axes in rows of at most `columns`."""
    columns = min(columns, count)
    axes = list(parent.subplots(rows_for(count, columns), columns, squeeze=False, **sharing).flat)
    for unused in axes[count:]:
        unused.remove()
    return axes[:count]


def heading(ax: Axes, index: int | None, title: str = "", **placement: Any) -> None:
    """A bold panel letter, then the title."""
    if index is not None and index < len(ascii_uppercase):
        title = rf"$\mathbf{{{ascii_uppercase[index]}}}$  {title}"
    ax.set_title(title.replace("n_min", r"$n_\mathrm{min}$"), loc="left", **placement)


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def legend_above(parent: FigureBase, labels: list[str]) -> None:
    handles = [Patch(color=colour(index), label=label) for index, label in enumerate(labels)]
    parent.legend(handles=handles, loc="outside upper right", ncols=len(labels))
