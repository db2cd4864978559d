"""The paper shows each view of the grid up to four times: for 8 and 10 occurrences, by kind of noise."""

from collections.abc import Iterator

from study.settings.grid import Grid

# The numbers of a view's figures for the first and the second count of occurrences, where it has one.
Numbers = tuple[str | None, str | None]


def numbered(grid: Grid, numbers: Numbers) -> Iterator[tuple[str, int]]:
    """Each figure's name and count. Counts beyond the paper's two get the second's number, and a suffix."""
    for place, occurrences in enumerate(grid.occurrences):
        if number := numbers[min(place, 1)]:
            suffix = "" if place < len(numbers) else f"_occurrences{occurrences}"
            yield f"figure_{number}{suffix}", occurrences
