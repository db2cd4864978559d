"""The rules of motifs that were saved in earlier versions of their format, as today's fitter needs them."""

import math
from typing import Any

import numpy as np
import pandas as pd

from funbialign.core.curves import Curves
from funbialign.core.gaps import bridged
from funbialign.core.tables import spans_of
from funbialign.search.allowing import in_all_curves
from funbialign.search.matches import Fit, Matches, nearest
from funbialign.search.matching import BY_LEAP, Rule, Rules, fits_in, rule_for_occurrences, rule_for_shape
from funbialign.search.overlaps import are_found
from funbialign.search.repair import as_measured
from funbialign.search.starting import Start
from funbialign.search.teaching import taught
from funbialign.search.template import Limits, Template
from funbialign.search.tolerance import within_tolerance
from funbialign.search.track import Scaling, Track, usual_sizes


def refitted_rules(curves: Curves, occurrences: pd.DataFrame, saved: dict[str, Any]) -> Rules:
    """A search's motifs are learned from their occurrences. Others, and absent ones, keep their shape."""
    old, tame = saved["rules"], as_measured(curves, warn=False)
    is_of_search, mixing = old["mend_glitches"], np.diag(1 / np.reshape(old["scales"], len(curves.channels)))
    usual = usual_sizes([np.nan_to_num(bridged(one)) for one in tame.values if len(one)], mixing)
    track = Track(tame, Scaling(mixing, usual if is_of_search else None))
    limits = Limits(2, track.size, 2, saved["length"] is None, saved["ignore_amplitude"])
    spans = track.from_curves(spans_of(curves, occurrences))

    by_motif: dict[int, Rule | None] = {}
    for motif, rule in old["by_motif"].items():
        own = spans[occurrences.motif == int(motif)]
        if is_of_search and len(own) >= limits.fewest:
            by_motif[int(motif)] = rule_for_occurrences(track, own, limits)
        else:
            by_motif[int(motif)] = rule and _converted(len(mixing), rule)
    return Rules(track.scaling, by_motif, compete=is_of_search)


def with_usual_noise(curves: Curves, occurrences: pd.DataFrame, rules: Rules) -> Rules:
    """Only a search's motifs allow for the noise of each curve."""
    track = Track(as_measured(curves, warn=False), rules.scaling)
    spans, by_motif = track.from_curves(spans_of(curves, occurrences)), dict(rules.by_motif)
    for motif, rule in rules.by_motif.items():
        own = np.sort(spans[occurrences.motif == motif], axis=0)
        if rule and rules.compete and not rule.template.is_beneath:
            known = Matches(own, np.zeros(len(own)))
            by_motif[motif] = rule._replace(
                template=in_all_curves(track, Fit(rule.template, known, known), None).template
            )
    return rules._replace(by_motif=by_motif)


def retaught(
    curves: Curves, occurrences: pd.DataFrame, rules: Rules, merged: dict[int, tuple[Template, ...]]
) -> Rules:
    """The saved occurrences serve as examples, and whatever else the shapes take is ignored."""
    track = Track(as_measured(curves, warn=False), rules.scaling)
    spans, fits = track.from_curves(spans_of(curves, occurrences)), fits_in(track, rules, 1)
    more = [within_tolerance(one, nearest(track, one)) for some in merged.values() for one in some]
    taken = np.concatenate([one.occurrences.spans for one in (*fits.values(), *more)])
    starts = {
        motif: Start(
            motif, fits[motif], spans[occurrences.motif == motif], (0, 0), rule.has_given_ends, merged[motif]
        )
        for motif, rule in rules.by_motif.items()
        if rule
    }
    learned = taught(track, [rules], starts, taken[~are_found(taken, spans)])[0]
    by_motif = {
        motif: rule and rule._replace(lesson=getattr(learned.by_motif[motif], "lesson", None))
        for motif, rule in rules.by_motif.items()
    }
    return learned._replace(by_motif=by_motif)


def _converted(channels: int, saved: dict[str, Any]) -> Rule | None:
    """The saved shape could reach beyond the listed ends, which `extent` gave in shares of its length."""
    model, (start, stop) = saved["model"], np.clip(np.add(saved["extent"], [0, 1]), 0, 1)
    shape, weights = np.reshape(model["shape"], (channels, -1)), np.reshape(model["weights"], channels)
    shape = shape[:, int(start * shape.shape[1]) : math.ceil(stop * shape.shape[1])]
    length, stretch = round(model["length"] * (stop - start)), model["shortest"] < model["longest"]
    rule = rule_for_shape(shape, length, stretch, ignore_amplitude=model["size_spread"] > 0)
    tolerance = BY_LEAP if saved["tolerance"] is None else saved["tolerance"]
    return rule and rule._replace(
        template=rule.template._replace(weights=np.sqrt(weights / weights.mean()), tolerance=tolerance)
    )
