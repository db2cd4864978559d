"""Making a list of the ranked candidates, in which each motif adds something to those before it."""

import heapq
from collections.abc import Sequence

import numpy as np

from funbialign.search.competing import shared_out
from funbialign.search.matches import Fit
from funbialign.search.overlaps import SAME_SCALE
from funbialign.search.spans import TINY, centres_of, lengths_of, sample
from funbialign.search.subtracting import subtracted
from funbialign.search.template import EMPHASIS, SAMPLE, filtered, sizes_of
from funbialign.search.track import Track

MIN_KEPT_SHARE = 1 / 3  # of a candidate's events, when it competes with the listed motifs

# A candidate's novelty is the share of its shape that remains when the listed motifs are subtracted.
MIN_NOVELTY = 0.4
MIN_SEQUENCE_NOVELTY = 0.05
NOVELTY_WEIGHT = 2.0  # of its logarithm, in the score

MIN_PARTS = 1.5  # occurrences of other motifs in each of a sequence's, as a week holds days

# A piece or a shifted copy of a motif is locked to a few phases of it.
MIN_PHASE_LOCKING = 0.7
MAX_PHASES = 5
MAX_PHASE_SHIFT = 0.7  # in lengths


class Listing:
    """`fits` are the listed motifs, each as it was fitted alone."""

    def __init__(self, track: Track, fewest: int) -> None:
        self.track, self.fewest = track, fewest
        self.fits: list[Fit] = []
        self.real: list[int] = []  # the rows of those beyond chance, which alone can explain others away
        self._sequences: set[int] = set()  # the rows of those that are made of earlier ones
        self._offered: list[tuple[Fit, float]] = []
        self._queue: list[tuple[np.float32, int, int]] = []
        self._residuals: dict[tuple[int, ...], Track] = {}

    def offer(self, candidates: Sequence[Fit], scores: np.ndarray) -> None:
        for candidate, score in zip(candidates, scores, strict=True):
            heapq.heappush(self._queue, (-np.float32(score), len(self._offered), 0))
            self._offered.append((candidate, score))

    def best(self) -> Fit | None:
        """Take the best of the candidates that add to the list. Scores only fall, so few are judged again."""
        while self._queue:
            _, index, judged_against = heapq.heappop(self._queue)
            candidate, score = self._offered[index]
            if judged_against == len(self.fits):
                return candidate
            if share := self._share_added(candidate):
                score += NOVELTY_WEIGHT * np.log(share)
                heapq.heappush(self._queue, (-np.float32(score), index, len(self.fits)))
        return None

    def accept(self, candidate: Fit, is_real: bool) -> None:
        if self.is_made_of_listed(candidate):
            self._sequences.add(len(self.fits))
        if is_real:
            self.real.append(len(self.fits))
        self.fits.append(candidate)

    def has_room_for(self, candidate: Fit) -> bool:
        """Whether it and all listed motifs keep enough events when they compete."""
        return min(len(one.occurrences.spans) for one in shared_out([*self.fits, candidate])) >= self.fewest

    def is_made_of_listed(self, candidate: Fit) -> bool:
        return sum(parts_in_each(self.fits[row], candidate) for row in self.real) >= MIN_PARTS

    def residual(self, candidate: Fit) -> Track:
        """The track less the listed motifs. A sequence of them stays, if the candidate may be a part."""
        staying = {row for row in self._sequences if parts_in_each(candidate, self.fits[row])}
        return self._without(tuple(row for row in self.real if row not in staying))

    def _without(self, rows: tuple[int, ...]) -> Track:
        if rows and rows not in self._residuals:
            self._residuals[rows] = subtracted(
                self._without(rows[:-1]), self.fits[rows[-1]].occurrences.spans
            )
        return self._residuals.get(rows, self.track)

    def _share_added(self, candidate: Fit) -> float:
        """Of all that it explains; or 0 if it is no new finding."""
        *others, rest = shared_out([*self.fits, candidate])
        kept = len(rest.occurrences.spans) / len(candidate.occurrences.spans)
        if kept < MIN_KEPT_SHARE or not self.has_room_for(candidate):
            return 0
        for row, other in ((row, others[row]) for row in self.real):
            is_whole = row in self._sequences or parts_in_each(other, rest) >= MIN_PARTS
            if not is_whole and _is_phase_locked(rest.occurrences.spans, other.occurrences.spans):
                return 0
        novelty = min(1, self._novelty(rest))
        needed = MIN_SEQUENCE_NOVELTY if self.is_made_of_listed(rest) else MIN_NOVELTY
        return kept * novelty if novelty > needed else 0

    def _novelty(self, candidate: Fit) -> float:
        spans, weights = sample(candidate.occurrences.spans, SAMPLE), candidate.template.weights[:, None]
        before, after = (
            filtered(track.sums.profiles(spans, candidate.template.bins), EMPHASIS) * weights
            for track in (self.track, self.residual(candidate))
        )
        sizes = sizes_of(before)
        shape = (before / sizes).mean(axis=0)
        return float(np.median((after / sizes * shape).sum(axis=(1, 2))) / ((shape**2).sum() + TINY))


def parts_in_each(part: Fit, whole: Fit) -> float:
    """How many occurrences of a clearly shorter motif lie in each of the whole's."""
    if part.template.length * SAME_SCALE > whole.template.length:
        return 0
    first, last = centres_of(part.occurrences.spans).searchsorted(sample(whole.occurrences.spans, SAMPLE).T)
    return float(np.mean(last - first))


def _is_phase_locked(spans: np.ndarray, others: np.ndarray) -> bool:
    """Whether the spans keep to one place in the others, or to a few evenly spaced ones; or the reverse."""
    centres, own = centres_of(others), centres_of(spans)
    nearest = ((centres[1:] + centres[:-1]) / 2).searchsorted(own)
    phases = (own - centres[nearest]) / np.maximum(lengths_of(spans), lengths_of(others)[nearest])
    arrows = np.exp(2j * np.pi * phases[np.abs(phases) < MAX_PHASE_SHIFT])
    harmonics = np.vander(arrows, MAX_PHASES + 1, increasing=True)[:, 1:]
    return np.abs(harmonics.sum(axis=0)).max() > MIN_PHASE_LOCKING * len(phases)
