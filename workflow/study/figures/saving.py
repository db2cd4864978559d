"""Drawing a figure as the config's section `figures` asks, and writing the numbers that it plots."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import font_manager, rc_context
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.ticker import FixedLocator

from funbialign import InputError
from funbialign.core.errors import unknown
from funbialign.core.files import write_csv
from funbialign.plots.style import STYLE, save_figure
from study.figures.panels import fit_titles

MILLIMETRES_PER_INCH = 25.4
SIZES = ("font.size", "axes.titlesize", "xtick.labelsize", "ytick.labelsize", "legend.fontsize")


def draw(make: Callable[[], Figure], paths: Sequence[str], looks: dict[str, Any]) -> None:
    with rc_context(style_of(looks)):
        figure = make()
        fit_titles(figure)
        for path in paths:
            if path.endswith(".csv"):
                write_csv(plotted_numbers(figure), path)
        save_figure(figure, *(path for path in paths if not path.endswith(".csv")))


def style_of(looks: dict[str, Any]) -> dict[Any, Any]:
    style = STYLE | {key: STYLE[key] * looks["font_size"] / STYLE["font.size"] for key in SIZES}
    style |= {
        "figure.figsize": (round(looks["width"] / MILLIMETRES_PER_INCH, 9), 1),
        "savefig.dpi": looks["resolution"],
    }
    if (family := looks["font_family"]) == "DejaVu Sans":
        return style
    known = [*sorted(font_manager.get_font_names()), "serif", "sans-serif", "monospace"]
    if family.casefold() not in map(str.casefold, known):
        raise InputError(f"figures.font_family: {unknown('installed font', family, known)}")
    family = font_manager.FontProperties([family]).get_name()
    formulas = {
        "fontset": "custom",
        "rm": family,
        "it": f"{family}:italic",
        "bf": f"{family}:bold",
        "cal": family,
    }
    # DejaVu Sans supplies the signs that the family lacks.
    return (
        style | {"font.family": [family, "DejaVu Sans"]} | {f"mathtext.{k}": v for k, v in formulas.items()}
    )


def plotted_numbers(figure: Figure) -> pd.DataFrame:
    """A row per point: its panel (from 1), series, x and y. `category` names x on an axis of names."""
    tables = []
    for panel, ax in enumerate(figure.axes, 1):
        ticks = list(ax.get_xticks()) if isinstance(ax.xaxis.get_major_locator(), FixedLocator) else []
        labels = ax.xaxis.get_major_formatter().format_ticks(ticks) if ticks else []
        names = {round(at): _plain(label) for at, label in zip(ticks, labels, strict=True)}
        title = _plain(ax.get_title("left"))
        for number, (series, x, y) in enumerate(_series(ax), 1):
            table = pd.DataFrame({"panel": panel, "title": title, "series": series or number, "x": x, "y": y})
            tables.append(table.assign(category=table.x.round().map(names) if names else ""))
    return pd.concat(tables)[["panel", "title", "series", "category", "x", "y"]]


def _plain(text: str) -> str:
    text = text.replace(r"$n_\mathrm{min}$", "n_min").replace(r"$\mathbf{", "").replace("}$", ":")
    return " ".join(text.split())


def _series(ax: Axes) -> Iterator[tuple[str | None, Any, Any]]:
    """Lines that span a panel, such as thresholds, are no data."""
    for line in ax.lines:
        label = str(line.get_label())
        if line.get_transform() is ax.transData and np.size(line.get_xdata()):
            name = line.get_gid() or (None if label.startswith("_") else label)
            yield name, np.asarray(line.get_xdata()), np.asarray(line.get_ydata(), float)
    for bars in ax.containers:
        yield bars.get_label(), [bar.get_center()[0] for bar in bars], [bar.get_height() for bar in bars]
    for box in ax.patches:
        if isinstance(box, PathPatch):
            extents = box.get_path().get_extents()
            yield box.get_gid(), [np.mean(extents.intervalx)] * 2, extents.intervaly
    for lines in ax.collections:
        if isinstance(lines, LineCollection):
            ends = np.concatenate(
                [np.zeros((0, 2)), *(np.reshape(one, (-1, 2)) for one in lines.get_segments())]
            )
            yield lines.get_gid(), ends[:, 0], ends[:, 1]
