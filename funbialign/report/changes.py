"""Which occurrences came and went since the earlier results in a folder."""

from itertools import product
from pathlib import Path

import numpy as np

from funbialign.api.motifs import Motifs, load_motifs
from funbialign.core.errors import InputError, counted
from funbialign.core.tables import names_of, occurrence_table, spans_of
from funbialign.report.origin import Changes, Searches
from funbialign.report.page import checksum_of
from funbialign.report.summary import are_worth_showing
from funbialign.search.overlaps import are_found


def changes_since(saved: Path, searches: Searches) -> Changes:
    """None are told of several lists, or of other curves. Motifs are paired by name, or else by events."""
    changes = Changes([], {})
    try:
        earlier, found = load_motifs(saved)[0], searches[0][1]
    except InputError:  # they are absent or damaged
        return changes
    if len(searches) > 1 or checksum_of(earlier.curves) != checksum_of(found.curves):
        return changes
    new, old, new_names, old_names = _spans(found), _spans(earlier), names_of(found), names_of(earlier)

    def likeness(pair: tuple[int, int]) -> float:
        mine, theirs = new[pair[0]], old[pair[1]]
        has_name = new_names.get(pair[0], "") == old_names.get(pair[1])
        return has_name + are_found(mine, theirs).sum() / (len(mine) + len(theirs) + 1)

    partners: dict[int, np.ndarray] = {}
    for motif, before in sorted(filter(likeness, product(new, old)), key=likeness, reverse=True):
        if motif not in partners and before in old:
            partners[motif] = old.pop(before)
    for motif in found.motifs.motif[are_worth_showing(found.motifs)]:
        now, then = new[motif], partners.get(motif, new[motif][:0])
        came, went = now[~are_found(now, then)], then[~are_found(then, now)]
        starts, stops = np.concatenate([came, went]).T
        rows = occurrence_table(found.curves, np.full(len(starts), motif), starts, stops - starts)
        changes.rows[motif] = rows.assign(kind=["came"] * len(came) + ["went"] * len(went))
        name = new_names.get(motif, f"motif {motif}")
        changes.lines.append(f"{name}: {counted(len(came), 'occurrence')} came and {len(went):,} went.")
    for motif in sorted(old.keys() & set(earlier.motifs.motif[are_worth_showing(earlier.motifs)])):
        name = old_names.get(motif, f"motif {motif}")
        changes.lines.append(f"The earlier {name} went, with {counted(len(old[motif]), 'occurrence')}.")
    return changes


def _spans(found: Motifs) -> dict[int, np.ndarray]:
    return {motif: spans_of(found.curves, found.occurrences_of(motif)) for motif in found.motifs.motif}
