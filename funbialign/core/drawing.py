"""What the figures and the page draw alike: a motif's colour, and the values that fit on an axis."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from scipy.ndimage import median_filter

from funbialign.core.tables import Kind, MotifTables

# Okabe and Ito's, which colour-blind readers can tell apart, and then darker ones. Black is for means.
OKABE_ITO = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
MOTIF_COLOURS = (*OKABE_ITO, "#882255", "#999933", "#332288", "#8C510A", "#AA44DD", "#225522")
LONGEST_GLITCH = 3  # in points
GLITCH_SHARE = 0.001  # of a curve's points, at most, on either side
GLITCH_DISTANCE = 3  # from the other values, in heights of their range


def colours_of(found: MotifTables, motifs: Iterable[int]) -> dict[int, str]:
    """A motif's colour follows from its number. The paper's, which are hundreds, take the colours in turn."""
    places = {motif: (motif - 1) % len(MOTIF_COLOURS) for motif in motifs}
    if found.kind is Kind.PAPER or len(set(places.values())) < len(places):
        places = {motif: turn % len(MOTIF_COLOURS) for turn, motif in enumerate(places)}
    return {motif: MOTIF_COLOURS[place] for motif, place in places.items()}


def cut_off(values: np.ndarray) -> np.ndarray:
    """One channel, in which rare and brief values that would flatten all others are cut to their range."""
    seen = values[np.isfinite(values)]
    if len(seen) <= 4 * LONGEST_GLITCH:
        return values
    rare, ordered = int(GLITCH_SHARE * len(seen)), np.sort(seen)
    common = ordered[[rare, -1 - rare]] if rare > LONGEST_GLITCH else ordered[:0]
    if len(common) and np.abs(ordered[[0, -1]] - common).max() <= GLITCH_DISTANCE * np.ptp(common):
        return values  # which spares the slow filter
    usual = np.append(median_filter(seen, 2 * LONGEST_GLITCH + 1, mode="mirror"), common)
    reach = GLITCH_DISTANCE * np.ptp(usual) or np.inf
    kept = seen[(seen >= usual.min() - reach) & (seen <= usual.max() + reach)]
    return values.clip(kept.min(), kept.max())


def as_drawn(found: MotifTables) -> MotifTables:
    values = tuple(np.column_stack(list(map(cut_off, one.T))) for one in found.curves.values)
    curves, known = replace(found.curves, values=values), found._known  # noqa: SLF001
    return MotifTables(curves, found.length, found.motifs, found.occurrences, kind=found.kind, _known=known)
