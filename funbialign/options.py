"""Every option, declared once. The command's flags, the config's keys and the rules follow."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from enum import Enum
from numbers import Real
from types import UnionType
from typing import Any, NamedTuple, Self, TypeAlias, get_args, get_origin

import numpy as np

from funbialign.core.errors import InputError, unknown, whole_number

OptionValue: TypeAlias = str | float | bool | Sequence[str | float] | None

FEWEST_OCCURRENCES = 2
# No shorter span has a shape to speak of.
FEWEST_POINTS = 4
# Unless told otherwise, no shorter motif is sought.
SHORTEST_MOTIF = 6
# Only the paper's method has these options.
PAPER_OPTIONS = ("length", "representative", "scale_channels")
# New values of these come on top of those given.
ADDITIVE = ("missing", "skip", "exclude", "zero")
TRANSFORMS = ("log", "asinh", "standardise", "envelope")


class Stage(Enum):
    """The first stage of a search that an option changes. The workflow reruns from there."""

    SMOOTHING = "smoothing"
    REMOVAL = "removal"
    FOREST = "forest"
    CUT = "cut"
    SHORTLIST = "shortlist"


class Option(NamedTuple):
    """One declared option. `kind` is the type of a value, and `several` says that it takes a list of them."""

    name: str
    kind: type
    several: bool
    default: Any
    meaning: str
    choices: tuple[str, ...]
    least: int | None
    stage: Stage | None


def option(
    meaning: str,
    default: Any = None,
    *,
    choices: Sequence[str] = (),
    least: int | None = None,
    stage: Stage | None = None,
) -> Any:
    """A field of an options class. Its type is the field's annotation."""
    details = {"meaning": meaning, "choices": tuple(choices), "least": least, "stage": stage}
    return field(default=default, metadata=details)


def declared(options_class: Any) -> list[Option]:
    options = []
    for entry in fields(options_class):
        kind: Any = get_args(entry.type)[0] if isinstance(entry.type, UnionType) else entry.type
        several = get_origin(kind) is Sequence
        kind = get_args(kind)[0] if several else kind
        options.append(Option(entry.name, kind, several, entry.default, **entry.metadata))
    return options


class Options:
    """A dataclass whose fields are declared with `option`."""

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> Self:
        """From values by name. None stands for the default, and one value for a list of one."""
        known = {entry.name: entry for entry in declared(cls)}
        values = {}
        for name, value in given.items():
            if name not in known:
                raise unknown("option", name, known)
            if value is not None:
                values[name] = _checked(known[name], value)
        return cls(**values)


@dataclass(frozen=True)
class ReadOptions(Options):
    """The reader's options, in the order of the stages that they overrule."""

    sheet: str | None = option("the sheet of a workbook")
    variable: str | None = option("the variable of a file that holds several, or the file in a zip archive")
    encoding: str | None = option("the text encoding, such as cp1250")
    delimiter: str | None = option("the character between cells; also tab or space")
    skip: Sequence[str] = option("lines to leave out, such as 1-3 7 250-", ())
    header: str | None = option("the line of the column names; or their lines, such as 3-4; or 0 for none")
    decimal: str | None = option("the decimal mark, . or ,", choices=(".", ","))
    missing: Sequence[str] = option("further spellings of a missing value, such as -999", ())
    zero: Sequence[str] = option("spellings of zero, such as a dash", ())

    layout: str | None = option(
        "whether the table has a column per curve, a row per value, a row per curve, or rows that continue "
        "each other",
        choices=("columns", "long", "rows", "wrapped"),
    )
    time_column: str | None = option("the column of times, or none to number the rows")
    time_parts: Sequence[str] = option(
        "the columns that together give the time, such as year, month and day", ()
    )
    date_format: str | None = option("how dates are written, such as %d/%m/%Y")
    curve_column: str | None = option("the column of curve names, or several joined by commas")
    columns: Sequence[str] = option("the columns of values to read; A..Z stands for all from A to Z", ())
    channels: bool = option("read the columns of values as channels of one curve", False)
    curves: Sequence[str] = option(
        "the curves to keep; for FAOSTAT, area names or codes, or countries or regions", ()
    )
    exclude: Sequence[str] = option("the curves to leave out", ())
    where: str | None = option("keep only the rows with this in a column, such as Type=Reading")
    item: str | None = option("the FAOSTAT item, by name or code")
    element: str | None = option("the FAOSTAT element, by name or code")

    sampling_rate: float | None = option("the points per second, for data without times")
    timezone: str | None = option("the zone of the times, such as Europe/Rome")
    start: str | None = option("the first time to keep")
    end: str | None = option("the last time to keep")
    repeats: str | None = option(
        "what to do with rows of the same time", choices=("mean", "first", "last", "spread")
    )
    consecutive: bool = option("let the values follow each other without gaps, and keep their times", False)
    resample: str | None = option("interpolate onto this step, such as 0.5, 1h or MS")
    average: bool = option("resample by the mean over each step", False)
    bridge: int | None = option("interpolate across gaps of up to this many points", least=0)
    unit: str | None = option("what the values are, for axis labels")

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> Self:
        options = super().checked(given)
        if options.average and not options.resample:
            raise InputError("average has no effect without resample. Add a step, or drop the option.")
        for one, other in ("time_column", "time_parts"), ("consecutive", "resample"):
            if getattr(options, one) and getattr(options, other):
                raise InputError(f"{one} and {other} contradict each other. Give one of the two.")
        if options.header and not re.fullmatch(r"\d+(-\d+)?", options.header):
            raise InputError(f"header takes a line such as 3, or lines such as 3-4, not {options.header!r}.")
        if options.sampling_rate is not None and not 0 < options.sampling_rate < np.inf:
            raise InputError(f"sampling_rate must be a positive number, not {options.sampling_rate!r}.")
        options.is_skipped(np.zeros(0))
        return options

    def only(self, *names: str) -> Self:
        return type(self)(**{name: getattr(self, name) for name in names})

    def is_skipped(self, lines: np.ndarray) -> np.ndarray:
        skipped = np.zeros(len(lines), bool)
        for text in self.skip:
            if not (found := re.fullmatch(r"(\d+)(?:-(\d*))?", text)):
                raise InputError(f"skip takes lines such as 7, 1-3 or 250-, not {text!r}.")
            last = found[1] if found[2] is None else found[2] or "inf"
            skipped |= (lines >= int(found[1])) & (lines <= float(last))
        return skipped


