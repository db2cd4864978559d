"""Step 2: the exact forest, in linear memory. docs/engine.md explains why it is exact."""

from funbialign.discovery.engine.capacity import check_capacity
from funbialign.discovery.engine.growth import Merges
from funbialign.discovery.engine.rounds import link

__all__ = ["Merges", "check_capacity", "link"]
