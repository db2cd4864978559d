"""Plots of motifs. Each draws on `ax`, or on a new figure, and returns the axes."""

from funbialign.plots.motifs import plot_curves, plot_motif

__all__ = ["plot_curves", "plot_motif"]
