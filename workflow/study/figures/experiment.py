"""An experiment's scores against each setting that varies."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from study.experiments.scores import read_scores
from study.experiments.summary import MEASURES, compared, means
from study.figures.panels import colour, legend, page, panels, rows_for

LABELS = {
    "search_length": "Search length (points)",
    "motif_length": "Motif length (points)",
    "curve_length": "Curve length (points)",
    "noise": "Noise σ on coefficients",
    "point_noise": "Noise σ on points",
    "stretch": "Stretch (± share of the length)",
    "scale": "Scaling (± share of the size)",
    "min_occurrences": "Fewest occurrences",
}
MARKERS = "osD^vP"


def scores(path: str, varied: list[str]) -> Figure:
    grid = read_scores(path)
    settings, methods = compared(grid, varied) or ["noise"], list(grid.method.unique())
    count = len(settings) * len(MEASURES)
    figure = page(0.4 + 2 * rows_for(count, len(MEASURES), narrow=1))
    axes = iter(panels(figure, count, len(MEASURES), narrow=1))
    for setting in settings:
        table, values = means(grid, ["method", setting]), grid[setting].unique().tolist()
        values = sorted(values) if grid[setting].dtype.kind in "iuf" else values
        for measure, label in MEASURES.items():
            ax = next(axes)
            for index, method in enumerate(methods):
                rows = table[table.method == method].set_index(setting).loc[values]
                places = np.arange(len(values)) + 0.08 * (index - (len(methods) - 1) / 2)
                style: dict[str, Any] = {"color": colour(index), "marker": MARKERS[index], "markersize": 3}
                ax.plot(places, rows[measure], label=method, **style)
                low, high = (rows[measure] + sign * rows[f"{measure}_margin"] for sign in (-1, 1))
                ax.vlines(places, low, high, color=colour(index), gid=f"{method}: 95% interval")
            ax.set_xticks(
                range(len(values)), [f"{one:g}" if isinstance(one, float) else str(one) for one in values]
            )
            ax.set(xlabel=LABELS.get(setting, setting.replace("_", " ").capitalize()), ylabel=label)
            top = {"f1": 1, "correct": grid.occurrences.max()}.get(measure, max(1, ax.get_ylim()[1]))
            ax.set(xlim=(-0.5, len(values) - 0.5), ylim=(-0.03 * top, 1.03 * top))
    legend(figure, *ax.get_legend_handles_labels())
    return figure
