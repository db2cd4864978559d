"""The reader's options. The library, the command line and config.yaml share these names."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self

from funbialign.errors import InputError, unknown
from funbialign.options import declared, option

LAYOUTS = ("columns", "long", "rows")


@dataclass(frozen=True)
class ReadOptions:
    layout: str | None = option(
        "columns (a column per curve), long (curve, time, value) or rows", choices=LAYOUTS
    )
    time_column: str | None = option("the column of times, or none to number the rows")
    curve_column: str | None = option("the column of curve names, in the long and rows layouts")
    columns: Sequence[str] = option("the columns of values to read", ())
    channels: bool = option("read the columns of values as channels of one curve", False)
    curves: Sequence[str] = option("the curves to keep; for FAOSTAT, area names or codes", ())
    start: str | None = option("the first time to keep")
    end: str | None = option("the last time to keep")
    resample: str | None = option("interpolate onto this step, such as 0.5, 1h or MS")
    unit: str | None = option("what the values are, for axis labels")
    header: int | None = option("the line of the column names, or 0 if there is none", least=0)
    delimiter: str | None = option("the character between cells; also tab or space")
    decimal: str | None = option("the decimal mark, . or ,", choices=(".", ","))
    date_format: str | None = option("how dates are written, such as %d/%m/%Y")
    missing: Sequence[str] = option("further spellings of a missing value, such as -999", ())
    encoding: str | None = option("the text encoding, such as cp1250")
    sheet: str | None = option("the sheet of a workbook")
    variable: str | None = option("the object in an .RData file")
    item: str | None = option("the FAOSTAT item, by name or code")
    element: str | None = option("the FAOSTAT element, by name or code")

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
        if options.layout not in (None, *LAYOUTS):
            raise unknown("layout", options.layout, LAYOUTS)
        if options.decimal not in (None, ".", ","):
            raise InputError(f"decimal must be '.' or ',', not {options.decimal!r}.")
        return options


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
