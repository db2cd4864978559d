"""Where some results come from, as their page and their methods state it."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from funbialign.api.motifs import Motifs
from funbialign.api.result import Result
from funbialign.data.labels.locating import NO_EXAMPLES, Examples

# The paper's motifs, if its method was asked for, and the shortlist.
Searches = Sequence[tuple[Result | None, Motifs]]
EXAMPLES_FILE = "examples.csv"


class Origin(NamedTuple):
    """`reading` is the record of the reader, and `rerun` says how to use the page's marks as examples.

    The figures are written with the `suffixes`. `overview` is the address of a page that links to this one.
    """

    title: str
    settings: Mapping[str, object] = {}
    checksums: Mapping[str, str] = {}
    reading: Mapping[str, Any] | None = None
    examples: Examples = NO_EXAMPLES
    rerun: str = f'funbialign.find_motifs(curves, examples="{EXAMPLES_FILE}")'
    suffixes: Sequence[str] = (".pdf", ".png")
    overview: str = ""
    downloaded: str = ""
