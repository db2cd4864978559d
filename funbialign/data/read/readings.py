"""A reading is a clock, and the columns that tell curves apart. It fits if each row gets a place of its own
on an even grid."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from funbialign.data.read.cells import Table, labels_of
from funbialign.data.read.clocks import COLUMNS_SEARCHED, Clock
from funbialign.data.read.gridding import slots_of

MOST_KEYS = 3  # that are tried in every combination
MOST_LABELS = 12
CURVES_TESTED = 12
TIMES_TESTED = 20  # for repeats, before all rows are
# Dates in order may have long holes. Other times must fill this share of their grid, or they may be codes.
LEAST_FILLED = 2 / 3
FEWEST_POINTS = 3


class Reading(NamedTuple):
    """`filled` is the share of the grid that has rows, or 0 if there is no grid.

    Readings with the same `places` give the same curves. `in_order` is the share of steps that run one way.
    """

    clock: Clock
    keys: tuple[str, ...]
    filled: float
    places: int
    in_order: float
    points: float

    @property
    def fits(self) -> bool:
        is_plausible = self.filled > LEAST_FILLED or (self.clock.are_dated and self.in_order == 1)
        return self.filled > 0 and is_plausible

    def options(self) -> dict[str, Any]:
        return self.clock.options() | ({"curve_column": ", ".join(self.keys)} if self.keys else {})


class Labels:
    """The columns of a table that could tell curves apart, each as a number for every row."""

    def __init__(self, table: Table, names: Sequence[str]) -> None:
        self.table, self.names = table, names

    @cached_property
    def codes(self) -> dict[str, np.ndarray]:
        codes, rows = dict[str, np.ndarray](), len(self.table.lines)
        for name in sorted(self.names[:COLUMNS_SEARCHED], key=self.table.numbers.__contains__):
            if name not in self.table.numbers:
                words = labels_of([self.table.cells[name]])
                if (words == "").mean() >= 1 / 2:
                    continue
                own = words.factorize()[0]
            else:
                values = self.table.numbers[name].values
                some = values[:: rows // 1000 + 1]
                if np.isnan(values).any() or ((some % 1).any() and 2 * len(np.unique(some)) > len(some)):
                    continue
                own = pd.factorize(values)[0]
            if 1 <= own.max() < rows / 2 and not any(np.array_equal(own, other) for other in codes.values()):
                codes[name] = own
        return dict(list(codes.items())[:MOST_LABELS])

    def is_a_label(self, name: str) -> bool:
        """Words are, and so are numbers that come in one block each."""
        own = self.codes[name]
        return name not in self.table.numbers or np.count_nonzero(np.diff(own)) == own.max()


def readings_by(clock: Clock, labels: Labels, keys: Sequence[str] | None) -> list[Reading]:
    """With the given keys; or else with the fewest that tell the rows of one time apart."""
    if keys is not None:
        curves = labels_of(labels.table.cells[key] for key in keys).factorize()[0] if keys else None
        return [tested(clock, tuple(keys), curves)]
    whole = tested(clock, (), None)
    if whole.filled == 1 or clock.times.hasnans:
        return [whole]
    names = [name for name in labels.codes if name not in clock.columns]
    if clock.times.is_unique:  # curves may follow each other, or each have a clock of its own
        apart = [tested(clock, (name,), labels.codes[name]) for name in names if labels.is_a_label(name)]
        return [whole, *(one for one in apart if one.fits and 1 - one.filled < (1 - whole.filled) / 2)]
    times = clock.times.factorize()[0]
    found = [tested(clock, keys, _joined(labels, keys)) for keys in _telling_apart(times, labels, names)]
    return found or [whole]


def _telling_apart(times: np.ndarray, labels: Labels, names: list[str]) -> Iterator[tuple[str, ...]]:
    counts = np.bincount(times)
    is_tested = np.zeros(len(counts), bool)
    is_tested[counts.argsort(kind="stable")[-TIMES_TESTED:]] = True
    some = np.flatnonzero(is_tested[times])

    def places(keys: Sequence[str], rows: Any = slice(None)) -> int:
        ordered = np.sort(_joined(labels, keys, rows) * len(counts) + times[rows])
        return 1 + int(np.count_nonzero(np.diff(ordered)))

    def are_names(keys: Sequence[str]) -> bool:  # measurements also differ, but give far too many curves
        return all(map(labels.is_a_label, keys)) or _joined(labels, keys).max() < 3 * counts.max()

    for size in range(1, MOST_KEYS + 1):
        likely = (keys for keys in combinations(names, size) if places(keys, some) == len(some))
        if found := [keys for keys in likely if places(keys) == len(times) and are_names(keys)]:
            yield from (tuple(sorted(keys, key=labels.names.index)) for keys in found)
            return
    chosen: list[str] = []  # more are needed, or some rows are repeated as well
    for name in names:
        gain = places([*chosen, name]) / places(chosen)
        is_last = places([*chosen, name]) == len(times) and gain > 1
        if (
            (gain > 1.2 or is_last)
            and are_names([*chosen, name])
            and (labels.is_a_label(name) or len(labels.table.numbers) > 2)
        ):
            chosen.append(name)
    if chosen:
        yield tuple(sorted(chosen, key=labels.names.index))


def _joined(labels: Labels, keys: Sequence[str], rows: Any = slice(None)) -> np.ndarray:
    curves = (labels.codes[keys[0]] if keys else np.zeros(len(labels.table.lines), int))[rows]
    for key in keys[1:]:
        curves = pd.factorize(curves * len(labels.table.lines) + labels.codes[key][rows])[0]
    return curves


def tested(clock: Clock, keys: tuple[str, ...], curves: np.ndarray | None) -> Reading:
    """The one test. Of many curves, it sees some; putting all on their grids repeats it."""
    parts, points = [clock.times], float(len(clock.times))
    if curves is not None:
        sizes = np.bincount(curves)
        some = np.unique(np.linspace(0, len(sizes) - 1, CURVES_TESTED).astype(int))
        parts, points = [clock.times[curves == curve] for curve in some], np.median(sizes)
    if clock.times.hasnans:
        return Reading(clock, keys, 0, id(clock), 0, points)
    rows = spanned = forward = backward = 0.0
    marks = [] if curves is None else [curves]
    for times in parts:
        steps = np.diff(times.asi8 if times.dtype.kind in "Mm" else times.to_numpy())
        forward += np.count_nonzero(steps >= 0)
        backward += np.count_nonzero(steps <= 0)
        rows += len(times)
        slots = slots_of(times.sort_values()) if times.is_unique else None
        spanned += np.inf if slots is None else slots[-1] + 1
        if slots is None:
            marks.append(steps)
        elif not times.is_monotonic_increasing or slots[-1] >= len(slots):
            marks += [times.argsort(), slots]
    in_order = max(forward, backward) / max(rows - len(parts), 1)
    filled = rows / spanned * (curves is None or points >= min(FEWEST_POINTS, len(curves) / 2))
    return Reading(clock, keys, filled, hash(tuple(one.tobytes() for one in marks)), in_order, points)
