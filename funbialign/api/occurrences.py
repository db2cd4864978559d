"""From matches on a track to the table of occurrences that users see."""

from collections.abc import Mapping
from string import ascii_lowercase

import numpy as np
import pandas as pd

from funbialign.core.curves import Curves
from funbialign.core.tables import durations_of, occurrence_table
from funbialign.core.times import densities_of
from funbialign.search.matches import Matches
from funbialign.search.matching import Rules
from funbialign.search.spans import lengths_of
from funbialign.search.track import Track
from funbialign.search.variants import variant_centres, variants_of
from funbialign.statistics.measures import curve_places, with_sizes


def with_variants(track: Track, rules: Rules, matches: Mapping[int, Matches]) -> Rules:
    by_motif = {
        motif: rule and rule._replace(variants=variant_centres(track, rule.template, matches[motif].spans))
        for motif, rule in rules.by_motif.items()
    }
    return rules._replace(by_motif=by_motif)


def usual_lengths(curves: Curves, rows: pd.DataFrame) -> pd.Series:
    """The median of each motif's occurrences, in points of the common step."""
    lengths = (rows.stop - rows.start) / densities_of(curves.times)[curve_places(curves, rows)]
    return lengths.groupby(rows.motif).median().astype(int)


def tabulated(curves: Curves, track: Track, rules: Rules, matches: Mapping[int, Matches]) -> pd.DataFrame:
    """By motif, and then in the order of the curves."""
    motifs = np.repeat(np.array(list(matches), int), [len(one.spans) for one in matches.values()])
    distances = np.concatenate([[], *(one.distances for one in matches.values())])
    spans, variants = np.zeros((len(motifs), 2), int), np.full(len(motifs), -1)
    for motif, one in matches.items():
        if rule := rules.by_motif[motif]:
            spans[motifs == motif] = rule.as_listed(one.spans)
            variants[motifs == motif] = variants_of(track, rule.template, one.spans, rule.variants)

    spans = track.to_curves(spans)
    order = np.lexsort([spans[:, 0], motifs])
    rows = occurrence_table(curves, motifs[order], spans[order, 0], lengths_of(spans[order]))
    rows = with_sizes(rows.assign(distance=distances[order]), curves, rules.scaling.usual is not None)
    letters = pd.Series(list(ascii_lowercase)).reindex(variants[order])
    return rows.assign(variant=letters.reset_index(drop=True), duration=durations_of(curves, rows))
