"""Running a search from its options, stage by stage. The command runs all; the workflow saves each."""

import logging
from collections.abc import Iterable
from typing import Any

from funbialign.api.find import find_motifs
from funbialign.api.forest import Forest, grow_forest
from funbialign.api.motifs import Motifs
from funbialign.api.result import Result
from funbialign.core.curves import Curves
from funbialign.core.errors import InputError
from funbialign.core.files import AnyPath
from funbialign.data.seasons import checked_parts, remove
from funbialign.data.smoothing import check_settings, smooth
from funbialign.data.transforms import transform
from funbialign.options import PAPER_OPTIONS, SearchOptions, Stage, checked_range

logger = logging.getLogger(__name__)


def analyse(
    curves: Curves, options: SearchOptions, threads: int | None, examples: AnyPath | None = None
) -> list[tuple[Result | None, Motifs]]:
    """The paper's motifs and their shortlist, for each length and each min_occurrences.

    Without a length, there is one list of motifs of any length, and none of the paper's.
    """
    prepared = prepare(curves, options)
    settings, most = options.at(Stage.FOREST), max(options.min_occurrences)
    results = cut(
        (grow_forest(prepared, length, most, threads=threads, **settings) for length in options.length),
        options,
    )
    return list(zip(results, shortlists(prepared, results, options, threads, examples), strict=True))


def check(options: SearchOptions, has_examples: bool = False) -> None:
    """Refuse options that do not go together, before anything is read."""
    if options.length and has_examples:
        raise InputError("length is for the paper's method, which takes no examples. Give one of the two.")
    if options.length and options.length_range:
        raise InputError("length is for the paper's method, and length_range for ours. Give one of the two.")
    if options.length_range:
        checked_range(options.length_range)
    if not options.length and len(options.min_occurrences) > 1:
        raise InputError("several min_occurrences need a length. Give one of them, or a length.")
    checked_parts(options.remove, options.period)
    if options.period and not options.remove:
        raise InputError("period has no effect without remove. Add it, or drop the option.")
    method, settings = _smoothing(options)
    if method:
        check_settings(method, settings)
    elif settings:
        name = next(iter(settings))
        raise InputError(f"--{name} has no effect without --smooth. Add it, or drop the option.")


def prepare(curves: Curves, options: SearchOptions) -> Curves:
    """The season is removed before smoothing would blunt it."""
    curves = transform(curves, options.transform) if options.transform else curves
    curves = remove(curves, options.remove, period=options.period)
    method, settings = _smoothing(options)
    return smooth(curves, method, **settings) if method else curves


def cut(forests: Iterable[Forest], options: SearchOptions) -> list[Result | None]:
    """Without forests, None stands for the one search."""
    settings = options.at(Stage.CUT)
    counts = settings.pop("min_occurrences")
    results: list[Result | None] = [
        forest.discover(count, **settings) for forest in forests for count in counts
    ]
    return results or [None]


def shortlists(
    curves: Curves,
    results: list[Result | None],
    options: SearchOptions,
    threads: int | None,
    examples: AnyPath | None = None,
) -> list[Motifs]:
    for name in PAPER_OPTIONS:
        if not options.length and getattr(options, name) != getattr(SearchOptions, name):
            logger.warning("%s has no effect without a length, since only the paper's method uses it.", name)
    settings: dict[str, Any] = options.at(Stage.SHORTLIST) | {"threads": threads}
    settings["size"], lengths = settings.pop("shortlist_size"), settings.pop("length_range")
    any_length: dict[str, Any] = {
        "length_range": lengths or None,
        "min_occurrences": options.min_occurrences[0],
        **{name: value for name, value in options.at(Stage.FOREST).items() if name not in PAPER_OPTIONS},
    }
    return [
        result.shortlist(**settings)
        if result
        else find_motifs(curves, examples=examples, **any_length, **settings)
        for result in results
    ]


def _smoothing(options: SearchOptions) -> tuple[str | None, dict[str, float]]:
    settings = {name: value for name, value in options.at(Stage.SMOOTHING).items() if value is not None}
    return settings.pop("smooth", None), settings
