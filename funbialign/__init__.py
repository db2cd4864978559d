"""Find motifs, shapes that recur, in curves."""

from funbialign.curves import Curves
from funbialign.discovery.score import fmsr
from funbialign.errors import InputError
from funbialign.forest import Forest, build_forest, discover
from funbialign.listing import find_motifs
from funbialign.motifs import Motifs, match
from funbialign.result import Result

__version__ = "0.1.0"
__all__ = [
    "Curves",
    "Forest",
    "InputError",
    "Motifs",
    "Result",
    "build_forest",
    "discover",
    "find_motifs",
    "fmsr",
    "match",
]
