"""Progress bars, shown only on long runs in a terminal."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

from tqdm import tqdm

_bar_in_use = Lock()


@contextmanager
def progress_bar(label: str, total: int) -> Iterator[tqdm]:
    """Only the outermost is shown: a search has its own, but may be one of many."""
    is_outermost = _bar_in_use.acquire(blocking=False)
    try:
        is_shown = is_outermost and sys.stderr is not None and sys.stderr.isatty()
        layout = label + " {percentage:3.0f}%|{bar}| {elapsed}"
        with tqdm(
            total=total, disable=not is_shown, delay=2, leave=False, miniters=0, bar_format=layout
        ) as bar:
            yield bar
    finally:
        if is_outermost:
            _bar_in_use.release()
