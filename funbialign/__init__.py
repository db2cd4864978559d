"""Find motifs, shapes that recur, in curves."""

from funbialign.api.find import find_motifs
from funbialign.api.forest import Forest, build_forest, discover
from funbialign.api.motifs import Motifs
from funbialign.api.pattern import match
from funbialign.api.result import Result
from funbialign.core.curves import Curves
from funbialign.core.errors import InputError
from funbialign.data.loading import read_curves
from funbialign.paper.score import fmsr

__version__ = "0.3.0"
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
    "read_curves",
]