@dataclass(frozen=True)
class SearchOptions(Options):
    length: Sequence[int] = option(
        "the number of points in a motif of the paper's method; you may give several", (), least=2
    )
    min_occurrences: Sequence[int] = option(
        "the fewest occurrences that a motif must have; with a length, you may give several",
        (FEWEST_OCCURRENCES,),
        least=2,
        stage=Stage.CUT,
    )
    smooth: str | None = option(
        "smooth the curves first: local_linear, binned or spline", stage=Stage.SMOOTHING
    )
    bandwidth: float | None = option(
        "how widely local_linear and binned smooth, in points (default 1.5)", stage=Stage.SMOOTHING
    )
    penalty: float | None = option(
        "how strongly spline smooths (default: chosen by cross-validation)", stage=Stage.SMOOTHING
    )
    ignore_amplitude: bool = option("match shapes whatever their amplitude", False, stage=Stage.FOREST)
    scale_channels: bool = option(
        "give all channels the same variance in the paper's method", False, stage=Stage.FOREST
    )
    representative: str = option(
        "which of several nested candidates the paper's method keeps",
        "lowest",
        choices=("lowest", "elbow"),
        stage=Stage.CUT,
    )
    shortlist_size: int = option("the most motifs to list", 10, least=1, stage=Stage.SHORTLIST)
    surrogates: int = option(
        "compute p-values for the motifs from this many random curves, such as 99",
        0,
        least=0,
        stage=Stage.SHORTLIST,
    )
    seed: int = option("the seed of those random curves", 0, least=0, stage=Stage.SHORTLIST)
    length_range: Sequence[int] = option(
        "two numbers: the shortest and the longest motif to search for, in points",
        (),
        least=FEWEST_POINTS,
        stage=Stage.SHORTLIST,
    )
    remove: Sequence[str] = option(
        "subtract the trend, the season or both before the search",
        (),
        choices=("trend", "season"),
        stage=Stage.REMOVAL,
    )
    period: float | None = option(
        "the length of the season, in points (default: found from the times)", stage=Stage.REMOVAL
    )
    transform: str | None = option(
        "transform the values before anything else is done to them", choices=TRANSFORMS, stage=Stage.REMOVAL
    )

    def at(self, *stages: Stage) -> dict[str, Any]:
        """The options of some stages, by name."""
        return {entry.name: getattr(self, entry.name) for entry in declared(self) if entry.stage in stages}


def in_words(*chosen: Any) -> dict[str, str]:
    """The options that are set, of some options classes, for a report."""
    values = {entry.name: getattr(options, entry.name) for options in chosen for entry in declared(options)}
    return {
        name: ", ".join(map(str, value)) if isinstance(value, tuple) else str(value)
        for name, value in values.items()
        if value is not None and value is not False and value != ()
    }


def checked_range(lengths: Any) -> tuple[int, int]:
    """The shortest and the longest length. One length stands for both."""
    bounds = [whole_number("length_range", one, FEWEST_POINTS) for one in np.ravel(np.array(lengths, object))]
    if len(bounds) not in (1, 2) or bounds[0] > bounds[-1]:
        raise InputError(
            f"length_range must be the shortest and the longest, such as 20 and 200, not {lengths!r}."
        )
    return bounds[0], bounds[-1]


def _checked(entry: Option, value: Any) -> Any:
    if entry.several:
        values = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
        return tuple(dict.fromkeys(_checked(entry._replace(several=False), one) for one in values))
    if entry.kind is str:
        value = str(value)
    if entry.choices and value not in entry.choices:
        raise unknown(entry.name, value, entry.choices)
    if entry.least is not None:
        return whole_number(entry.name, value, entry.least)
    if entry.kind is bool and not isinstance(value, bool | np.bool_ | int):
        raise InputError(f"{entry.name} must be true or false, not {value!r}.")
    if entry.kind is float and not isinstance(value, Real):
        raise InputError(f"{entry.name} must be a number, not {value!r}.")
    return value
