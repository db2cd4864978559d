"""The spans of a track that lie nearest to a template."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from funbialign.search.overlaps import best_cover
from funbialign.search.scanning import refined, rough_matches
from funbialign.search.spans import lengths_of, order_of
from funbialign.search.template import Template
from funbialign.search.track import Track

MAX_DISTANCE = 1.6  # a span beyond it has nothing of the shape
MAX_REFINED_DISTANCE = 1.2
DISTANCE_FLOOR = 0.03  # smaller distances are all much alike
DURATION_STEP = 2.2  # in bins; twice that in a coarse search


class Matches(NamedTuple):
    spans: np.ndarray
    distances: np.ndarray

    @staticmethod
    def joining(parts: Sequence["Matches"]) -> "Matches":
        return Matches(*map(np.concatenate, zip(*parts, strict=True)))

    def only(self, rows: np.ndarray | slice) -> "Matches":
        rows = np.arange(len(self.spans))[rows]  # `take` is several times faster than indexing a table
        return Matches(self.spans.take(rows, axis=0), self.distances[rows])

    def in_order(self) -> "Matches":
        return self.only(order_of(self.spans[:, 0]))

    def nearest_first(self) -> "Matches":
        """Positive floats have the order of their bits."""
        return self.only(order_of(self.distances.astype(np.float32).view(np.int32)))

    def apart(self) -> "Matches":
        """In order. Where they overlap, the nearer and longer ones stay."""
        gains = np.sqrt(lengths_of(self.spans)) / (self.distances + DISTANCE_FLOOR)
        return self.only(best_cover(self.spans, gains)).in_order()


class Fit(NamedTuple):
    """The `occurrences` are in order of position. `look_alikes` are the next spans, nearest first."""

    template: Template
    occurrences: Matches
    look_alikes: Matches


def nearest(track: Track, template: Template, is_coarse: bool = False) -> Matches:
    """The set of spans that fit best together and hardly overlap, nearest first."""
    farthest = max(MAX_DISTANCE, template.tolerance)
    spans, distances = rough_matches(track, template, _durations(template, is_coarse), farthest)
    gains = (1 / (distances + DISTANCE_FLOOR) - 1 / (farthest + DISTANCE_FLOOR)) * np.sqrt(lengths_of(spans))
    matches = Matches(
        *refined(track, template, spans.take(best_cover(spans, gains), 0), MAX_REFINED_DISTANCE)
    )
    return matches.only(track.has_shape(matches.spans, template.context / template.bins)).nearest_first()


def _durations(template: Template, is_coarse: bool) -> list[int]:
    length, shortest, longest = template.length, template.shortest, template.longest
    step = math.log1p(DURATION_STEP / template.bins) * (2 if is_coarse else 1)
    fewest, most = (round(math.log(limit / length) / step) for limit in (shortest, longest))
    durations = (round(length * math.exp(step * steps)) for steps in range(fewest, most + 1))
    return sorted({min(max(duration, shortest), longest) for duration in durations})
