"""What the stages of reading hand on to each other."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import pandas as pd

from funbialign.core.curves import Curves
from funbialign.core.remedies import Doubt, Remedy

# A DataFrame is one curve with a channel per column.
Frames = dict[Hashable, pd.Series | pd.DataFrame]
MOST_NOTES = 8


@dataclass
class Account:
    """Where the data were found, what was assumed, what was lost or invented, and the options that say so.

    `losses` says of each whether the user chose it.
    """

    origin: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    losses: dict[str, bool] = field(default_factory=dict)
    recipe: dict[str, Any] = field(default_factory=dict)
    doubts: list[Doubt] = field(default_factory=list)

    def lose(self, text: str, is_chosen: bool = False) -> None:
        self.losses[text] = is_chosen

    def copy(self) -> Self:
        return type(self)(*(part.copy() for part in vars(self).values()))


@dataclass
class Draft:
    """Curves as they were observed. Frames that are `is_on_grid` are even, and need no copy.

    If they fit no grid, the question also offers the `other_ways`.
    """

    frames: Frames
    layout: str = ""
    unit: str = ""
    account: Account = field(default_factory=Account)
    is_on_grid: bool = False
    units: dict[str, str] = field(default_factory=dict)
    other_ways: list[Remedy] = field(default_factory=list)


class Reading(NamedTuple):
    curves: Curves
    layout: str
    account: Account

    def remarks(self) -> list[str]:
        """What was assumed, and then all that was lost or invented."""
        notes = self.account.notes
        if len(notes) > MOST_NOTES:
            notes = [
                *notes[:MOST_NOTES],
                f"{len(notes) - MOST_NOTES} more notes, which funbialign inspect lists",
            ]
        return [*notes, *self.account.losses]

    def record(self) -> dict[str, Any]:
        """For the page and the provenance."""
        return {"layout": self.layout, "recipe": self.account.recipe, "account": list(self.account.losses)}

    def is_surprising(self) -> bool:
        return bool(self.account.notes) or not all(self.account.losses.values())
