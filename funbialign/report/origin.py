"""Where some results come from, as their page and their methods state it."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from funbialign.api.motifs import Motifs
from funbialign.api.result import Result
from funbialign.data.labels.locating import NO_EXAMPLES, Examples
from funbialign.report.folder import SUFFIXES

# The paper's motifs, if its method was asked for, and the shortlist.
Searches = Sequence[tuple[Result | None, Motifs]]
# In a command, the page puts the name of its download in place of this, which no argument can hold.
DOWNLOAD = "\0"
CALLS = "# Repeat your calls of find_motifs or Motifs.match, and of write_report, with:\nexamples="


class Changes(NamedTuple):
    """A sentence for each motif and, by motif, the occurrences whose kind is "came" or "went"."""

    lines: list[str]
    rows: dict[int, pd.DataFrame]


class Origin(NamedTuple):
    """`reading` is the record of the reader, and `rerun` repeats the analysis with and without examples.

    The figures are written with the `suffixes`. `overview` is the address of a page that links to this one.
    """

    title: str
    settings: Mapping[str, object] = {}
    checksums: Mapping[str, str] = {}
    reading: Mapping[str, Any] | None = None
    examples: Examples = NO_EXAMPLES
    rerun: tuple[str, str] = (f'{CALLS}"{DOWNLOAD}"', f"{CALLS}None")
    changes: Changes = Changes([], {})
    suffixes: Sequence[str] = SUFFIXES
    overview: str = ""
    downloaded: str = ""


def results_of(searches: Searches) -> dict[tuple[int, int], Result]:
    """Those of the paper's method, by their setting: the length and min_occurrences."""
    return {(result.length, result.min_occurrences): result for result, _ in searches if result}
