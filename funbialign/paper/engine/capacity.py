"""The engine's memory budgets, and the refusal of inputs that exceed them."""

from funbialign.core.errors import InputError
from funbialign.core.machine import memory_available

MOST_POINTS = 10_000_000
# Sketches get fewer coordinates rather than more memory than this.
SKETCH_BYTES = 256 << 20
MOST_COORDINATES = 128
COORDINATE_BYTES = 4
FIXED_BYTES = 600 << 20
BYTES_PER_POINT = 900
BYTES_PER_VALUE = 40
EDGES_ALWAYS_ALLOWED = 3_000_000
MOST_EDGES_PER_PORTION = 6


def most_edges(n_portions: int) -> int:
    """The hard cap on the pairs of clusters that one round holds."""
    return max(EDGES_ALWAYS_ALLOWED, MOST_EDGES_PER_PORTION * n_portions)


def memory_needed(n_points: int, n_channels: int = 1) -> int:
    """An upper estimate, in bytes."""
    # A round holds the sketches, those again by cluster, and their centres in rows and in the tree.
    sketches = 4 * min(SKETCH_BYTES, COORDINATE_BYTES * MOST_COORDINATES * n_points)
    return FIXED_BYTES + sketches + n_points * (BYTES_PER_POINT + BYTES_PER_VALUE * n_channels)


def check_capacity(n_points: int, n_channels: int) -> None:
    remedy = "Choose a period or fewer curves, or resample with a longer step."
    if n_points > MOST_POINTS:
        raise InputError(f"the curves have {n_points:,} points, and the limit is {MOST_POINTS:,}. {remedy}")
    needed, available = memory_needed(n_points, n_channels), memory_available()
    # Small inputs never fill the fixed budgets, so they are not refused on their account.
    if needed > 2 * FIXED_BYTES and needed > available:
        raise InputError(
            f"{n_points:,} points may need {needed / 1e9:.1f} GB of memory, and this machine, container "
            f"or job offers only {available / 1e9:.1f} GB. {remedy}"
        )
