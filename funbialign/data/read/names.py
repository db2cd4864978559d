"""Comparing the names of columns, sheets and curves as people mean them."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from funbialign.core.errors import unknown


def plain(name: object) -> str:
    """A name without its letter case, stray spaces and typographic variants."""
    return " ".join(unicodedata.normalize("NFKC", str(name)).replace("’", "'").split()).casefold()


def pick(kind: str, wanted: object, names: Iterable[Any]) -> Any:
    """The name that is meant: the exact one, or else the one that differs only in case and spaces."""
    known = list(names)
    for spell in (str, plain):
        matches = [name for name in known if spell(name) == spell(wanted)]
        if len(matches) == 1:
            return matches[0]
    raise unknown(kind, wanted, known)


def stem_of(file_name: str) -> str:
    return re.sub(r"\.\w+(\.(gz|bz2|xz))?$", "", file_name)


def natural_order(name: object) -> list[str | int]:
    return [int(part) if place % 2 else part for place, part in enumerate(re.split(r"(\d+)", plain(name)))]
