"""The memory (MB) and run time (minutes) that rules ask of a cluster: a few times what was measured.

Noise can take far longer than the curves measured, so each further attempt at a job asks for more time.
"""

import math
import zipfile
from pathlib import Path
from typing import Any

from funbialign.paper.engine.capacity import memory_needed

MOST_THREADS = 8
MARGIN = 3
GROWTH_PER_ATTEMPT = 4
# Starting a job, and compiling if the cache is cold.
STARTING_SECONDS = 30
STARTING_MEGABYTES = 400
SMALL_MEGABYTES = 1000

# Measured on two cores.
FOREST_SECONDS_PER_MILLION = 15  # at a length of 41
FOREST_EXPONENT = 1.3
SHORTLIST_SECONDS_PER_MILLION = 15
LADDER_SECONDS_PER_MILLION = 500
SMALLEST_SEARCH_SECONDS = 0.15
READING_SECONDS_PER_MEGABYTE = 0.2
PROBKMA_SECONDS_PER_MILLION = 7  # points of all curves, times runs
MATRIX_PROFILE_SECONDS_PER_BILLION = 2  # pairs of points
# How much larger than its file a table is in memory, and a compressed table than its file.
TABLE_GROWTH = 30
COMPRESSION = 7


def minutes(seconds: float, attempt: int) -> int:
    return math.ceil(MARGIN * (STARTING_SECONDS + seconds) / 60) * GROWTH_PER_ATTEMPT ** (attempt - 1)


def small_minutes(wildcards: Any, attempt: int) -> int:
    return minutes(0, attempt)


SMALL = {"mem_mb": SMALL_MEGABYTES, "runtime": small_minutes}


def reading_memory(wildcards: Any, input: Any) -> int:
    return SMALL_MEGABYTES + int(TABLE_GROWTH * _table_megabytes(input))


def reading_minutes(wildcards: Any, input: Any, attempt: int) -> int:
    return minutes(READING_SECONDS_PER_MEGABYTE * _table_megabytes(input), attempt)


def search_memory(wildcards: Any, input: Any) -> int:
    """For a job whose first input holds the curves."""
    return curves_memory(*_points_and_channels(input[0]))


def curves_memory(points: int, channels: int) -> int:
    return STARTING_MEGABYTES + memory_needed(points, channels) // 10**6


def search_seconds(
    points: int, width: int, *, forests: int = 0, shortlists: int = 0, ladders: int = 0
) -> float:
    """`width` is the number of values in a portion. A ladder is a search of all lengths."""
    forest = FOREST_SECONDS_PER_MILLION * (points / 1e6) ** FOREST_EXPONENT * (width / 41) ** 0.5
    shortlist = SMALLEST_SEARCH_SECONDS + SHORTLIST_SECONDS_PER_MILLION * points / 1e6
    ladder = LADDER_SECONDS_PER_MILLION * points / 1e6
    return forests * forest + shortlists * shortlist + ladders * ladder


def search_minutes(curves: str, length: int, attempt: int, **counts: int) -> int:
    points, channels = _points_and_channels(curves)
    return minutes(search_seconds(points, length * channels, **counts), attempt)


def probkma_minutes(protocol: dict[str, Any], curve_length: int, attempt: int) -> int:
    runs = (
        len(protocol["clusters"])
        * len(protocol["min_lengths"])
        * protocol["starts"]
        * protocol["repetitions"]
    )
    points = curve_length * sum(kind["count"] for kind in protocol["curves"])
    return minutes(PROBKMA_SECONDS_PER_MILLION * runs * points / 1e6, attempt)


def baseline_minutes(curves: int, curve_length: int, attempt: int) -> int:
    return minutes(MATRIX_PROFILE_SECONDS_PER_BILLION * curves * curve_length**2 / 1e9, attempt)


def cell_minutes(cell: dict[str, Any], attempt: int, *, is_ranking: bool) -> int:
    """Without a method, the job grows forests. A method that does not rank them counts as the slowest."""
    points, width = cell["curve_length"], cell["search_length"]
    if "method" not in cell:
        seconds = search_seconds(points, width, forests=1)
    elif is_ranking:
        seconds = search_seconds(points, width, shortlists=1)
    else:
        seconds = search_seconds(points, width, ladders=1)
        seconds += MATRIX_PROFILE_SECONDS_PER_BILLION * points**2 / 1e9
    return minutes(len(cell["motif_sets"]) * seconds, attempt)


def curve_count(saved_curves: str) -> int:
    return len(_sizes_in(saved_curves, "values_"))


def _table_megabytes(paths: list[str]) -> float:
    total = 0.0
    for path in filter(Path.is_file, map(Path, paths)):
        is_compressed = path.suffix.lower() in (".zip", ".gz", ".xlsx", ".parquet", ".rds", ".rdata")
        total += path.stat().st_size / 1e6 * (COMPRESSION if is_compressed else 1)
    return total


def _points_and_channels(saved_curves: str) -> tuple[int, int]:
    values, times = (sum(_sizes_in(saved_curves, part)) for part in ("values_", "times_"))
    channels = max(1, round(values / max(times, 1)))
    return values // (8 * channels), channels


def _sizes_in(saved_curves: str, part: str) -> list[int]:
    """None for a file that is yet to be made. Snakemake asks again once it exists."""
    if not zipfile.is_zipfile(saved_curves):
        return []
    with zipfile.ZipFile(saved_curves) as archive:
        return [member.file_size for member in archive.infolist() if member.filename.startswith(part)]
