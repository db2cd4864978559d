"""Named experiments: settings laid over `simulation`, of which any may be a list."""

import hashlib
import json
import re
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any, Self

from funbialign import InputError
from funbialign.options import SearchOptions
from study.settings.grid import MIXED, label
from study.settings.layers import Settings, overlaid
from study.settings.searches import search_options

# The settings that only experiments have. A search length of None is the motif's.
DEFAULTS = {
    "search_length": None,
    "point_noise": 0,
    "stretch": 0,
    "scale": 0,
    "background": "spline",
    "method": "fmsr",
}
PAIRS = ("beta", "bounds", "length_range")
# The options of the search that an experiment may set: those that shape a forest, and the others.
FOREST_OPTIONS = ("smoothing", "remove", "period", "ignore_amplitude", "scale_channels")
SEARCH_OPTIONS = (*FOREST_OPTIONS, "representative", "shortlist_size", "length_range")
# These methods start from the paper's forests, which they share.
ON_FORESTS = ("fmsr", "rank_sum", "shortlist")


@dataclass(frozen=True)
class Experiment:
    """`axes` has the values of every setting; those of the spline stand beside the others."""

    axes: dict[str, list[Any]]
    shared: Settings
    protocols: Settings

    @classmethod
    def of(cls, entry: Settings, settings: Settings) -> Self:
        given = overlaid(DEFAULTS | settings["simulation"], entry)
        del given["showcase"]
        mixed = given.pop("mixed_noise")
        if "mixed_noise" not in entry and entry.keys() & {"noise", "motifs_per_set"}:
            mixed = []
        shared = {"motif_sets": given.pop("motif_sets")}  # one job covers them all
        given |= given.pop("spline")
        axes = {key: _values(value, key in PAIRS) for key, value in given.items()}
        axes["noise"] = [*map(label, axes["noise"]), *([MIXED] if mixed else [])]
        protocols = {name: settings.get(name) or {} for name in ("probkma", "scrimp")}
        return cls(axes, shared | {"mixed_noise": mixed}, protocols)

    @property
    def varied(self) -> list[str]:
        return [key for key, values in self.axes.items() if len(values) > 1]

    @property
    def points(self) -> list[Settings]:
        """One value of each setting, in every combination."""
        return [dict(zip(self.axes, values, strict=True)) for values in product(*self.axes.values())]

    def cell(self, point: Settings) -> Settings:
        """All that the scores at a point depend on, and no more."""
        cell = point | {"motif_sets": self.shared["motif_sets"]}
        cell["sigma"] = self.shared["mixed_noise"] if point["noise"] == MIXED else float(point["noise"])
        is_told = point["search_length"] and point["method"] != "find_motifs"
        cell["search_length"] = point["search_length"] if is_told else point["motif_length"]
        if point["method"].endswith(".py"):
            return cell | {"protocol": {"file": str(Path(point["method"]).expanduser())}}
        return cell | {"protocol": self.protocols.get(point["method"], {})}

    @cached_property
    def cells(self) -> dict[str, Settings]:
        return {cell_name(cell): cell for cell in map(self.cell, self.points)}


def forest_settings(cell: Settings) -> Settings:
    """All that the forests of a cell depend on. Empty if its method needs none."""
    later = {"method", "protocol", "min_occurrences", *SEARCH_OPTIONS} - set(FOREST_OPTIONS)
    return {key: value for key, value in cell.items() if key not in later and cell["method"] in ON_FORESTS}


def options_of(cell: Settings) -> SearchOptions:
    return search_options({key: cell[key] for key in SEARCH_OPTIONS if key in cell})


def cell_name(cell: Settings) -> str:
    """It does not change when other values join the experiment."""
    return hashlib.sha256(json.dumps(cell, sort_keys=True).encode()).hexdigest()[:12]


def check_name(name: str) -> None:
    if not re.fullmatch(r"\w[\w.-]*", name):
        raise InputError("this name becomes a folder. Use only letters, digits, '_', '-' and '.'.")


def _values(value: Any, is_pair: bool) -> list[Any]:
    is_list = isinstance(value, list) and (not is_pair or isinstance(value[0], list))
    return value if is_list else [value]
