"""Sharing out the events that several motifs claim."""

from collections.abc import Sequence

import numpy as np

from funbialign.search.cycles import is_cycle
from funbialign.search.matches import Fit, Matches
from funbialign.search.overlaps import are_of_one_scale, neighbours
from funbialign.search.spans import median

# An event's distance from the earlier motif, over that of its usual occurrence.
POOR_FIT = 3
WEAK_FIT = 2

# The event's distance from the later motif, over that from the earlier one.
NEARER_THAN_POOR = 0.75
NEARER_THAN_WEAK = 0.55


def shared_out(fits: Sequence[Fit], are_ranked: bool = True) -> list[Fit]:
    """An event that motifs of one scale both claim goes to the nearer. A lower rank gets only poor fits."""
    kept = [one.occurrences for one in fits]
    for early, leader in enumerate(fits[:-1]):
        theirs, is_lost = kept[early], np.zeros(len(kept[early].spans), bool)
        for late in range(early + 1, len(fits)) if len(is_lost) else ():
            template = fits[late].template
            # An event can share its place with a turn of the cycle on which it rides.
            is_on_first = template.is_beneath and not early and is_cycle(theirs.spans)
            if are_of_one_scale(leader.template.length, template.length) and not is_on_first:
                wins, beaten = _contest(kept[late], theirs, are_ranked, template.usual is not None)
                kept[late], is_lost[beaten] = kept[late].only(wins), True
        kept[early] = theirs.only(~is_lost) if is_lost.any() else theirs
    return [Fit(one.template, own, one.look_alikes) for one, own in zip(fits, kept, strict=True)]


def _contest(
    mine: Matches, theirs: Matches, are_ranked: bool, is_beyond_chance: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Which of my spans stay, and the rows of theirs that these displace."""
    rivals, is_contested = neighbours(mine.spans, theirs.spans)
    to_beat = theirs.distances[rivals]
    if are_ranked:
        # The more of my events they hold, the more usual these would seem, and the fewer I would get back.
        is_mine = is_beyond_chance & is_contested & (mine.distances < NEARER_THAN_WEAK * to_beat)
        own = np.delete(theirs.distances, rivals[is_mine])
        usual = median(own if len(own) > len(theirs.distances) / 4 else theirs.distances)
        is_poor, is_weak = to_beat > POOR_FIT * usual, to_beat > WEAK_FIT * usual
        to_beat = to_beat * (NEARER_THAN_POOR * is_poor + (is_mine & is_weak))
    wins = (~is_contested | (mine.distances < to_beat)).all(axis=0)
    return wins, rivals[is_contested & wins]
