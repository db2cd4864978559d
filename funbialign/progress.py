"""Progress bars, shown only on long runs in a terminal."""

import sys

from tqdm import tqdm


def progress_bar(label: str, total: int) -> tqdm:
    in_terminal = sys.stderr is not None and sys.stderr.isatty()
    layout = label + " {percentage:3.0f}%|{bar}| {elapsed}"
    return tqdm(total=total, disable=not in_terminal, delay=2, leave=False, miniters=0, bar_format=layout)
