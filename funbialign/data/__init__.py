"""Getting curves: reading files, transforming, smoothing, and removing trend and season."""

from funbialign.data.examples import example_curves
from funbialign.data.loading import read_curves
from funbialign.data.seasons import remove
from funbialign.data.smoothing import smooth
from funbialign.data.transforms import transform

__all__ = ["example_curves", "read_curves", "remove", "smooth", "transform"]
