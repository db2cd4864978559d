"""From a few similar spans to a motif: its model, all its occurrences, and the evidence for them."""

from typing import NamedTuple

import numpy as np

from funbialign.search import evidence
from funbialign.search.model import Limits, Model, learn
from funbialign.search.noise import Noise
from funbialign.search.scanning import Matches, nearest
from funbialign.search.spans import is_regular, lengths_of, median, overlaps, typical_length
from funbialign.search.track import Track

# Motifs whose lengths are within this factor are of one scale, and compete for events.
SCALE = 2.0
# The eye sees a likeness at the first of these distances (a correlation of 0.65), and none at the second.
ALIKE, UNLIKE = 0.7, 1.5
# Distances that leap by this factor end a kind of event. Below `SAME` they do not differ to the eye.
LEAP, SAME = 2.0, 0.004
# Another kind among a motif's occurrences is at least so many, and this share, of them. It lies this many
# times farther than the rest, and so many standard deviations of the log distances.
FEWEST_STRANGERS, STRANGER_SHARE, STRANGER_FACTOR, STRANGER_SEPARATION = 5, 0.03, 5.0, 4.0
# In noise that fits the null model, the spans next to a motif fall so many nats short of being occurrences.
USUAL_SHORTFALL = 3.0
# A motif that may be chance is a *guess*, and is shown with so many occurrences if it has the look-alikes.
FEWEST_IN_A_GUESS = 6
# A cycle of so many turns is listed whole, though its turns fall into kinds, as workdays and weekends do.
MANY_TURNS = 20

# Among many look-alikes, the next so many lie this many times farther than the nearest few by chance alone.
CROWD, USUAL_RATIO = 30, 2.5


class Motif(NamedTuple):
    """Its occurrences are the spans within `tolerance` of the model. `contrast` is the log of how many times
    farther the next ones lie, and `crowd` is the mean distance of many of those.

    The evidence is what the independent occurrences save, in `bins` bins, less their `cost`.
    """

    model: Model
    tolerance: float
    matches: Matches
    contrast: float
    bins: int
    evidence: float
    cost: float
    crowd: float

    @property
    def spans(self) -> np.ndarray:
        return self.matches.spans

    @property
    def length(self) -> int:
        return typical_length(self.spans)


class Scene(NamedTuple):
    """What a search works on, and the motifs that it has listed so far."""

    track: Track
    noise: Noise
    limits: Limits
    listed: list[Motif]


