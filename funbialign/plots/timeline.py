"""How many curves of a panel are in each motif at each time."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.axes import Axes

from funbialign.core.tables import MotifTables
from funbialign.plots.motifs import plottable
from funbialign.plots.style import COLOURS
from funbialign.statistics.timeline import curves_by_time


def plot_timeline(found: MotifTables, motifs: Sequence[int], ax: Axes) -> None:
    """In the colours that `plot_curves` gives the same motifs."""
    axis, observed, counts = curves_by_time(found)
    ax.fill_between(plottable(axis), observed, color="0.93", linewidth=0)
    for colour, place in zip(COLOURS, pd.Index(found.motifs.motif).get_indexer(motifs), strict=False):
        ax.plot(plottable(axis), counts[place], color=colour)
    ax.set(ylabel="Curves", ylim=(0, len(found.curves)))
    ax.set_title(
        f"How many of all {len(found.curves):,} curves are in each motif; in grey, have a value", loc="left"
    )
