"""Find motifs, shapes that recur, in curves."""

from funbialign.curves import Curves
from funbialign.discovery import Forest, Motifs, Result, build_forest, discover, fmsr
from funbialign.errors import InputError

__version__ = "0.1.0"
__all__ = ["Curves", "Forest", "InputError", "Motifs", "Result", "build_forest", "discover", "fmsr"]