def completed(
    scene: Scene, members: np.ndarray, bins: int | None = None, *, loose: bool = False, last: bool = False
) -> Motif | None:
    """Learn a model from the members, and take as many of its nearest spans as the evidence supports.

    The `last` time, spans that merely look alike are taken too, if that leaves the evidence much as it is.
    """
    track, noise, limits, _ = scene
    length = int(np.clip(typical_length(members), limits.shortest, limits.longest))
    bins = min(length, bins or evidence.best_resolution(noise, members))
    model = learn(track, members, length, bins, limits, loose)
    if model is None:
        return None
    if loose and last:  # a guess has no detail to go by, only its outline
        model = model._replace(memory=0.0)
    every = nearest(track, model, None if last else (40 if loose else 3) * len(members) + 200)
    found = every.only((every.distances < UNLIKE) & is_free(every, length, scene.listed))
    if len(found.spans) < limits.fewest:
        return None

    known = min(len(members), len(found.spans))
    saved = evidence.savings(noise, found.spans, bins, teachers=max(known, 4))
    costs, grain = _costs(scene, found, saved.clarity, bins, known)
    gains, counts = saved.by_span(known) - costs, np.arange(1, len(costs) + 1)
    places = evidence.cost_anywhere(track, counts, grain)
    places -= places[known - 1] - evidence.cost_of_places(track, found.spans[:known], grain)
    tolls = _tolls(gains - places)
    totals = gains.cumsum() - counts * (places + tolls + 1)  # a nat more asks for odds of three to one
    count = limits.fewest + int(totals[limits.fewest - 1 :].argmax())
    count, alike = _within_kind(track, found, count, max(limits.fewest, min(3, count), known // 3))
    crowd = _crowd(found.distances)
    is_crowded = limits.is_strict and crowd[count - 1] < (ALIKE / 2 if limits.stretch else ALIKE)
    standing = np.log(
        (crowd + 1e-12) * np.maximum(counts - 1, 1) / (found.distances.cumsum() + 1e-3 * counts) / USUAL_RATIO
    )
    if is_crowded:
        merits = (counts - 1.5) * standing * np.abs(standing) ** 1.5
        count = limits.fewest + int(merits[limits.fewest - 1 : int(1.5 * count)].argmax())
    count = _with_odd_turns(found, gains, count, alike)

    def first(count: int) -> Motif:
        chosen, next_distance = found.only(slice(count)), np.append(found.distances, UNLIKE)[count]
        tolerance = (chosen.distances[-1] + min(next_distance, 3 * chosen.distances[-1] + ALIKE / 3)) / 2
        rival = np.append(every.distances[every.distances > tolerance][:3], [1, 1, 1])[:3].clip(0, 1).mean()
        step = np.log((rival + 0.02) / (chosen.distances[int(0.85 * (count - 0.5))] + 0.02))
        rows = evidence.independent(track, chosen.spans)
        costs, grain = _costs(scene, chosen, saved.clarity, bins, count)
        # The first only shows the shape, and is paid for with its rough place.
        later = costs[rows[1:]] + evidence.cost_of_places(track, chosen.spans[rows], grain) + tolls[count - 1]
        cost = later.sum() + np.log(track.observed / length)
        total = evidence.savings(noise, chosen.spans[rows], bins).by_span().sum()
        contrast = max(0.05, standing[count - 1] if is_crowded else step)
        return Motif(model, tolerance, chosen, contrast, bins, total - cost, cost, crowd[count - 1])

    motif = first(count)
    may_widen = limits.stretch and not is_crowded
    if may_widen and motif.evidence <= evidence.CHANCE:
        # Chance makes the closest pairs, so a guess takes in more look-alikes, and the large ones.
        wanted = max(count, FEWEST_IN_A_GUESS if loose or len(members) >= FEWEST_IN_A_GUESS else 0)
        is_large = (found.sizes > 1.25) & (noise.prominence(found.spans) > 1) & last
        wanted = min(alike, max(wanted, np.flatnonzero(is_large[: 2 * wanted]).max(initial=0) + 1))
        motif = first(wanted) if wanted > count else motif
    elif may_widen and last and alike > count:
        wide = first(alike)
        # Where look-alikes cover half of the curves, chance would bring as many.
        if wide.evidence > (0.5 if 2 * alike * length < track.size else 0.8) * motif.evidence:
            motif = wide._replace(evidence=max(motif.evidence, wide.evidence))
    return motif if limits.shortest <= motif.length <= limits.longest else None


def without_strangers(motif: Motif) -> Motif:
    """Without a minority that fits clearly worse than the many others, and so is left to a motif of its own.

    Such events still look more like this motif than like noise, so the evidence alone would keep them.
    """
    logs, total = np.log(motif.matches.distances + SAME), len(motif.spans)
    counts = np.arange(
        max(MANY_TURNS, total // 2), total + 1 - max(FEWEST_STRANGERS, int(STRANGER_SHARE * total))
    )
    if not len(counts) or is_regular(motif.spans):  # the neighbours in a cycle vouch for its odd turns
        return motif
    sums = logs.cumsum()[counts - 1]
    gaps = (logs.sum() - sums) / (total - counts) - sums / counts
    between = gaps**2 * counts * (total - counts) / total**2
    best = between.argmax()  # Otsu's threshold
    if gaps[best] < max(
        np.log(STRANGER_FACTOR), STRANGER_SEPARATION * np.sqrt(abs(logs.var() - between[best]))
    ):
        return motif
    count = counts[best]
    tolerance = motif.matches.distances[count - 1 : count + 1].mean()
    return motif._replace(tolerance=tolerance, matches=motif.matches.only(slice(count)))


def is_free(found: Matches, length: int, listed: list[Motif]) -> np.ndarray:
    """Which spans no listed motif of their scale holds, unless they are clearly nearer to their own."""
    free = np.ones(len(found.spans), bool)
    for other in listed:
        if 1 / SCALE < other.length / length < SCALE:
            which, shares = overlaps(found.spans, other.spans)
            free &= (shares < 1 / 3) | is_clearly_nearer(found.distances, other.matches.distances[which])
    return free


def is_clearly_nearer(distances: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Each motif has its own ends and its own measure, so only a large lead shows the better fit."""
    return 2 * distances + 0.2 < others


def _costs(
    scene: Scene, found: Matches, clarity: np.ndarray, bins: int, members: int
) -> tuple[np.ndarray, float]:
    """Of each span's size and length, less its prominence; and to how many points a place can be told."""
    of_size, of_place = (np.sqrt(median(column) + 1) for column in clarity[1:members].T)
    grain = max(1, np.sqrt(2 * np.pi) * typical_length(found.spans[:members]) / bins / of_place)
    costs = -scene.noise.prominence(found.spans)
    if scene.limits.ignore_amplitude:
        costs += np.log(of_size)
    else:
        costs += evidence.cost_of_values(np.log(found.sizes), members, 1 / of_size)
    if scene.limits.stretch:  # a length's standard error is √12 times that of a place
        costs += evidence.cost_of_values(lengths_of(found.spans), members, 1.4 * grain)
    return costs, grain


def _tolls(nets: np.ndarray) -> np.ndarray:
    """For each count, by how much the next as many spans do better than the null model would have them.

    A shape that fades into its look-alikes is a habit of the noise, so each occurrence pays that much more.
    """
    counts = np.arange(1, len(nets) + 1)
    excess = np.concatenate([[0], np.maximum(nets + USUAL_SHORTFALL, 0), np.zeros(len(nets) + 4)]).cumsum()
    more = np.maximum(counts, 4)
    return (excess[counts + more] - excess[counts]) / more


def _crowd(distances: np.ndarray) -> np.ndarray:
    """For each count, the mean distance of the spans that come next. None counts as more than 1."""
    sums = np.cumsum(np.append(distances.clip(0, 1), np.ones(CROWD)))
    return (sums[CROWD:] - sums[:-CROWD]) / CROWD


def _with_odd_turns(found: Matches, gains: np.ndarray, count: int, alike: int) -> int:
    """The count with the look-alikes that complete a regular cycle, since their neighbours vouch for them."""
    if alike > count and is_regular(found.spans[:alike]) and gains[count:alike].mean() > -2:
        count = alike
    near = int(found.distances.searchsorted(ALIKE / 2))  # even beyond a leap
    is_whole = near > count and is_regular(found.spans[:near], MANY_TURNS) and gains[count:near].mean() > 0
    return near if is_whole else count


def _within_kind(track: Track, found: Matches, count: int, fewest: int) -> tuple[int, int]:
    """The count, and the number of spans that look alike, each cut back to where the distances leap."""
    is_full = 2 * lengths_of(found.spans).sum() > track.size  # then they end for want of room
    raised = np.append(found.distances, found.distances[-1] if is_full else UNLIKE) + SAME
    leaps = raised[1:] / raised[:-1]
    leaps[: fewest - 1] = 0

    def cut(most: int) -> int:
        return int(leaps[:most].argmax()) + 1 if leaps[:most].max() > LEAP else most

    return cut(count), cut(max(count, int(found.distances.searchsorted(ALIKE))))
