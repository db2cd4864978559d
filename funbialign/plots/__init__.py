"""Plots of motifs."""

from funbialign.plots.motifs import plot_curves, plot_motif
from funbialign.plots.overview import plot_overview

__all__ = ["plot_curves", "plot_motif", "plot_overview"]
