"""Simulated curves with known motifs, and scoring what is found against that truth."""

from funbialign.simulation.embedding import Design, Simulation, design, embed
from funbialign.simulation.scoring import score, score_by_overlap, top_k_f1
from funbialign.simulation.splines import SplineModel

__all__ = ["Design", "Simulation", "SplineModel", "design", "embed", "score", "score_by_overlap", "top_k_f1"]
