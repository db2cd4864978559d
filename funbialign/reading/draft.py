"""What the stages of reading hand on to each other."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from funbialign.reading.roles import Role
from funbialign.remedies import Remedy

# A DataFrame is one curve with a channel per column.
Frames = dict[Hashable, pd.Series | pd.DataFrame]


@dataclass
class Draft:
    """Curves as they were observed, and how they were found. `other_ways` may help if their times fail."""

    frames: Frames
    layout: str = ""
    unit: str = ""
    origin: list[str] = field(default_factory=list)
    roles: dict[str, Role] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    other_ways: list[Remedy] = field(default_factory=list)
    is_on_grid: bool = False


class Grid(NamedTuple):
    """The fields of `Curves`."""

    names: tuple[Hashable, ...]
    values: tuple[np.ndarray, ...]
    times: tuple[pd.Index, ...]
    channels: tuple[str, ...]
    unit: str


class Doubt(NamedTuple):
    """A warning."""

    message: str
    remedies: list[Remedy]


class Reading(NamedTuple):
    grid: Grid
    draft: Draft
    doubts: list[Doubt]
