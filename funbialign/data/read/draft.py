"""What the stages of reading hand on to each other."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from funbialign.core.curves import Curves
from funbialign.core.remedies import Doubt, Remedy
from funbialign.data.read.account import Kind, Loss
from funbialign.data.read.recipe import Recipe
from funbialign.data.read.roles import Role

# A DataFrame is one curve with a channel per column.
Frames = dict[Hashable, pd.Series | pd.DataFrame]
MOST_NOTES = 8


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
    units: dict[str, str] = field(default_factory=dict)
    account: list[Loss] = field(default_factory=list)
    recipe: Recipe = field(default_factory=dict)
    doubts: list[Doubt] = field(default_factory=list)


class Reading(NamedTuple):
    curves: Curves
    draft: Draft
    doubts: list[Doubt]
    account: list[Loss]
    recipe: Recipe

    def remarks(self) -> list[str]:
        """What was assumed, and then all that was lost or invented."""
        notes = self.draft.notes
        more = [f"{len(notes) - MOST_NOTES} more notes, which funbialign inspect lists"]
        return [*notes[:MOST_NOTES], *more * (len(notes) > MOST_NOTES), *(loss.text for loss in self.account)]

    def record(self) -> dict[str, Any]:
        """For the page and the provenance."""
        return {
            "layout": self.draft.layout,
            "recipe": self.recipe,
            "account": [loss.text for loss in self.account],
        }

    def is_surprising(self) -> bool:
        return bool(self.draft.notes) or any(loss.kind is not Kind.NOT_CHOSEN for loss in self.account)
