"""Step 2: the exact forest, in linear memory. docs/engine.md explains why it is exact."""

from funbialign.paper.engine.capacity import check_capacity
from funbialign.paper.engine.growth import NO_MERGES, Merges
from funbialign.paper.engine.rounds import link

__all__ = ["NO_MERGES", "Merges", "check_capacity", "link"]
