"""What the stages of reading hand on to each other."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from funbialign.core.curves import Curves
from funbialign.core.remedies import Remedy
from funbialign.data.read.roles import Role

# A DataFrame is one curve with a channel per column.
Frames = dict[Hashable, pd.Series | pd.DataFrame]


@dataclass
class Draft:
    """Curves as they were observed, and how they were found. `other_ways` may help if they turn out wrong.

    `lines` has the line of each row in a file. Frames that are `is_on_grid` are even, and need no copy.
    """

    frames: Frames
    layout: str = ""
    unit: str = ""
    origin: list[str] = field(default_factory=list)
    roles: dict[str, Role] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    other_ways: list[Remedy] = field(default_factory=list)
    is_on_grid: bool = False
    lines: Sequence[int] = ()
    is_sample: bool = False


class Doubt(NamedTuple):
    """A warning."""

    message: str
    remedies: list[Remedy]


class Reading(NamedTuple):
    curves: Curves
    draft: Draft
    doubts: list[Doubt]
