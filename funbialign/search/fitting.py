"""Step 2, the one fitter: from a first shape of each kind of event to all their occurrences."""

from collections.abc import Sequence
from itertools import zip_longest

import numpy as np

from funbialign.search.competing import shared_out
from funbialign.search.matches import Fit, nearest
from funbialign.search.overlaps import are_found
from funbialign.search.template import (
    Limits,
    Template,
    learned,
    with_durations,
    with_fitted_ends,
    with_size_weight,
)
from funbialign.search.tolerance import MIN_LOOSE_SIMILARITY, tolerance_for, with_tolerance
from funbialign.search.track import Track

ROUNDS = 3
END_MOVES = 2  # in each round
MIN_TRAINING_SPANS = 3
MIN_TAUGHT_SIMILARITY = 0.77  # a fit from examples has no tight fit beside it


def fit(
    track: Track,
    templates: Sequence[Template],
    limits: Limits,
    tight: bool,
    listed: Sequence[Fit] = (),
    examples: Sequence[np.ndarray] = (),
) -> list[Fit]:
    """Alternate between sharing the track out among the templates, and learning each from its share.

    A loose fit takes all that looks alike, and a `tight` one stops at the widest gap in the distances. Motifs
    that are already `listed` compete too, but do not change. Templates with `examples` keep their ends.
    """
    least_similarity = MIN_TAUGHT_SIMILARITY if examples else MIN_LOOSE_SIMILARITY
    fits: list[Fit] = []
    for done in range(ROUNDS):
        if done:
            share = (done + 1) / (ROUNDS + 1)
            templates = [
                _improved(track, *pair, limits, tight, share) for pair in zip_longest(fits, examples)
            ]
        fits = []
        for template in templates:
            near = nearest(track, template, is_coarse=done < ROUNDS - 1 and not examples)
            free = shared_out([*listed, Fit(template, near, near)])[-1].occurrences
            tolerance = tolerance_for(free.distances, tight, limits.fewest, least_similarity)
            fits.append(with_tolerance(template, free, tolerance, tight))
        fits = shared_out(fits, are_ranked=False)
    return fits


def _improved(
    track: Track, last: Fit, examples: np.ndarray | None, limits: Limits, tight: bool, share: float
) -> Template:
    """Learned from the nearest `share` of the occurrences, and from any examples."""
    template, spans = last.template, last.occurrences.nearest_first().spans
    if len(spans) < 2:
        return template
    n_training = max(MIN_TRAINING_SPANS, int(share * len(spans)))
    if examples is not None:
        spans = np.concatenate([examples, spans[~are_found(spans, examples)]])
        n_training = max(n_training, len(examples))
    elif limits.stretch:
        for _ in range(END_MOVES):
            before, spans = spans, with_fitted_ends(track, template, spans, n_training, limits, tight)
            if (spans == before).all():
                break
    template = learned(track, template, spans, n_training, limits, tight)
    if tight and not limits.ignore_amplitude:
        template = with_size_weight(track, template, spans[:n_training])
    return with_durations(template, spans) if limits.stretch else template
