"""The memory (MB) and run time (minutes) that rules ask of a cluster."""

from pathlib import Path
from typing import Any

from funbialign.discovery.engine.capacity import memory_needed

SMALL = {"mem_mb": 1000, "runtime": 10}
LONG = {"mem_mb": 2000, "runtime": 120}
MOST_THREADS = 8
# Saved curves hold a time and a value per point; a saved forest holds more, so this errs on the safe side.
BYTES_PER_SAVED_POINT = 16


def reading_memory(wildcards: Any, input: Any) -> int:
    compressed = any(path.endswith((".zip", ".gz", ".xlsx", ".parquet")) for path in input)
    return 1000 + _size(input) * (200 if compressed else 30) // 10**6


def forest_memory(wildcards: Any, input: Any) -> int:
    return 400 + memory_needed(_size(input) // BYTES_PER_SAVED_POINT) // 10**6


def forest_minutes(wildcards: Any, input: Any) -> int:
    """Enough for noise, whose time grows with the square of the points; smooth curves take far less."""
    return 10 + int((_size(input) / BYTES_PER_SAVED_POINT / 30_000) ** 2)


def _size(paths: list[str]) -> int:
    files = [file for path in map(Path, paths) for file in (path, *path.glob("*")) if file.is_file()]
    return sum(file.stat().st_size for file in files)
