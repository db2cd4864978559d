"""How groups differ: a row of panels for each motif, with a dot for each sample."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from funbialign.core.drawing import MOTIF_COLOURS
from funbialign.core.units import per_unit, plural_unit
from funbialign.plots.style import POINTS_PER_INCH, literal, shortened, wrapped
from funbialign.statistics.design import Design

MOST_MOTIFS = 6
# In sizes of the text.
ROW_HEIGHT = 17
# Steps of the golden ratio spread the dots evenly, so that equal values do not hide each other.
GOLDEN_RATIO = 0.618034
PREFIXES = {"rate": "", "amplitude": "amplitude_", "duration": "duration_"}


def plot_groups(
    values: pd.DataFrame,
    comparison: pd.DataFrame,
    motifs: Sequence[int],
    design: Design,
    amplitude_label: str,
) -> Figure:
    """`values` has a row per motif and sample. Lines join the samples of one subject."""
    shown = list(motifs[:MOST_MOTIFS])
    height = max(len(shown), 1 / 2) * ROW_HEIGHT * rcParams["font.size"] / POINTS_PER_INCH + 0.3
    figure = Figure((rcParams["figure.figsize"][0], height), layout="constrained")
    if not shown:
        figure.text(0.5, 0.5, "There is no motif to compare.", ha="center")
        return figure
    some = f" The first {len(shown)} of {len(motifs)} motifs are shown." if len(shown) < len(motifs) else ""
    bars = "" if design.is_trend else " Bars are the model's means."
    figure.suptitle(
        f"Each dot is a sample, corrected by planting.{bars}{some}", fontsize=rcParams["font.size"]
    )
    grid = figure.subplots(len(shown), len(PREFIXES), squeeze=False)
    for motif, axes in zip(shown, grid, strict=True):
        colour = MOTIF_COLOURS[(motif - 1) % len(MOTIF_COLOURS)]
        row = comparison.set_index("motif").loc[motif].to_dict()
        labels = (
            f"Rate per {per_unit(row['time_unit'])}",
            amplitude_label,
            f"Duration ({plural_unit(row['duration_unit'])})",
        )
        name = wrapped(row["name"] if pd.notna(row.get("name")) else f"Motif {motif}", 26, 2)
        for ax, (measure, prefix), label in zip(axes, PREFIXES.items(), labels, strict=True):
            _dots(ax, values[values.motif == motif], measure, row, design, colour)
            p_value = row[f"{prefix}p_adjusted"]
            tested = "no p-value" if pd.isna(p_value) else f"adjusted p = {p_value:.2g}"
            ax.set_title(literal(f"{name}\n{tested}"), loc="left", color=colour)
            ax.set_ylabel(literal(wrapped(label, 24, 3)))
    return figure


def _dots(
    ax: Axes, rows: pd.DataFrame, measure: str, compared: Mapping[str, Any], design: Design, colour: str
) -> None:
    groups = sorted(design.groups, key=lambda name: name != design.reference)
    spread = (0.5 + pd.factorize(rows.subject)[0] * GOLDEN_RATIO) % 1 - 0.5
    rows = rows.assign(x=rows.x if design.is_trend else pd.Index(groups).get_indexer(rows.group) + spread / 2)
    if design.is_within:
        points = rows[["x", measure]].to_numpy(float)[order := rows.x.argsort()]
        lines = [points[own] for own in rows.iloc[order].groupby("subject").indices.values()]
        ax.add_collection(LineCollection(lines, color="0.8", linewidth=0.5, zorder=1), autolim=False)
    ax.scatter(rows.x, rows[measure], s=min(12, 1500 / len(rows)), color=colour, alpha=0.75, linewidths=0)
    ax.set_xlabel(literal(design.by))
    if not design.is_trend:
        means, places = [compared[f"{measure}_in_{name}"] for name in groups], np.arange(len(groups))
        ax.hlines(means, places - 0.35, places + 0.35, color="black")
        names = [literal(name) for name in shortened(groups)]
        is_crowded = len(names) * max(map(len, names)) > 24
        ax.set_xticks(places, names, rotation=45 * is_crowded, ha="right" if is_crowded else "center")
        ax.set_xlim(-0.6, len(groups) - 0.4)
