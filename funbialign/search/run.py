"""The whole search, for the curves and for their surrogates alike."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

import numpy as np

from funbialign.core.progress import progress_bar
from funbialign.search.ends import extent
from funbialign.search.evidence import CHANCE
from funbialign.search.fitting import ALIKE, MANY_TURNS, Motif, Scene
from funbialign.search.membership import Rule, claims, settled
from funbialign.search.model import Limits
from funbialign.search.noise import Noise
from funbialign.search.scanning import Matches
from funbialign.search.seeds import ladder, seeds_of
from funbialign.search.selection import Mapper, Selection
from funbialign.search.spans import count_within, is_regular, median, typical_length
from funbialign.search.track import Track

# Two kinds that differ only in size have at least so many occurrences each, and this factor between them.
FEWEST_OF_A_SIZE, LEAST_SIZE_FACTOR = 3, 1.5
# Lengths within this factor are the same. A copy or a fragment has this share of it within another motif.
SAME_LENGTH, MOSTLY_COVERED = 1.25, 2 / 3


class Found(NamedTuple):
    rule: Rule
    evidence: float
    matches: Matches


def search(track: Track, limits: Limits, size: int, threads: int) -> list[Found]:
    """Up to `size` motifs, best first, and those beyond chance before the others."""
    with _mapper(threads) as run:
        selection = _selected(Scene(track, Noise(track), limits, []), size, run)
        scene = selection.scene
        real = scene._replace(listed=[motif for motif in scene.listed if motif.evidence > CHANCE])
        kinds = [kind for one in selection.chosen for kind in _by_size(real, one.motif)]
        kinds = sorted(kinds, key=lambda kind: kind[1] <= CHANCE)[:size]
        claimed = run(partial(claims, track), [rule for rule, _ in kinds])
        found = [Found(*kind, matches) for kind, matches in zip(kinds, claimed, strict=True)]
    while True:
        kept = settled([one.rule for one in found], [one.matches for one in found])
        lacking = [index for index, matches in enumerate(kept) if len(matches.spans) < limits.fewest]
        lacking += [index for index in range(len(kept)) if _is_shifted_copy(kept[index], kept[:index], track)]
        real_ones = [matches for one, matches in zip(found, kept, strict=True) if one.evidence > CHANCE]
        lacking += [
            index for index in range(len(real_ones), len(kept)) if _is_fragment(kept[index], real_ones)
        ]
        if not lacking:
            return [one._replace(matches=matches) for one, matches in zip(found, kept, strict=True)]
        del found[max(lacking)]


def _selected(scene: Scene, size: int, run: Mapper, known: Sequence[Motif] = ()) -> Selection:
    """If the first motif shows that the curves are crowded, the search begins anew with what is `known`."""
    lengths = ladder(scene.limits.shortest, scene.limits.longest, scene.track.size)
    with progress_bar("Finding motifs", 2) as bar:
        seeds = []
        for some in run(partial(seeds_of, scene), lengths):
            seeds.append(some)
            bar.update(1 / len(lengths))
        selection = Selection(scene, seeds, run, known)
        while len(scene.listed) < size and selection.list_next():
            bar.update(1 / size)
            if _turns_out_crowded(scene):
                break
    if _turns_out_crowded(scene):
        anew = scene._replace(limits=scene.limits._replace(crowded=True), listed=[])
        # With a free length, the ends of these have grown to take in large swings, and would mislead.
        so_far = [] if scene.limits.stretch else selection.chosen + selection.pool
        return _selected(anew, size, run, [one.motif for one in so_far])
    return selection


def _turns_out_crowded(scene: Scene) -> bool:
    """Whether many other spans look like the first motif, while its own have little evidence each."""
    if scene.limits.crowded or not (scene.limits.is_strict and scene.listed):
        return False
    first = scene.listed[0]
    return first.crowd < ALIKE and first.evidence < CHANCE * len(first.spans)


def _is_fragment(guess: Matches, real: list[Matches]) -> bool:
    """Whether longer, real events hold most of a guess. A cycle does not count, as it holds everything."""
    return any(
        typical_length(other.spans) > SAME_LENGTH * typical_length(guess.spans)
        and count_within(guess.spans, other.spans) > MOSTLY_COVERED * len(guess.spans)
        and not is_regular(other.spans)
        for other in real
        if len(other.spans) and len(guess.spans)
    )


def _is_shifted_copy(matches: Matches, earlier: list[Matches], track: Track) -> bool:
    """A cycle that is cut at another phase straddles two turns of the listed one, and so contests neither."""
    for other in earlier if len(matches.spans) else ():
        is_long_cycle = is_regular(other.spans, MANY_TURNS)
        if (
            is_long_cycle
            and 1 / SAME_LENGTH < typical_length(matches.spans) / typical_length(other.spans) < SAME_LENGTH
        ):
            is_covered = np.zeros(track.size, bool)
            for start, stop in other.spans:
                is_covered[start:stop] = True
            if np.mean([is_covered[start:stop].mean() for start, stop in matches.spans]) > MOSTLY_COVERED:
                return True
    return False


def parts_of(whole: Found, found: list[Found]) -> list[int]:
    """The places in the list of the shorter motifs that `whole` is made of, if they fill a third of it."""
    spans, length = whole.matches.spans, typical_length(whole.matches.spans)
    parts, filled = [], 0.0
    for index, part in enumerate(found):
        each = count_within(part.matches.spans, spans) / len(spans)
        share = typical_length(part.matches.spans) / length
        if min(whole.evidence, part.evidence) > CHANCE and share < 0.6 and each > 0.6:
            parts.append(index)
            filled += each * share
    return parts if filled > 1 / 3 else []


def _by_size(scene: Scene, motif: Motif) -> list[tuple[Rule, float]]:
    """A rule and its evidence; or two, the larger first, if the sizes form two separate groups."""
    rule = Rule(motif.model, motif.tolerance, extent(scene, motif), int(motif.evidence <= CHANCE))
    logs, fewest = np.sort(np.log(motif.matches.sizes)), max(FEWEST_OF_A_SIZE, scene.limits.fewest)
    if scene.limits.ignore_amplitude or len(logs) < 2 * fewest:
        return [(rule, motif.evidence)]
    cut = fewest + int(np.diff(logs[fewest - 1 : len(logs) - fewest + 1]).argmax())
    groups, gap = (logs[cut:], logs[:cut]), logs[cut] - logs[cut - 1]
    spread = np.sqrt(sum(len(group) * group.var() for group in groups) / (len(logs) - 2))
    # Few sizes leave wide gaps by chance. Both groups must also be beyond chance with their share.
    is_clear = gap > max(np.log(LEAST_SIZE_FACTOR), (2 + 40 / len(logs)) * spread)
    if not is_clear or motif.evidence * min(map(len, groups)) / len(logs) <= CHANCE:
        return [(rule, motif.evidence)]
    kinds = []
    for group in groups:
        size = np.exp(median(group))
        model = motif.model._replace(shape=motif.model.shape * size, smallest=np.exp(group[0]) / size / 2)
        kinds.append((rule._replace(model=model), motif.evidence * len(group) / len(logs)))
    return kinds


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
