"""Running a search from its options, stage by stage. The command runs all; the workflow saves each."""

from collections.abc import Iterable

from funbialign.curves import Curves
from funbialign.data.smoothing import check_settings, smooth
from funbialign.errors import InputError
from funbialign.forest import Forest, Result, build_forest
from funbialign.motifs import Motifs
from funbialign.options import SearchOptions, Stage


def analyse(curves: Curves, options: SearchOptions, threads: int | None) -> list[tuple[Result, Motifs]]:
    """The paper's motifs and their shortlist, for each length and each min_occurrences."""
    prepared = prepare(curves, options)
    results = cut((grow(prepared, length, options, threads) for length in options.length), options)
    return [(result, shortlist(result, options, threads)) for result in results]


def check(options: SearchOptions) -> None:
    """Refuse options that do not go together, before anything is read."""
    if not (options.length and options.min_occurrences):
        raise InputError("a search needs a length and min_occurrences. Give both.")
    method, settings = _smoothing(options)
    if method:
        check_settings(method, settings)
    elif settings:
        name = next(iter(settings))
        raise InputError(f"--{name} has no effect without --smooth. Add it, or drop the option.")


def prepare(curves: Curves, options: SearchOptions) -> Curves:
    method, settings = _smoothing(options)
    return smooth(curves, method, **settings) if method else curves


def grow(curves: Curves, length: int, options: SearchOptions, threads: int | None) -> Forest:
    return build_forest(curves, length, threads=threads, **options.at(Stage.FOREST))


def cut(forests: Iterable[Forest], options: SearchOptions) -> list[Result]:
    settings = options.at(Stage.CUT)
    counts = settings.pop("min_occurrences")
    return [forest.discover(count, **settings) for forest in forests for count in counts]


def shortlist(result: Result, options: SearchOptions, threads: int | None) -> Motifs:
    settings = options.at(Stage.SHORTLIST)
    return result.shortlist(settings.pop("shortlist_size"), threads=threads, **settings)


def _smoothing(options: SearchOptions) -> tuple[str | None, dict[str, float]]:
    settings = {name: value for name, value in options.at(Stage.SMOOTHING).items() if value is not None}
    return settings.pop("smooth", None), settings
