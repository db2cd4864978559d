"""An experiment's scores, with one setting across, the methods by colour, and other settings as panels."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from study.experiments.scores import read_scores
from study.experiments.summary import MEASURES, compared, means
from study.figures.panels import colour_of, columns_for, heading, legend, page, panels, rows_for, small_text

LABELS = {
    "search_length": "Search length (points)",
    "motif_length": "Motif length (points)",
    "curve_length": "Curve length (points)",
    "noise": "Noise σ on coefficients",
    "point_noise": "Noise σ on points",
    "stretch": "Stretch (± share of the length)",
    "scale": "Scaling (± share of the amplitude)",
    "min_occurrences": "Fewest occurrences",
}
MARKERS = "osD^vP"
# With more combinations of the other settings, there is room only for the first measure.
MOST_COLUMNS = 4


def scores(path: str, varied: list[str]) -> Figure:
    grid = read_scores(path)
    settings = compared(varied) or ["noise"]
    across = max(settings, key=lambda name: (grid[name].nunique(), name == "search_length"))
    others = [name for name in settings if name != across]
    table = means(grid, ["method", *settings])
    blocks = [
        dict(zip(others, values, strict=True))
        for values in product(*(_values(grid[name]) for name in others))
    ]
    measures = list(MEASURES)[: 1 if len(blocks) > MOST_COLUMNS else None]
    columns = len(measures) if len(blocks) == 1 else min(len(blocks), MOST_COLUMNS)
    columns = min(grid[others[-1]].nunique(), MOST_COLUMNS) if len(blocks) > MOST_COLUMNS else columns
    shown = list(product(measures, blocks))
    figure = page(0.4 + 2 * rows_for(len(shown), columns, narrow=1))
    for index, (ax, (measure, block)) in enumerate(
        zip(panels(figure, len(shown), columns, narrow=1), shown, strict=True)
    ):
        rows = table[(table[others] == pd.Series(block, dtype=object)).all(axis=1)]
        _draw(ax, rows.set_index(across), _values(grid[across]), measure)
        top = 1 if measure == "f1" else max(1, table[[measure, f"{measure}_high"]].max(axis=None))
        is_leftmost = len(blocks) == 1 or index % columns_for(columns, narrow=1) == 0
        label = LABELS.get(across, across.replace("_", " ").capitalize())
        ax.set(xlabel=label, ylabel=MEASURES[measure] if is_leftmost else "", ylim=(-0.03 * top, 1.03 * top))
        title = "\n".join(f"{name} = {_text(value)}" for name, value in block.items())
        heading(ax, None, title, fontsize=small_text())
    legend(figure, *ax.get_legend_handles_labels())
    return figure


def _draw(ax: Axes, rows: pd.DataFrame, values: list[Any], measure: str) -> None:
    methods = list(rows.method.unique())
    for index, method in enumerate(methods):
        own, shade = rows[rows.method == method].reindex(values), colour_of(method)
        places = np.arange(len(values)) + 0.08 * (index - (len(methods) - 1) / 2)
        ax.plot(places, own[measure], label=method, color=shade, marker=MARKERS[index], markersize=3)
        ax.vlines(places, own[f"{measure}_low"], own[f"{measure}_high"], shade, gid=f"{method}: 95% interval")
    ax.set_xticks(range(len(values)), list(map(_text, values)))
    ax.set_xlim(-0.5, len(values) - 0.5)


def _values(column: pd.Series) -> list[Any]:
    values = column.unique().tolist()
    return sorted(values) if column.dtype.kind in "biuf" else values


def _text(value: Any) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)
