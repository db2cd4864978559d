"""Motif discovery: portions, forest, candidates, filter and rankings, shortlist."""

from funbialign.discovery.forest import Forest, build_forest, discover
from funbialign.discovery.result import Motifs, Result
from funbialign.discovery.score import fmsr

__all__ = ["Forest", "Motifs", "Result", "build_forest", "discover", "fmsr"]
