"""The picture of a data set's shortlist."""

import numpy as np
from matplotlib.figure import Figure

from funbialign import Motifs
from funbialign.plots import plot_curves, plot_motif
from study.figures.panels import colour, is_narrow, page, panels, parts, rows_for

MOST_STACKED = 20


def shortlist(found: Motifs) -> Figure:
    """The top of a shortlist: where the motifs occur, and what they look like."""
    top = found.motifs.head(3)
    names = found.occurrences.curve[found.occurrences.motif.isin(top.motif)].unique()
    names = list(names[:MOST_STACKED]) or list(found.curves.names[:MOST_STACKED])
    upper_height = 2 + 0.13 * len(names)
    lower_height = 1.9 * rows_for(max(len(top), 1), 3, narrow=1)
    figure = page(upper_height + lower_height)
    upper, lower = parts(figure, 2, height_ratios=[upper_height, lower_height])
    plot_curves(found, top.motif.tolist(), curves=names, ax=upper.subplots())
    if top.empty:
        lower.text(0.5, 0.5, "No motif was found.", ha="center")
        return figure
    for index, (ax, row) in enumerate(
        zip(panels(lower, len(top), 3, narrow=1), top.itertuples(), strict=True)
    ):
        plot_motif(found, row.motif, colour=colour(index), ax=ax).set_ylabel(
            "Centred value" if is_narrow() or not index else ""
        )
        evidence = f"score {row.score:,.0f}" if np.isnan(row.p_value) else f"p = {row.p_value:.2g}"
        ax.set_title(f"Motif {row.motif}: {row.n_occurrences} times, {evidence}", loc="left")
    return figure
