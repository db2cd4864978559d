"""The reader's options. The library, the command line and config.yaml share these names."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Self

from funbialign.errors import InputError, unknown

LAYOUTS = ("columns", "long", "rows")


def _option(meaning: str, default: Any = None) -> Any:
    return field(default=default, metadata={"help": meaning})


@dataclass(frozen=True)
class ReadOptions:
    layout: str | None = _option("columns (a column per curve), long (curve, time, value) or rows")
    time_column: str | None = _option("the column of times, or none to number the rows")
    curve_column: str | None = _option("the column of curve names, in the long and rows layouts")
    columns: Sequence[str] = _option("the columns of values to read", ())
    channels: bool = _option("read the columns of values as channels of one curve", False)
    curves: Sequence[str] = _option("the curves to keep; for FAOSTAT, area names or codes", ())
    start: str | None = _option("the first time to keep")
    end: str | None = _option("the last time to keep")
    resample: str | None = _option("interpolate onto this step, such as 0.5, 1h or MS")
    unit: str | None = _option("what the values are, for axis labels")
    header: int | None = _option("the line of the column names, or 0 if there is none")
    delimiter: str | None = _option("the character between cells; also tab or space")
    decimal: str | None = _option("the decimal mark, . or ,")
    date_format: str | None = _option("how dates are written, such as %d/%m/%Y")
    missing: Sequence[str] = _option("further spellings of a missing value, such as -999", ())
    encoding: str | None = _option("the text encoding, such as cp1250")
    sheet: str | None = _option("the sheet of a workbook")
    variable: str | None = _option("the object in an .RData file")
    item: str | None = _option("the FAOSTAT item, by name or code")
    element: str | None = _option("the FAOSTAT element, by name or code")

    @classmethod
    def checked(cls, given: dict[str, Any]) -> Self:
        defaults = {option.name: option.default for option in fields(cls)}
        values: dict[str, Any] = {}
        for name, value in given.items():
            if name not in defaults:
                raise unknown("option", name, defaults)
            if value is None:
                continue
            if defaults[name] == ():
                several = isinstance(value, Iterable) and not isinstance(value, str)
                values[name] = tuple(map(str, value if several else [value]))
            else:
                values[name] = value if name in ("channels", "header") else str(value)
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
