"""What a report needs to know of some motifs beyond their tables."""

import numpy as np
import pandas as pd

from funbialign.api.motifs import Motifs
from funbialign.core.compiled import thread_count
from funbialign.core.gaps import MOST_COVERED, share_covered
from funbialign.core.tables import occurrence_table, spans_of
from funbialign.core.threads import in_threads
from funbialign.core.times import duration_unit, steps_of
from funbialign.search.choosing import SAME_EVENT, Lesson, Pool, pool_of
from funbialign.search.matches import Fit, Matches
from funbialign.search.matching import Rules, pools_in, with_look_alikes
from funbialign.search.overlaps import overlapping
from funbialign.search.spans import best_first, lengths_of
from funbialign.search.subtracting import subtracted
from funbialign.search.track import Track
from funbialign.statistics.design import Design
from funbialign.statistics.groups import compare_groups
from funbialign.statistics.measures import curve_places, measured_curves, once
from funbialign.statistics.values import SampleValues

MOST_DOUBTS = 50
SURE_ENOUGH = 0.1  # smaller scores are all much alike


@once
def _sample_values(found: Motifs, design: Design) -> SampleValues:
    """The comparison, the page and the figure all need them."""
    return found._sample_values(design)


def comparison_of(found: Motifs, design: Design) -> pd.DataFrame:
    return compare_groups(found, design, _sample_values(found, design))


def doubts(found: Motifs) -> pd.DataFrame:
    """For each motif, the stretches that are most in doubt, whether it took them or not, the most first."""
    rules, curves = found._rules or found._rules_of_means(), found.curves
    track, parts = Track(measured_curves(found), rules.scaling), []
    for motif, pool in _pools(found, track, rules).items():
        spans, taken = track.to_curves(pool.spans), spans_of(curves, found.occurrences_of(motif))
        places, shared = overlapping(spans, taken)
        is_taken = (shared >= SAME_EVENT) & (pool.scores > 0)
        spans[is_taken] = taken[places[is_taken]]
        # A score near 0 is in doubt, unless the user has marked that stretch or one much like it.
        order = best_first(pool.novelty / (np.abs(pool.scores) + SURE_ENOUGH))
        order = order[(is_taken | (share_covered(spans, taken) <= MOST_COVERED))[order]][:MOST_DOUBTS]
        rows = occurrence_table(curves, np.full(len(order), motif), spans[order, 0], lengths_of(spans[order]))
        rows = rows.assign(distance=pool.distances[order], is_taken=is_taken[order])
        parts.append(rows.drop_duplicates(["curve", "start"]))
    none = found.occurrences.loc[[], :"end_time"].assign(distance=0.0, is_taken=False)
    return pd.concat([one for one in parts if len(one)] or [none], ignore_index=True)


def _pools(found: Motifs, track: Track, rules: Rules) -> dict[int, Pool]:
    """The motifs of a plain search need not be matched again: only their look-alikes are not yet known."""
    if rules.starts or not rules.compete:
        return pools_in(track, rules, thread_count(None))
    templates, rows = {one: rule.template for one, rule in rules.by_motif.items() if rule}, found.occurrences
    every = Matches(track.from_curves(spans_of(found.curves, rows)), rows.distance.to_numpy())
    listed = {motif: every.only(rows.motif.to_numpy() == motif).in_order() for motif in templates}
    has_riders = any(template.is_beneath for template in templates.values())
    rest = subtracted(track, listed[min(listed)].spans) if has_riders else track

    def pool(motif: int) -> Pool:
        template, ground = templates[motif], rest if templates[motif].is_beneath else track
        start = with_look_alikes(ground, Fit(template, listed[motif], every.only(slice(0))))
        return pool_of(ground, template, start, Lesson(motif))

    return dict(zip(templates, in_threads(pool, templates, thread_count(None)), strict=True))


def values_by_sample(found: Motifs, design: Design | None) -> pd.DataFrame:
    """Each motif's rate, amplitude and duration in the samples that are compared, or else in each curve."""
    if design is None:
        table = found.by_curve()
        steps = (
            steps_of(found.curves.times)[curve_places(found.curves, table)]
            / duration_unit(found.curves.times)[1]
        )
        named = {"subject": table.curve.map(str), "group": "", "x": 0.0}
        return table.assign(**named, amplitude=table.median_amplitude, duration=table.median_length * steps)
    parts = []
    for motif, (values, *_) in zip(found.motifs.motif, _sample_values(found, design).measured, strict=True):
        columns = {name: values[name].values[:, 0] for name in ("rate", "amplitude", "duration")}
        columns = {
            name: np.where(design.usable(~np.isnan(one)), one, np.nan) for name, one in columns.items()
        }
        parts.append(design.table.rename(columns={"value": "x"}).assign(motif=motif, **columns))
    return pd.concat(parts or [pd.DataFrame(columns=["motif", "subject", "group", "x"])])
