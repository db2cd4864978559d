"""The options of a search, as a data set or an experiment gives them."""

from funbialign.options import SearchOptions, declared
from study.settings.layers import Settings


def search_options(entry: Settings) -> SearchOptions:
    smoothing = entry.get("smoothing") or {}
    smoothing = {"method": smoothing} if isinstance(smoothing, str) else smoothing
    given = entry | smoothing | {"smooth": smoothing.get("method")}
    return SearchOptions.checked({option.name: given.get(option.name) for option in declared(SearchOptions)})


def settings_of(entry: Settings) -> list[tuple[int, int]]:
    """Each length and min_occurrences at which the paper's method is run."""
    options = search_options(entry)
    return [(length, count) for length in options.length for count in options.min_occurrences]
