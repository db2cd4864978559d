"""Comparing the names of columns, sheets and curves as people mean them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any

from funbialign.core.errors import listing, unknown

# More neighbouring names than this are written as a range.
LONGEST_RUN = 8
TIME_NAME = re.compile(
    r"t|((elapsed|unix|epoch|local|utc|decimal|sample|r|retention|recording)[ _.]?)?"
    r"(time|date|date.?time|time.?stamp|time.?point|year|month|week|day|period|epoch|seconds?|hours?|minutes?"
    r"|yr|yyyy|elapsed|millis|zeit|datum|jahr|fecha)([ _.(\[].*)?"
)


def tidy(name: object) -> str:
    """A name without its stray spaces and typographic variants."""
    return " ".join(unicodedata.normalize("NFKC", str(name)).replace("’", "'").split())


def plain(name: object) -> str:
    return tidy(name).casefold()


def is_time_name(name: object) -> bool:
    """A lone T is as often a temperature."""
    return name != "T" and TIME_NAME.fullmatch(plain(name)) is not None


def unique_names(names: list[str]) -> list[str]:
    """Columns without a name are called "column 1", "column 2", ..., and a second "Land" is "Land (2)"."""
    unique: dict[str, None] = {}
    for place, given in enumerate(names):
        name, count = given or f"column {place + 1}", 1
        while name in unique:
            count += 1
            name = f"{given or 'column'} ({count})"
        unique[name] = None
    return list(unique)


def on_letter_case(kind: str, names: Iterable[object]) -> Iterator[str]:
    counts = Counter(map(plain, distinct := set(map(str, names))))
    if alike := sorted(name for name in distinct if counts[plain(name)] > 1):
        yield f"The {kind} {listing(alike, 6)} are kept apart, though their names differ only in letter case."


def pick(kind: str, wanted: object, names: Iterable[Any]) -> Any:
    """The name that is meant: the exact one, or else the one that differs only in case and spaces."""
    known = list(names)
    for spell in (str, plain):
        matches = [name for name in known if spell(name) == spell(wanted)]
        if len(matches) == 1:
            return matches[0]
    raise unknown(kind, wanted, known)


def pick_all(kind: str, wanted: Iterable[str], names: Iterable[str]) -> list[str]:
    """As `pick`, but "a..z" stands for all names from a to z."""
    known, picked = list(names), []
    exact = set(known)
    for one in wanted:
        first, dots, last = one.partition("..")
        if dots and one not in exact and first in exact and last in exact:
            picked += known[known.index(first) : known.index(last) + 1]
        else:
            picked.append(one if one in exact else pick(kind, one, known))
    return list(dict.fromkeys(picked))


def in_runs(chosen: Sequence[str], names: Iterable[str]) -> list[str]:
    """A short list from which `pick_all` gets the chosen names."""
    place_of = {name: place for place, name in enumerate(names)}
    short = []
    for _, neighbours in groupby(enumerate(chosen), lambda one: place_of[one[1]] - one[0]):
        run = [name for _, name in neighbours]
        is_range = len(run) > LONGEST_RUN and ".." not in f"{run[0]}."
        short += [f"{run[0]}..{run[-1]}"] if is_range else run
    return short


def pick_joined(kind: str, wanted: str, names: Iterable[str]) -> list[str]:
    """One name, or several with commas between them."""
    known = list(names)
    parts = [wanted] if plain(wanted) in map(plain, known) else re.split(r", ?", wanted)
    return [pick(kind, part, known) for part in parts]


def stem_of(file_name: str) -> str:
    return re.sub(r"\.\w+(\.(gz|bz2|xz))?$", "", file_name)


def natural_order(name: object) -> list[str | int]:
    return [int(part) if place % 2 else part for place, part in enumerate(re.split(r"(\d+)", plain(name)))]
