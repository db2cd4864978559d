"""From a few similar spans to a motif: its model, all its occurrences, and the evidence for them."""

from typing import NamedTuple

import numpy as np

from funbialign.search import evidence
from funbialign.search.model import Model, learn
from funbialign.search.noise import Noise
from funbialign.search.scanning import Matches, nearest
from funbialign.search.spans import is_regular, lengths_of, median, overlaps, typical_length
from funbialign.search.track import Track

# Motifs whose lengths are within this factor are of one scale, and compete for events.
SCALE = 2.0
# The eye still sees a likeness at the first of these distances (a correlation of 0.65), and none at the second.
ALIKE, UNLIKE = 0.7, 1.5
# Distances that leap by this factor end a kind of event. Below `SAME` they do not differ to the eye.
LEAP, SAME = 2.0, 0.01
# In noise that fits the null model, the spans next to a motif fall so many nats short of being occurrences.
USUAL_SHORTFALL = 3.0
FEWEST_IN_A_GUESS = 6


class Limits(NamedTuple):
    """A motif's length and fewest occurrences, and whether these may differ in length and at will in size."""

    shortest: int
    longest: int
    fewest: int
    stretch: bool
    ignore_amplitude: bool


class Motif(NamedTuple):
    """Its occurrences are the spans within `tolerance` of the model. The next ones lie at `rival`.

    The evidence is what the independent occurrences save, in `bins` bins, less their `cost`.
    """

    model: Model
    tolerance: float
    matches: Matches
    rival: float
    bins: int
    evidence: float
    cost: float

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
    model = learn(track, members, length, bins, limits.stretch, limits.ignore_amplitude, loose)
    if model is None:
        return None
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
    # A nat more for each asks for odds of three to one.
    count = limits.fewest + int(
        (gains.cumsum() - counts * (places + tolls + 1))[limits.fewest - 1 :].argmax()
    )
    count, alike = _within_kind(track, found, count, max(limits.fewest, min(3, count), known // 3))
    if alike > count and is_regular(found.spans[:alike]) and gains[count:alike].mean() > -2:
        count = alike  # a cycle's odd turns are vouched for by their neighbours

    near = int(found.distances.searchsorted(ALIKE / 2))
    if near > count and near >= 20 and is_regular(found.spans[:near]) and gains[count:near].mean() > 0:
        count = near

    def first(count: int) -> Motif:
        chosen, next_distance = found.only(slice(count)), np.append(found.distances, UNLIKE)[count]
        tolerance = (chosen.distances[-1] + min(next_distance, 3 * chosen.distances[-1] + ALIKE / 3)) / 2
        rival = np.append(every.distances[every.distances > tolerance][:3], [1, 1, 1])[:3].clip(0, 1).mean()
        rows = evidence.independent(track, chosen.spans)
        costs, grain = _costs(scene, chosen, saved.clarity, bins, count)
        # The first only shows the shape, and is paid for with its rough place.
        later = costs[rows[1:]] + evidence.cost_of_places(track, chosen.spans[rows], grain) + tolls[count - 1]
        cost = later.sum() + np.log(track.observed / length)
        total = evidence.savings(noise, chosen.spans[rows], bins).by_span().sum()
        return Motif(model, tolerance, chosen, rival, bins, total - cost, cost)

    motif = first(count)
    if motif.evidence <= evidence.CHANCE:
        # Chance makes the closest pairs, so a guess is shown with more of its look-alikes, and the large ones.
        wanted = FEWEST_IN_A_GUESS if loose or len(members) >= FEWEST_IN_A_GUESS else count
        is_large = (found.sizes > 1.25) & (noise.prominence(found.spans) > 1) & last
        wanted = min(alike, max(wanted, np.flatnonzero(is_large[: 3 * count]).max(initial=0) + 1))
        motif = first(wanted) if wanted > count else motif
    elif last and alike > count:
        wide = first(alike)
        # Where look-alikes cover half of the curves, chance would bring as many.
        if wide.evidence > (0.5 if 2 * alike * length < track.size else 0.8) * motif.evidence:
            motif = wide._replace(evidence=max(motif.evidence, wide.evidence))
    return motif if limits.shortest <= motif.length <= limits.longest else None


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


def _within_kind(track: Track, found: Matches, count: int, fewest: int) -> tuple[int, int]:
    """The count, and the number of spans that look alike, each cut back to where the distances leap."""
    is_full = 2 * lengths_of(found.spans).sum() > track.size  # then they end for want of room
    raised = np.append(found.distances, found.distances[-1] if is_full else UNLIKE) + SAME
    leaps = raised[1:] / raised[:-1]
    leaps[: fewest - 1] = 0

    def cut(most: int) -> int:
        return int(leaps[:most].argmax()) + 1 if leaps[:most].max() > LEAP else most

    return cut(count), cut(max(count, int(found.distances.searchsorted(ALIKE))))
