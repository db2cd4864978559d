"""One ranked list of distinct, whole motifs: of any length, or of the one that a forest was built for."""

import logging
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from funbialign.api.correcting import corrected_list
from funbialign.api.motifs import Motifs
from funbialign.api.occurrences import tabulated, usual_lengths, with_variants
from funbialign.core.compiled import thread_count
from funbialign.core.curves import Curves, CurvesLike
from funbialign.core.errors import InputError, whole_number
from funbialign.core.tables import Kind
from funbialign.core.times import densities_of
from funbialign.data.curves import as_curves
from funbialign.data.labels.locating import NO_EXAMPLES, Examples, ExamplesLike, examples_in
from funbialign.data.smoothing import smooth
from funbialign.data.transforms import warn_of_giants
from funbialign.options import (
    FEWEST_OCCURRENCES,
    SHORTEST_MOTIF,
    SearchOptions,
    checked_range,
)
from funbialign.paper.engine import check_capacity
from funbialign.search.evidence import CHANCE
from funbialign.search.listing import MIN_PARTS, parts_in_each
from funbialign.search.matching import Rule, Rules
from funbialign.search.repair import as_measured, warn_of_filled_stretches
from funbialign.search.run import Found, search
from funbialign.search.significance import p_values
from funbialign.search.template import Limits
from funbialign.search.track import Track

logger = logging.getLogger(__name__)

# Unless told otherwise, a motif has up to this share of all points.
LONGEST_SHARE = 1 / 3
# With fewer values, threads mostly wait for each other.
FEWEST_VALUES_THREADED = 20_000


def find_motifs(
    curves: CurvesLike,
    *,
    examples: ExamplesLike | None = None,
    length_range: Sequence[int] | None = None,
    min_occurrences: int = FEWEST_OCCURRENCES,
    size: int = SearchOptions.shortlist_size,
    ignore_amplitude: bool = SearchOptions.ignore_amplitude,
    surrogates: int = SearchOptions.surrogates,
    seed: int = SearchOptions.seed,
    threads: int | None = None,
) -> Motifs:
    """Find the shapes that recur at any level, each with its own length and all its occurrences.

    Parameters
    ----------
    curves
        Arrays, lists, tables or `Curves`: anything that `Curves.of` takes.
    examples
        A DataFrame or a file with the columns name, start_time, end_time and, if there are several, curve;
        or a label file of Audacity, Raven, MNE or BED. The list then holds one motif for each name, in their
        order. Each starts from the motif of the usual search that holds its first example, if there is a good
        one, and all further rows correct it. The name "ignore" rejects a stretch.
    length_range
        The shortest and the longest motif, in points, at the middle one of the curves' steps. By default from
        6 to a third of all points. An occurrence may be up to three times longer or shorter than its motif.
    min_occurrences
        Of each motif.
    size
        The most motifs listed. The command and the config call it shortlist_size.
    ignore_amplitude
        Match shapes whatever their size. By default each motif learns how much its occurrences vary in size.
    surrogates
        So many, say 99, give each motif a p-value that is family-wise over all lengths. That takes up to four
        searches for each.
    seed
        Of the surrogates.
    threads
        All available cores by default. The result does not depend on it.

    Returns
    -------
    Motifs
        Best first, with the columns motif, length, n_occurrences, score, p_value, beyond_chance, made_of,
        common_cause, n_variants and name. The order does not depend on the verdict on chance.

    Raises
    ------
    InputError
        If the curves cannot be read, are too large, or the motifs or examples do not fit in them.

    Examples
    --------
    >>> import numpy as np, funbialign
    >>> curve = np.random.default_rng(0).normal(0, 0.02, 300)
    >>> for start in 30, 140, 230:
    ...     curve[start : start + 20] += np.sin(np.linspace(1, 12, 20))
    >>> funbialign.find_motifs(curve).occurrences_of(1).start.round(-1).tolist()
    [30, 140, 230]
    """
    fewest = whole_number("min_occurrences", min_occurrences, 2)
    data = as_curves(curves)
    check_capacity(round(sum(list(map(len, data.values)) / densities_of(data.times))), len(data.channels))
    limits = limits_of(data, length_range, fewest, bool(ignore_amplitude))
    marked = NO_EXAMPLES if examples is None else examples_in(examples, data)
    if seed and not surrogates:
        logger.warning("seed has no effect without surrogates, since the search draws no random numbers.")
    return list_motifs(data, limits, size, surrogates, seed, threads, marked)


