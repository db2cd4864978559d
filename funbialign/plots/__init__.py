"""Plots of motifs. Each draws on `ax`, or on a new figure, and returns the axes."""

from funbialign.plots.motifs import plot_curves, plot_motif
from funbialign.plots.style import COLOURS, STYLE, save_figure

__all__ = ["COLOURS", "STYLE", "plot_curves", "plot_motif", "save_figure"]
