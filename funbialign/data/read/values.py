"""The columns of values: which they are, what is left out beside them, and cells that are no numbers."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError, listing
from funbialign.core.remedies import Doubt, Remedy, trying
from funbialign.core.times import elapsed
from funbialign.data.read.calendars import is_part_of
from funbialign.data.read.cells import Table, as_text, is_value, labels_of, line_runs, numbers_in
from funbialign.data.read.clocks import are_compact
from funbialign.data.read.names import pick_all
from funbialign.options import ReadOptions

MOST_LISTED = 6
COLUMNS_JUDGED = 200
FEWEST_TELLING_ROWS = 8
# A column repeats the time if it keeps within this share of a step from a straight line in it.
LINE_SLACK = 0.2
USUAL_SHARE = 0.8  # of the rows are of one kind, if the others are events among them
REPEATS = "it repeats the time"
DASHES = ["-", "–", "—"]


def value_columns(
    table: Table, used: Sequence[str], times: pd.Index | None, curves: np.ndarray | None, options: ReadOptions
) -> list[str]:
    """Those that were chosen; or else all numbers that neither repeat the time nor stay the same."""
    chosen, reasons = pick_all("column", options.columns, table.cells), defaultdict(list)
    taken = {*used, *chosen}
    for place, name in enumerate(name for name in table.cells if name not in taken):
        if name not in table.numbers:
            reason = "text"
        elif chosen:
            reason = "not chosen"
        elif place >= COLUMNS_JUDGED or len(table.numbers[name].odd) or table.is_one_curve:
            reason = ""
        else:
            reason = why_left_out(table, name, times, curves)
        # A dead sensor must stay, or one file's channels would differ from the others'.
        is_needed = reason == "constant" and options.channels and curves is None
        reasons["" if is_needed else reason].append(name)
    chosen = chosen or reasons.pop("", []) or reasons.pop("constant", []) or reasons.pop(REPEATS, [])
    if not chosen:
        raise InputError("it has no column of values beside the times. Check the file.")
    if times is not None and not options.columns:
        _ask_about_second_clocks(table, chosen)
    for reason, names in reasons.items():
        leave_out(table, names, reason)
    return chosen


def _ask_about_second_clocks(table: Table, names: list[str]) -> None:
    for place, name in enumerate(names[1:COLUMNS_JUDGED], 1):
        numbers = table.numbers[name].values
        seen = numbers[~np.isnan(numbers)] if np.isnan(numbers[-1]) else numbers[:0]
        if len(seen) > FEWEST_TELLING_ROWS and np.ptp(seen) and _is_line(seen, np.arange(len(seen))):
            raise InputError(
                f"{name!r} steps evenly and ends early, so it may be the time of the columns after it. "
                "Choose the columns.",
                [trying(columns=names[:place]), trying(columns=names)],
            )


def leave_out(table: Table, names: Sequence[str], reason: str) -> None:
    if names and reason in ("text", "empty"):
        table.account.notes.append(f"{listing(names)} left out ({reason})")
    elif names:
        table.account.lose(f"{listing(names)} left out ({reason})", reason == "not chosen")


def why_left_out(table: Table, name: str, times: pd.Index | None, curves: np.ndarray | None) -> str:
    numbers = table.numbers[name].values
    if np.isnan(numbers[0]) and np.isnan(numbers).all():
        return "empty"
    steps = np.diff(numbers[:1000])
    if name == "column 1" and table.has_header and numbers[0] in (0, 1) and (np.diff(numbers) == 1).all():
        return "a counter"
    if len(numbers) < FEWEST_TELLING_ROWS:
        return ""
    if (
        curves is not None
        and _is_constant_within(numbers[:1000], curves[:1000])
        and _is_constant_within(numbers, curves)
    ):
        return "constant"
    if not np.nansum(np.abs(steps)) and np.nanmin(numbers) == np.nanmax(numbers):
        return "constant"
    if np.mean(steps == 1) > 0.8 and np.ptp(numbers) >= FEWEST_TELLING_ROWS - 1:  # it may start again
        offsets = (numbers - rows for rows in (np.arange(len(numbers)), table.lines))
        if any(not np.ptp(own % (np.ptp(numbers) + 1)) for own in offsets):
            return "a counter"
    if times is None or np.isnan(numbers).any() or np.ptp(numbers) == 0:
        return ""
    parts = slice(20), slice(None)  # the first rows settle it for most columns
    is_part = isinstance(times, pd.DatetimeIndex) and all(
        is_part_of(numbers[one], times[one]) for one in parts
    )
    is_line = all(_is_line(numbers[one], elapsed(times[one])) for one in parts)
    return REPEATS if is_part or is_line or are_compact(table, name) else ""


def _is_constant_within(numbers: np.ndarray, curves: np.ndarray) -> bool:
    return pd.Series(numbers).groupby(curves).nunique().max() <= 1


def _is_line(numbers: np.ndarray, clock: np.ndarray) -> bool:
    """In the time itself or, as months differ in length, in its rank."""
    for scale in clock, np.unique(clock, return_inverse=True)[1]:
        first, last = scale.argmin(), scale.argmax()
        rise = numbers[last] - numbers[first]
        line = numbers[first] + rise * (scale - scale[first]) / (np.ptp(scale) or 1)
        if np.abs(numbers - line).max() <= LINE_SLACK * abs(rise) / len(np.unique(scale)):
            return True
    return False


def values_in(table: Table, names: Sequence[str], options: ReadOptions) -> np.ndarray:
    """As (rows, columns). A cell that is neither a number nor missing is a question."""
    if any(table.cells[name].dtype.kind in "Mm" for name in names):
        raise InputError("it has times where values should be. Times belong in the index, or beside values.")
    decimal = table.account.recipe.get("decimal", ".")
    read = {
        name: table.numbers.get(name) or numbers_in(table.cells[name], decimal, options) for name in names
    }
    if odd := {name: np.asarray(one.odd) for name, one in read.items() if len(one.odd)}:
        raise _not_numbers(table, odd, [name for name in names if name not in odd])
    if marks := sorted({mark for one in read.values() for mark in one.marks}):
        table.account.notes.append(f"the marks {listing(marks)} after numbers dropped")
    values = np.array([one.values for one in read.values()]).T
    table.account.doubts += _dashes(table, names, values, options)
    return without_codes(values, options)


def without_codes(values: np.ndarray, options: ReadOptions) -> np.ndarray:
    if not options.missing:
        return values
    codes = pd.to_numeric([code.replace(",", ".") for code in options.missing], errors="coerce")
    return np.where(np.isin(values, codes), np.nan, values)


def _dashes(table: Table, names: Sequence[str], values: np.ndarray, options: ReadOptions) -> list[Doubt]:
    """Statistics offices write zero as a dash. That is likely where zero is near, but never written."""
    for name, column in zip(names[:COLUMNS_JUDGED], values.T, strict=False):
        seen = np.abs(column[np.isfinite(column)])
        if (
            0 < len(seen) < len(column)
            and table.cells[name].dtype.kind == "O"
            and 0 < seen.min() <= np.median(seen) / 2
        ):
            dashes = [
                one for one in DASHES if one not in options.missing and (table.cells[name] == one).any()
            ]
            if dashes and not options.zero:
                message = f"cells of {listing(dashes)} are read as gaps, but may stand for zero."
                return [Doubt(message, [trying("as zeros", zero=dashes), trying("as gaps", missing=dashes)])]
    return []


def _not_numbers(table: Table, odd: dict[str, np.ndarray], sound: list[str]) -> InputError:
    name = min(odd, key=lambda name: odd[name][0])
    spellings = list(
        dict.fromkeys(cell for name, rows in odd.items() for cell in as_text(table.cells[name].iloc[rows]))
    )
    ways = [trying("those cells as gaps", missing=spellings)] * (len(spellings) <= MOST_LISTED)
    without = leaving_out_rows(table, np.unique(np.concatenate(list(odd.values()))))
    ways = without + ways if len(odd) > 1 and not sound else ways + without
    others = [trying(columns=sound)] * (0 < len(sound) <= 4 * MOST_LISTED)
    is_sparse = (as_text(table.cells[name]) == "").mean() > 1 / 2  # as settings beside the values are
    return InputError(
        f"line {table.lines[odd[name][0]]}, column {name!r}: {table.cells[name].iloc[odd[name][0]]!r} is not "
        "a number. Correct it, declare it missing, or leave out its line or its column.",
        others + ways if is_sparse else ways + others,
    )


def leaving_out_rows(table: Table, rows: np.ndarray) -> list[Remedy]:
    """By their kind, if some words tell it; by their lines; or with all that follows or precedes them."""
    ways, lines = kinds_of_row(table, rows), table.lines[rows]
    if table.is_in_memory:
        return ways
    if rows[-1] < min(len(table.lines) / 4, 200):
        ways += [trying("with the names on that line", header=int(lines[-1]))] * _is_a_heading(
            table, rows[-1]
        )
        ways += [trying("without the lines up to there", skip=[f"{table.lines[0]}-{lines[-1]}"])] * (
            len(rows) > 2
        )
    just_those = [trying("without those lines", skip=line_runs(lines))] * (
        len(line_runs(lines)) <= MOST_LISTED
    )
    is_inside = len(table.lines) / 4 < rows[0] < len(table.lines) - 1
    onward = [trying("without the lines from there on", skip=[f"{lines[0]}-"])] * bool(is_inside)
    ways += onward + just_those if _is_a_heading(table, rows[0]) else just_those + onward
    return ways


def _is_a_heading(table: Table, row: int) -> bool:
    return not any(is_value(str(cells.iloc[row])) for cells in table.cells.values())


def kinds_of_row(table: Table, unwanted: Sequence[int] | np.ndarray = ()) -> list[Remedy]:
    """Ways to keep the commonest kind of row, where that is most rows and none of the unwanted."""
    ways = []
    for name in [name for name in table.cells if name not in table.numbers][:COLUMNS_JUDGED]:
        kinds = labels_of([table.cells[name]])
        usual, count = next(iter(kinds.value_counts().items()))
        if (
            usual
            and USUAL_SHARE * len(kinds) < count < len(kinds)
            and not (kinds.iloc[list(unwanted)] == usual).any()
        ):
            ways.append(trying(where=f"{name}={usual}"))
    return ways
