"""Getting curves: reading files, downloading them, and smoothing."""

from funbialign.data.examples import example_curves
from funbialign.data.read import read_curves
from funbialign.data.smoothing import smooth

__all__ = ["example_curves", "read_curves", "smooth"]
