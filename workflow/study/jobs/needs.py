"""The memory (MB) and run time (minutes) that rules ask of a cluster: a few times what was measured.

A cluster ends a job that lacks either, so each further attempt asks for more of both.
"""

import math
from collections.abc import Callable
from typing import Any

from funbialign.paper.engine.capacity import memory_needed

MOST_THREADS = 8
TIME_MARGIN = 3
TIME_GROWTH = 4  # with each attempt
MEMORY_GROWTH = 2
STARTING_SECONDS = 30  # enough to compile, if the cache is cold
STARTING_MEGABYTES = 400
POINTS_PER_SAVED_MEGABYTE = 2**20 // 16  # a time and a value each
POINTS_PER_TABLE_MEGABYTE = 32_000  # so many take as much memory to search as it takes to read
# Seconds for a million points, measured on two cores.
READING = 6
ONE_LENGTH = 30
ALL_LENGTHS = 500


def scaled(points: Callable[[Any, Any], float], rate: Callable[[Any], float]) -> dict[str, Any]:
    """A rule's resources, from its job's number of points and its seconds for a million of them."""

    def mem_mb(wildcards: Any, input: Any, attempt: int) -> int:
        megabytes = STARTING_MEGABYTES + memory_needed(int(points(wildcards, input))) // 10**6
        return megabytes * MEMORY_GROWTH ** (attempt - 1)

    def runtime(wildcards: Any, input: Any, attempt: int) -> int:
        seconds = STARTING_SECONDS + rate(wildcards) * points(wildcards, input) / 1e6
        return math.ceil(TIME_MARGIN * seconds / 60) * TIME_GROWTH ** (attempt - 1)

    return {"mem_mb": mem_mb, "runtime": runtime}


def saved_points(wildcards: Any, input: Any) -> float:
    """For a job whose first input holds the curves. Each further channel counts as half as many again."""
    return POINTS_PER_SAVED_MEGABYTE * input.size_files_mb[0]


SMALL = scaled(lambda wildcards, input: 0, lambda wildcards: 0)
TABLE = scaled(lambda wildcards, input: POINTS_PER_TABLE_MEGABYTE * input.size_mb, lambda wildcards: READING)
CURVES = scaled(saved_points, lambda wildcards: ONE_LENGTH)
