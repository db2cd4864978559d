"""One ranked list of distinct, whole motifs: of any length, or of the one that a forest was built for."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from funbialign.compiled import thread_count
from funbialign.curves import Curves, CurvesLike, as_curves
from funbialign.errors import InputError, whole_number
from funbialign.motifs import Motifs, occurrence_table
from funbialign.options import FEWEST_OCCURRENCES, SearchOptions, length_range
from funbialign.shortlist.completion import Limits, Motif
from funbialign.shortlist.matching import LONGEST, SHORTEST
from funbialign.shortlist.search import search
from funbialign.shortlist.seeds import Seed
from funbialign.shortlist.significance import p_values
from funbialign.shortlist.track import Track, lengths_of

# Unless told otherwise, motifs have from so many points up to this share of all points.
SHORTEST_MOTIF, LONGEST_SHARE = 6, 1 / 3
# With fewer values, threads mostly wait for each other.
FEWEST_VALUES_THREADED = 6000

SeedSource = Callable[[Track, Curves, int], Sequence[Seed]]


def find_motifs(
    curves: CurvesLike,
    *,
    lengths: Sequence[int] | None = None,
    min_occurrences: int = FEWEST_OCCURRENCES,
    size: int = SearchOptions.shortlist_size,
    ignore_amplitude: bool = SearchOptions.ignore_amplitude,
    scale_channels: bool = SearchOptions.scale_channels,
    surrogates: int = SearchOptions.surrogates,
    seed: int = SearchOptions.seed,
    threads: int | None = None,
) -> Motifs:
    """Find the shapes that recur at any level, each with its own length and all its occurrences.

    Parameters
    ----------
    curves
        Arrays, lists, tables or `Curves`: anything that `Curves.of` takes.
    lengths
        The shortest and the longest motif, in points. By default from 6 to a third of all points. An
        occurrence may be up to half again longer or shorter than its motif.
    min_occurrences
        Of each motif.
    size
        The most motifs listed. Only those with a score above 0 are.
    ignore_amplitude
        Match shapes whatever their size.
    scale_channels
        As for `discover`. It changes nothing here, since each motif weighs its own channels.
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
        Best first, with the columns motif, length, n_occurrences, score and p_value.

    Raises
    ------
    InputError
        If the curves cannot be read, or the motifs do not fit in them.

    Examples
    --------
    >>> import numpy as np, funbialign
    >>> curve = np.random.default_rng(0).normal(0, 0.02, 300)
    >>> for start in 30, 140, 230:
    ...     curve[start : start + 20] += np.sin(np.linspace(1, 12, 20))
    >>> funbialign.find_motifs(curve).occurrences_of(1).start.round(-1).tolist()
    [30, 140, 230]
    """
    size, fewest = whole_number("size", size, 1), whole_number("min_occurrences", min_occurrences, 2)
    options = SearchOptions.checked({"shortlist_size": size, "surrogates": surrogates, "seed": seed})
    data = as_curves(curves)
    track = Track(data, bool(ignore_amplitude))
    limits = _limits(track, lengths, fewest)
    return list_motifs(data, track, limits, options, thread_count(threads))


def _limits(track: Track, lengths: Sequence[int] | None, fewest: int) -> Limits:
    sizes = lengths_of(track.stretches)
    if lengths is None:
        shortest, longest = SHORTEST_MOTIF, int(LONGEST_SHARE * sizes.sum())
        if len(sizes) > 1:  # each of a few short curves may be an occurrence
            longest = max(longest, int(np.sort(sizes)[-2]))
    else:
        shortest, longest = length_range(lengths)
    if (sizes // shortest).sum() < fewest:
        hint = " A 2-D array is read as one curve per row." if len(sizes) > track.longest else ""
        raise InputError(
            f"{fewest} occurrences of at least {shortest} points do not fit: the longest stretch without a "
            f"gap has {track.longest}. Allow shorter lengths or fewer occurrences, or fill the gaps.{hint}"
        )
    longest = min(longest, track.longest, int(sizes.sum()) // fewest)
    return Limits(shortest, max(shortest, longest), fewest, stretch=True)


def list_motifs(
    curves: Curves,
    track: Track,
    limits: Limits,
    options: SearchOptions,
    threads: int,
    seeds_in: SeedSource | None = None,
) -> Motifs:
    """Search the curves, whose track is given, and as many surrogates as the options ask for."""

    def run(track: Track, curves: Curves, size: int, threads: int) -> list[Motif]:
        return search(track, limits, size, threads, seeds_in(track, curves, threads) if seeds_in else None)

    def best_score(surrogate: Curves, threads: int) -> float:
        listed = run(Track(surrogate, track.ignore_amplitude), surrogate, 1, threads)
        return listed[0].score if listed else -np.inf

    threads = threads if track.size * track.channels >= FEWEST_VALUES_THREADED else 1
    track.warn_of_wild_values()
    listed = run(track, curves, options.shortlist_size, threads)
    table = pd.DataFrame(
        {
            "motif": np.arange(1, len(listed) + 1),
            "length": np.array([_length(motif, limits) for motif in listed], int),
            "n_occurrences": np.array([len(motif.spans) for motif in listed], int),
            "score": np.array([motif.score for motif in listed]),
            "p_value": np.nan,
        }
    )
    if options.surrogates:
        tame = track.without_wild_values(curves)
        scores = table.score.to_numpy()
        table["p_value"] = p_values(scores, tame, best_score, options.surrogates, options.seed, threads)
    in_order = [motif.spans[motif.spans[:, 0].argsort()] for motif in listed]
    spans = np.concatenate([np.zeros((0, 2), int), *in_order])
    owners = table.motif.to_numpy().repeat(table.n_occurrences)
    rows = occurrence_table(curves, owners, spans[:, 0], lengths_of(spans))
    length = None if limits.stretch else limits.shortest
    return Motifs(curves, length, table, rows, ignore_amplitude=track.ignore_amplitude)


def _length(motif: Motif, limits: Limits) -> int:
    """The median, or the length nearest to it from which no occurrence is stretched too far."""
    lengths = lengths_of(motif.spans)
    length = np.clip(motif.length, np.ceil(lengths.max() / LONGEST), lengths.min() // SHORTEST)
    return int(np.clip(length, limits.shortest, limits.longest))