def limits_of(curves: Curves, lengths: Sequence[int] | None, fewest: int, ignore_amplitude: bool) -> Limits:
    measured = [np.count_nonzero(~np.isnan(values).all(axis=1)) for values in curves.values]
    sizes = np.sort(measured / densities_of(curves.times)).round().astype(int)
    if lengths is None:
        shortest, longest = SHORTEST_MOTIF, int(LONGEST_SHARE * sizes.sum())
        if len(sizes) > 1:  # each of a few short curves may be an occurrence
            longest = max(longest, int(sizes[-2]))
    else:
        shortest, longest = checked_range(lengths)
    if (sizes // shortest).sum() < fewest:
        hint = " A 2-D array is read as one curve per row." if len(sizes) > sizes[-1] else ""
        raise InputError(
            f"{fewest} occurrences of at least {shortest} points do not fit: the longest curve has "
            f"{sizes[-1]} values. Allow shorter lengths or fewer occurrences.{hint}"
        )
    longest = min(longest, int(sizes[-1]), int(sizes.sum()) // fewest)
    return Limits(shortest, max(shortest, longest), fewest, True, ignore_amplitude)


def list_motifs(
    curves: Curves,
    limits: Limits,
    size: int,
    surrogates: int,
    seed: int,
    threads: int | None,
    examples: Examples = NO_EXAMPLES,
) -> Motifs:
    """Search the curves or fit the examples, and search so many surrogates."""
    size, threads = whole_number("size", size, 1), thread_count(threads)
    options = SearchOptions.checked({"surrogates": surrogates, "seed": seed})

    def best_score(surrogate: Curves, threads: int) -> float:
        for name, arguments in curves.preparation if curves.unsmoothed else ():
            surrogate = smooth(surrogate, **arguments) if name == "smooth" else surrogate
        listed = search(Track(surrogate), limits, size, threads)
        return max((one.verdict.evidence for one in listed), default=-np.inf)

    tame = as_measured(curves)
    warn_of_filled_stretches(tame)
    warn_of_giants(tame)
    with threadpool_limits(1, "blas"):  # the matrices are small, and our own threads share the cores
        track = Track(tame)
        own_threads = threads if track.size * track.channels >= FEWEST_VALUES_THREADED else 1
        listed = search(track, limits, size, own_threads)
        by_motif: dict[int, Rule | None] = {one: Rule(fit.template) for one, (fit, _) in enumerate(listed, 1)}
        rules = Rules(track.scaling, by_motif, compete=True)
        if examples.named or len(examples.ignored):
            rules, listed = corrected_list(track, rules, listed, examples, limits.ignore_amplitude)
        scores = np.array([one.verdict.evidence for one in listed], float)
        tested = np.full(len(listed), np.nan)
        if options.surrogates:
            raw = as_measured(
                replace(curves, values=curves.unsmoothed or curves.values, unsmoothed=()), warn=False
            )
            tested = p_values(scores, raw, best_score, options.surrogates, options.seed, own_threads)

    found = {number: one.fit.occurrences for number, one in enumerate(listed, 1)}
    rules = with_variants(track, rules, found)
    rows = tabulated(curves, track, rules, found)
    lengths = usual_lengths(curves, rows).to_numpy()
    table = pd.DataFrame(
        {
            "motif": np.arange(1, len(listed) + 1),
            "length": lengths if examples.named else lengths.clip(*limits[:2]),
            "n_occurrences": np.array([len(one.spans) for one in found.values()], int),
            "score": scores,
            "p_value": tested,
            "beyond_chance": scores > CHANCE,
            "made_of": pd.Series([_made_of(one, listed) for one in listed]),
            "common_cause": np.array([one.verdict.common_cause for one in listed], bool),
            "n_variants": rules.variant_counts(),
            "name": pd.Series(list(examples.named)) if examples.named else np.nan,
        }
    )
    length, kind = (None, Kind.FOUND) if limits.stretch else (limits.shortest, Kind.SHORTLIST)
    return Motifs(
        curves, length, table, rows, kind=kind, ignore_amplitude=limits.ignore_amplitude, _rules=rules
    )


def _made_of(whole: Found, listed: list[Found]) -> str | float:
    """Such as "motifs 1, 2". A bare number would come back from a CSV file as a number."""
    counts = [parts_in_each(one.fit, whole.fit) * (one.verdict.evidence > CHANCE) for one in listed]
    numbers = [str(number) for number, count in enumerate(counts, 1) if count >= max(counts) / 2]
    is_whole = sum(counts) >= MIN_PARTS and whole.verdict.evidence > CHANCE
    return f"motif{'s' * (len(numbers) > 1)} {', '.join(numbers)}" if is_whole else np.nan
