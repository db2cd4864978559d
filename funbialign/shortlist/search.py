"""The whole search, for the curves and for their surrogates alike."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import islice
from typing import Any

from funbialign.progress import progress_bar
from funbialign.shortlist.completion import Limits, Motif
from funbialign.shortlist.seeds import Seed, grow_seeds, in_turns, ladder, plots
from funbialign.shortlist.selection import Mapper, select
from funbialign.shortlist.track import Track
from funbialign.shortlist.trimming import trimmed


def search(
    track: Track, limits: Limits, size: int, threads: int, given: Sequence[Seed] | None = None
) -> list[Motif]:
    """Up to `size` motifs, best first. `given` seeds stand in for the forest of all channels."""
    lengths = ladder(limits.shortest, limits.longest)
    wanted = [plot for length in lengths for plot in plots(track, length)]
    if given is not None:
        wanted = [plot for plot in wanted if plot.channels != slice(None)]
    with _mapper(threads) as run, progress_bar("Finding motifs", 2) as bar:
        # By length, the seeds of each choice of channels and each cut, from all blocks together.
        found: dict[int, dict[Any, list[Seed]]] = {length: defaultdict(list) for length in lengths}
        found[lengths[0]]["given"] += given or ()
        grown = run(lambda plot: grow_seeds(track, plot, limits.fewest), wanted)
        for plot, cuts in zip(wanted, grown, strict=True):
            for cut, seeds in enumerate(cuts):
                found[plot.length][plot.channels.start, cut] += seeds
            bar.update(1 / len(wanted))
        motifs = []
        for motif in islice(
            select(track, [in_turns(list(lists.values())) for lists in found.values()], limits, run), size
        ):
            if limits.stretch and motif.score <= 0:
                break
            motifs.append(trimmed(track, motif, limits))
            bar.update(1 / size)
    return sorted(motifs, key=lambda motif: -motif.score)


@contextmanager
def _mapper(threads: int) -> Iterator[Mapper]:
    if threads == 1:
        yield map
        return
    executor = ThreadPoolExecutor(threads)
    try:
        yield executor.map
    finally:
        executor.shutdown(cancel_futures=True)  # on Ctrl-C
