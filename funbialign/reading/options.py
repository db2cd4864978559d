"""The reader's options. The library, the command line and config.yaml share these names."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from funbialign.errors import InputError, unknown, whole_number
from funbialign.options import declared, option

LAYOUTS = ("columns", "long", "rows", "wrapped")
REPEATS = ("mean", "first", "last", "spread")


@dataclass(frozen=True)
class ReadOptions:
    """In the order of the stages that they overrule."""

    sheet: str | None = option("the sheet of a workbook")
    variable: str | None = option("the object in an R or MATLAB file, or the file in a zip archive")
    encoding: str | None = option("the text encoding, such as cp1250")
    delimiter: str | None = option("the character between cells; also tab or space")
    skip: Sequence[str] = option("lines to leave out, such as 1-3 7 250-", ())
    header: int | None = option("the line of the column names, or 0 if there is none", least=0)
    decimal: str | None = option("the decimal mark, . or ,", choices=(".", ","))
    missing: Sequence[str] = option("further spellings of a missing value, such as -999", ())

    layout: str | None = option(
        "a column per curve; curve, time and value; a row per curve; or rows that continue each other",
        choices=LAYOUTS,
    )
    time_column: str | None = option("the column of times, or none to number the rows")
    time_parts: Sequence[str] = option(
        "the columns of year, month, day, ..., or of what date_format names", ()
    )
    date_format: str | None = option("how dates are written, such as %d/%m/%Y")
    curve_column: str | None = option("the column of curve names")
    columns: Sequence[str] = option("the columns of values to read", ())
    channels: bool = option("read the columns of values as channels of one curve", False)
    curves: Sequence[str] = option("the curves to keep; for FAOSTAT, area names or codes", ())
    item: str | None = option("the FAOSTAT item, by name or code")
    element: str | None = option("the FAOSTAT element, by name or code")

    timezone: str | None = option("the zone of the times, such as Europe/Rome")
    start: str | None = option("the first time to keep")
    end: str | None = option("the last time to keep")
    repeats: str | None = option("what to do with rows of the same time", choices=REPEATS)
    consecutive: bool = option("let the values follow each other without gaps, and keep their times", False)
    resample: str | None = option("interpolate onto this step, such as 0.5, 1h or MS")
    average: bool = option("resample by the mean over each step", False)
    bridge: int | None = option("interpolate across gaps of up to so many points", least=0)
    unit: str | None = option("what the values are, for axis labels")

    @classmethod
    def checked(cls, given: dict[str, Any]) -> Self:
        known = {entry.name: entry for entry in declared(cls)}
        values: dict[str, Any] = {}
        for name, value in given.items():
            if name not in known:
                raise unknown("option", name, known)
            if value is None:
                continue
            if known[name].several:
                several = isinstance(value, Iterable) and not isinstance(value, str)
                values[name] = tuple(map(str, value if several else [value]))
            else:
                values[name] = str(value) if known[name].kind is str else value
        options = cls(**values)
        for entry in known.values():
            value = getattr(options, entry.name)
            if entry.choices and value not in (None, *entry.choices):
                raise unknown(entry.name, value, entry.choices)
            if entry.least is not None and value is not None:
                whole_number(entry.name, value, entry.least)
        if options.average and not options.resample:
            raise InputError("average has no effect without resample. Add a step, or drop the option.")
        for one, other in ("time_column", "time_parts"), ("consecutive", "resample"):
            if getattr(options, one) and getattr(options, other):
                raise InputError(f"{one} and {other} contradict each other. Give one of the two.")
        options.is_skipped(np.zeros(0))
        return options

    def only(self, *names: str) -> Self:
        return type(self)(**{name: getattr(self, name) for name in names})

    def before_assembly(self) -> Self:
        names = [entry.name for entry in declared(self)]
        return self.only(*names[: names.index("timezone")])

    def is_skipped(self, lines: np.ndarray) -> np.ndarray:
        skipped = np.zeros(len(lines), bool)
        for text in self.skip:
            if not (found := re.fullmatch(r"(\d+)(?:-(\d*))?", text)):
                raise InputError(f"skip takes lines such as 7, 1-3 or 250-, not {text!r}.")
            last = found[1] if found[2] is None else found[2] or "inf"
            skipped |= (lines >= int(found[1])) & (lines <= float(last))
        return skipped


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
