"""The options of a search, declared once. The command's flags, the config's keys and the rules follow."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from enum import Enum
from numbers import Real
from types import UnionType
from typing import Any, NamedTuple, Self, get_args, get_origin

import numpy as np

from funbialign.errors import InputError, unknown, whole_number

FEWEST_OCCURRENCES = 2
# No shorter span has a shape to speak of.
FEWEST_POINTS = 4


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


@dataclass(frozen=True)
class SearchOptions:
    length: Sequence[int] = option("points in a motif, for the paper's method; one or more", (), least=2)
    min_occurrences: Sequence[int] = option(
        "fewest occurrences; with a length, one or more", (FEWEST_OCCURRENCES,), least=2, stage=Stage.CUT
    )
    smooth: str | None = option(
        "smooth the curves first: local_linear, binned or spline", stage=Stage.SMOOTHING
    )
    bandwidth: float | None = option(
        "of local_linear and binned, in steps (default 1.5)", stage=Stage.SMOOTHING
    )
    penalty: float | None = option("of spline (default: chosen by GCV)", stage=Stage.SMOOTHING)
    ignore_amplitude: bool = option("match shapes whatever their size", False, stage=Stage.FOREST)
    scale_channels: bool = option("give all channels the same variance", False, stage=Stage.FOREST)
    representative: str = option(
        "of a family of nodes", "lowest", choices=("lowest", "elbow"), stage=Stage.CUT
    )
    shortlist_size: int = option("most motifs in the shortlist", 10, least=1, stage=Stage.SHORTLIST)
    surrogates: int = option(
        "compute p-values from so many surrogates, such as 99", 0, least=0, stage=Stage.SHORTLIST
    )
    seed: int = option("of the surrogates", 0, least=0, stage=Stage.SHORTLIST)
    lengths: Sequence[int] = option(
        "the shortest and the longest motif, in points", (), least=FEWEST_POINTS, stage=Stage.SHORTLIST
    )
    remove: Sequence[str] = option(
        "subtract these first", (), choices=("trend", "season"), stage=Stage.REMOVAL
    )
    period: float | None = option("of the season, in points (default: from the times)", stage=Stage.REMOVAL)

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


def length_range(lengths: Any) -> tuple[int, int]:
    """The shortest and the longest length. One length stands for both."""
    bounds = [whole_number("lengths", one, FEWEST_POINTS) for one in np.ravel(np.array(lengths, object))]
    if len(bounds) not in (1, 2) or bounds[0] > bounds[-1]:
        raise InputError(
            f"lengths must be the shortest and the longest, such as 20 and 200, not {lengths!r}."
        )
    return bounds[0], bounds[-1]


def _checked(entry: Option, value: Any) -> Any:
    if entry.several:
        values = value if isinstance(value, list | tuple) else [value]
        return tuple(dict.fromkeys(_checked(entry._replace(several=False), one) for one in values))
    if entry.choices and value not in entry.choices:
        raise unknown(entry.name, value, entry.choices)
    if entry.least is not None:
        return whole_number(entry.name, value, entry.least)
    if entry.kind is float and not isinstance(value, Real):
        raise InputError(f"{entry.name} must be a number, not {value!r}.")
    return value
