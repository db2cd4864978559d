"""What a reading loses or invents. It is always said, and it decides which advice comes first."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
import pandas as pd

from funbialign.core.errors import counted, listing
from funbialign.core.remedies import Remedy, trying
from funbialign.core.times import elapsed, is_axis, step_label

# A reading that changes this share of the data is not advised.
MUCH = 0.25
# An interval of so many usual steps has a hole. Closing one of the second number changes everything.
HOLE, LONG_HOLE = 1.5, 50


class Kind(Enum):
    """Some numbers were not asked for, or were dropped by the reader; or what remains was changed."""

    NOT_CHOSEN = auto()
    DROPPED = auto()
    CHANGED = auto()


class Loss(NamedTuple):
    """`share` is how much of the data a change makes untrue. The `remedies` may avoid it."""

    kind: Kind
    text: str
    share: float = 0
    remedies: Sequence[Remedy] = ()


class Tally(NamedTuple):
    """What happened to one curve on its way to the grid."""

    outside: int = 0
    infinite: int = 0
    merged: int = 0
    spread: int = 0
    resampled: int = 0
    observed: int = 0
    invented: int = 0
    closed: pd.Index | None = None


def distortion(account: Iterable[Loss]) -> float:
    return sum(loss.share for loss in account)


def times_lost(where: str) -> Loss:
    return Loss(Kind.CHANGED, f"the times in {where} lost", 2 * MUCH)


def account_of_gridding(tallies: dict[Hashable, Tally]) -> Iterator[Loss]:
    totals = np.sum([one[:-1] for one in tallies.values()], axis=0)
    outside, infinite, merged, spread, resampled, _, invented = totals
    if outside:
        yield Loss(Kind.NOT_CHOSEN, f"{counted(outside, 'value')} outside the period left out")
    if infinite:
        yield Loss(Kind.DROPPED, f"{counted(infinite, 'infinite value')} read as missing")
    if merged:
        yield Loss(Kind.CHANGED, f"{counted(merged, 'value')} merged with others of the same time")
    if spread:
        yield Loss(Kind.CHANGED, f"{counted(spread, 'repeated time')} spread out")
    if resampled:
        yield Loss(Kind.CHANGED, f"{counted(resampled, 'value')} resampled")
    if invented:
        shares = {name: one.invented / max(one.invented + one.observed, 1) for name, one in tallies.items()}
        worst = [name for name, share in shares.items() if share >= MUCH]
        is_some = 0 < len(worst) < len(shares)
        text = f"{counted(invented, 'point')} invented by interpolation"
        text += (
            f", which is {max(shares.values()):.0%} of {listing([max(worst, key=shares.__getitem__)])}"
            if worst
            else ""
        )
        ways = [trying("without what is mostly invented", exclude=list(map(str, worst)))] * is_some
        yield Loss(Kind.CHANGED, text, max(shares.values()), ways)
    yield from _closed_holes([one.closed for one in tallies.values() if one.closed is not None])


def _closed_holes(axes: list[pd.Index]) -> Iterator[Loss]:
    axes = [times for times in axes if is_axis(times) and len(times) > 2]
    steps = [np.diff(elapsed(times)) for times in axes]
    ratios = [own / np.median(own) for own in steps]
    if not ratios:
        return
    every, worst = np.concatenate(ratios), int(np.argmax([own.max() for own in ratios]))
    unevenness = float(np.median(np.abs(every - 1)) + np.mean(every >= HOLE) / 4)
    if holes := int((every >= HOLE).sum()):
        longest = step_label(axes[worst][ratios[worst].argmax() :][:2])
        text = f"{counted(holes, 'hole')} in time closed, the longest of {longest}"
        yield Loss(Kind.CHANGED, text, min(max(every.max() / LONG_HOLE, unevenness), 1))
    elif np.ptp(every) > 1 - 1 / HOLE:
        yield Loss(Kind.CHANGED, "uneven steps taken as even", unevenness)
