"""A user's marks, applied to the motifs of a search or to known ones."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError
from funbialign.data.labels.locating import Examples
from funbialign.options import FEWEST_POINTS
from funbialign.search.evidence import CHANCE
from funbialign.search.matches import Fit, Matches
from funbialign.search.matching import Rules
from funbialign.search.run import Found
from funbialign.search.spans import lengths_of
from funbialign.search.starting import Start, starts_of
from funbialign.search.teaching import taught
from funbialign.search.track import Track


def corrected_list(
    track: Track, rules: Rules, listed: list[Found], examples: Examples, any_size: bool
) -> tuple[Rules, list[Found]]:
    """A motif for each name. Without names the list stays, but for motifs that lose all their occurrences."""
    (named, ignored), numbered, known = _marks_on(track, examples), dict(enumerate(listed, 1)), [rules]
    starts = [(Start(one, fit, ignored[:0], (0, 0), False), test) for one, (fit, test) in numbered.items()]
    if named:
        own, starts = starts_of(track, numbered, list(named.values()), any_size)
        known.append(own)
    rules, found = taught(track, known, {place: one for place, (one, _) in enumerate(starts)}, ignored)
    kept = {place: rule for place, rule in rules.by_motif.items() if rule and len(found[place].spans)}
    rules = rules._replace(by_motif=dict(enumerate(kept.values(), 1)), n_listed=len(listed))
    return rules, [
        Found(Fit(rule.template, found[place], found[place].only(slice(0))), starts[place][1])
        for place, rule in kept.items()
    ]


def corrected_matches(
    track: Track,
    rules: Rules,
    fits: Mapping[int, Fit],
    table: pd.DataFrame,
    examples: Examples,
    any_size: bool,
) -> tuple[Rules, dict[int, Matches], pd.DataFrame]:
    """The known motifs stay, and are marked by name or as "motif N". Other names add rows to the table."""
    (named, ignored), starts, known = _marks_on(track, examples), {}, [rules]
    for motif, name in zip(table.motif, table.get("name", table.motif * np.nan), strict=True):
        if rule := rules.by_motif[motif]:
            own = [named.pop(one, ignored[:0]) for one in (name, f"motif {motif}")]
            starts[motif] = Start(motif, fits[motif], np.concatenate(own), (0, 0), rule.has_given_ends)
    if named:
        own_rules, new = starts_of(track, {}, list(named.values()), any_size)
        numbers = np.arange(len(new)) + max(table.motif, default=0) + 1
        known.append(own_rules)
        starts |= {int(number): start for number, (start, _) in zip(numbers, new, strict=True)}
        columns = {
            "length": [start.fit.template.length for start, _ in new],
            "beyond_chance": [test.evidence > CHANCE for _, test in new],
            "common_cause": [test.common_cause for _, test in new],
        }
        rows = pd.DataFrame(columns).filter(list(table)).assign(motif=numbers, name=list(named))
        table = pd.concat([table, rows], ignore_index=True)
    learned, found = taught(track, known, starts, ignored)
    by_motif = {motif: learned.by_motif.get(motif) for motif in table.motif}
    return learned._replace(by_motif=by_motif), found, table


def _marks_on(track: Track, examples: Examples) -> tuple[dict[str, np.ndarray], np.ndarray]:
    """The named and the ignored spans."""
    named = {name: track.from_curves(spans) for name, spans in examples.named.items()}
    if any(lengths_of(one).min() < FEWEST_POINTS for one in named.values()):
        raise InputError(
            f"an example has fewer than {FEWEST_POINTS} points at the step of most curves, at which all "
            "are searched. Mark a longer stretch, or leave out the coarser curves."
        )
    return named, track.from_curves(examples.ignored)
