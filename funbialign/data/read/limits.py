"""How much the reader takes. Each limit is checked before the data are loaded."""

from collections.abc import Iterator, Sequence
from math import prod
from typing import IO

import numpy as np

from funbialign.core.errors import InputError

MOST_ROWS = 10_000_000
MOST_COLUMNS = 100_000
MOST_CELLS = 100_000_000
MOST_BYTES = 1_000_000_000  # after decompression
CHUNK = 1 << 22


def check_shape(shape: Sequence[int]) -> None:
    """Of a table or an array, whichever way it lies."""
    if max(shape, default=0) > MOST_ROWS or prod(shape) > MOST_CELLS:
        raise _too_large(f"{MOST_ROWS:,} rows or {MOST_CELLS:,} cells")


def check_columns(count: int) -> None:
    if count > MOST_COLUMNS:
        raise _too_large(f"{MOST_COLUMNS:,} columns")


def check_bytes(count: int) -> None:
    if count > MOST_BYTES:
        raise _too_large(f"{MOST_BYTES:,} bytes, when it is not compressed")


def chunks_of(stream: IO[bytes], is_text: bool) -> Iterator[bytes]:
    """They stop with a refusal as soon as a limit is passed."""
    size = lines = cells = 0
    while chunk := stream.read(CHUNK):
        characters = np.frombuffer(chunk, np.uint8)
        breaks = np.count_nonzero(characters == ord("\n")) or np.count_nonzero(characters == ord("\r"))
        size += len(chunk)
        lines += int(breaks)
        check_bytes(size)
        if is_text:
            check_columns(len(chunk) * (len(chunk) == CHUNK and not breaks))
            sample = chunk[: CHUNK // 64]  # counting all would slow every reading
            cells += max(map(sample.count, (b",", b";", b"\t"))) * len(chunk) // len(sample)
            check_shape([lines, cells // max(lines, 1)])
        yield chunk


def _too_large(limit: str) -> InputError:
    return InputError(f"it has more than {limit}, which is the limit. Split it, or save fewer points.")
