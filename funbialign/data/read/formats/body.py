"""Finding the rows of data among a sheet's rows: below any titles and names, and above any notes."""

from collections import Counter
from itertools import zip_longest

from funbialign.core.errors import InputError
from funbialign.data.read.cells import is_missing, is_value

# The line in the file, and its cells without surrounding spaces.
Row = tuple[int, list[str]]
LONGEST_PREAMBLE = 2000
LONGEST_TITLE = 10
LONGEST_SMALL_TABLE = 200
SAMPLE_ROWS = 100


class Body:
    """What the rows of data look like, judged from all but the first quarter of the file."""

    def __init__(self, rows: list[Row]) -> None:
        lower_rows = rows[-max(1, len(rows) * 3 // 4) :]
        sample = [cells for _, cells in lower_rows[:: max(1, len(rows) // SAMPLE_ROWS)]]
        # Long titles or notes may outnumber the data.
        sample = [cells for cells in sample if any(map(is_value, cells))] or sample
        self.valued = [
            place
            for place, column in enumerate(zip_longest(*sample, fillvalue=""))
            if sum(map(is_value, column)) > sum(not is_missing(cell) for cell in column) / 2
        ]
        if not self.valued:
            raise InputError("it has no column of numbers. Check the file, and its delimiter.")
        self.width, count = Counter(map(len, sample)).most_common(1)[0]
        self.is_ragged = count < len(sample) / 2
        self.leading = self.valued[0]
        # Times are never missing, so a blank above them belongs to a header.
        self.may_be_blank = len(self.valued) == 1 or not all(
            len(cells) > self.leading and cells[self.leading] for cells in sample
        )
        self.typical = next(cells for cells in sample if len(cells) == self.width)

    def first(self, rows: list[Row]) -> int:
        first = next((i for i, (_, cells) in enumerate(rows[:LONGEST_PREAMBLE]) if self.fits(cells)), None)
        if first is None:
            raise InputError("no row of data was found near its top. Say on which line the names are.")
        # Settings or a small table may stand above the main table, which begins with a row of other names.
        above = [cells for _, cells in rows[:first]]
        for later in reversed(range(first + 1, min(first + LONGEST_SMALL_TABLE, len(rows) // 4))):
            if (
                self._are_names(rows[later][1])
                and rows[later][1] not in above
                and self.fits(rows[later + 1][1])
            ):
                return later + 1
        # A title may begin with a number. Then it stands alone in its row, and the names come further down.
        for later in range(first + 1, min(first + LONGEST_TITLE, len(rows) - 1)):
            before = rows[later - 1][1]
            if self.width == 1 or (self.fits(before) and sum(map(bool, before)) > 1):
                break
            if not self.fits(rows[later][1]) and self.fits(rows[later + 1][1]):
                return later + 1
        return first

    def is_sparse(self, cells: list[str]) -> bool:
        return sum(map(bool, self._values(cells))) < len(self.valued) / 4

    def stop(self, rows: list[Row]) -> int:
        stop = len(rows)
        while stop > 1 and self.width > 1 and self._is_note(rows[stop - 1][1]):
            stop -= 1
        return stop

    def fits(self, cells: list[str]) -> bool:
        if len(cells) <= self.leading or (len(cells) == 1 and self.width > 1):
            return False
        if self._is_setting(cells):
            return False
        if any(cells[: self.leading]) and sum(map(bool, cells)) <= 2 < len(self.valued) + self.leading - 1:
            return False  # a line of settings, such as "Rate,100"
        has_words = any(not is_value(cell) and not is_missing(cell) for cell in self._values(cells))
        if len(cells) != self.width and not self.is_ragged and self._is_unlike(cells, has_words):
            return False
        leading = cells[self.leading]
        return is_value(leading) or (
            is_missing(leading) and (self.may_be_blank or self.leading > 0) and not has_words
        )

    def is_damaged_row(self, cells: list[str]) -> bool:
        if self.width == 1:
            return any(is_value(word) and "." in word for word in cells[0].split())
        values = self._values(cells)
        if not self.may_be_blank and len(set(values)) == 2 and not values[0]:
            return False  # no time, and one setting for all columns, such as their number of points
        return len(cells) == self.width and sum(map(is_value, values)) >= len(values) / 2

    def _is_setting(self, cells: list[str]) -> bool:
        """A key such as "Gain:", perhaps with a value for each column."""
        return cells[0].endswith(":") and cells[0][0].isalpha() and not self.typical[0].endswith(":")

    def _are_names(self, cells: list[str]) -> bool:
        words = {cell for cell in self._values(cells) if not is_missing(cell)}
        return len(words) > max(1, len(self.valued) / 2) and not any(map(is_value, cells))

    def _is_unlike(self, cells: list[str], has_words: bool) -> bool:
        """Of a row that has more or fewer cells than most. One that begins with a date only lacks some."""
        is_short = len(cells) <= self.width / 4 and not any(mark in cells[0][1:] for mark in "-/:")
        return has_words or is_short

    def _is_note(self, cells: list[str]) -> bool:
        if is_remark(cells):
            return not is_remark(self.typical)
        if self._is_setting(cells):
            return True
        values = self._values(cells)
        numbers, words = (
            sum(map(is_value, values)),
            sum(not is_value(c) and not is_missing(c) for c in values),
        )
        if len(cells) == 1:
            return self.width > 2 and self._is_unlike(cells, False)
        is_unlike = len(cells) != self.width or not is_value(cells[self.leading])
        return (is_unlike and words > 0 and words >= numbers + (len(cells) == self.width)) or (
            not values and len(cells) < self.width
        )

    def _values(self, cells: list[str]) -> list[str]:
        return [cells[place] for place in self.valued if place < len(cells)]


def is_remark(cells: list[str]) -> bool:
    return bool(cells[0]) and not any(cells[1:]) and (not is_value(cells[0]) or len(cells[0].split()) > 3)
