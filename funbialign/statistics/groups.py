"""Whether motifs differ between groups: a test for each motif and measure, and the table of them all."""

import logging
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from funbialign.core.samples import MOST_CODES
from funbialign.core.tables import MotifTables, names_of, with_names
from funbialign.search.verdicts import SIGNIFICANT, evidence_for
from funbialign.statistics.design import Design
from funbialign.statistics.findings import NO_ESTIMATE, Finding, Units, notes_on, summary_of
from funbialign.statistics.model import Estimate, Model, model_of_counts
from funbialign.statistics.values import SampleValues, Values

logger = logging.getLogger(__name__)

MEASURES = ("rate", "amplitude", "duration", "variant")


def compare_groups(found: MotifTables, design: Design, one_scale: bool) -> pd.DataFrame:
    """A row per motif. `one_scale` says whether the search brought all curves to one scale."""
    samples, names = SampleValues(found, design, one_scale), names_of(found)
    measured = [samples.of_motif(place) for place in range(len(found.motifs))]
    by_measure = {
        name: _adjusted([_tested(design, values[name]) for values, *_ in measured]) for name in MEASURES
    }
    units, rows, warnings = Units(samples.time_unit, samples.duration_unit), [], []
    for place, (motif, evidence) in enumerate(
        zip(found.motifs.motif, evidence_for(found.motifs), strict=True)
    ):
        findings, (_, letters, notes) = {name: by_measure[name][place] for name in MEASURES}, measured[place]
        notes = [*design.notes, *samples.notes, *notes, *notes_on(findings)]
        warnings += notes if evidence.is_any or not place else []
        summary = summary_of(findings, names.get(motif, f"motif {motif}"), letters, design, units)
        rows.append(_row(motif, findings, design, samples) | {"note": " ".join(notes), "summary": summary})
    for note in dict.fromkeys(warnings):
        logger.warning("%s", note)
    blank = _row(0, dict.fromkeys(MEASURES, Finding()), design, samples)
    table = pd.DataFrame(rows, columns=list(blank))
    if "beyond_chance" in found.motifs:
        table.insert(list(blank).index("time_unit"), "beyond_chance", found.motifs.beyond_chance.to_numpy())
    return with_names(table, found)


def holm_adjusted(p_values: pd.Series) -> pd.Series:
    """statsmodels has this too, but collects all garbage in each call, which takes longer than the tests."""
    rising = p_values.dropna().astype(float).sort_values()
    return (rising * np.arange(len(rising), 0, -1)).cummax().clip(upper=1).reindex(p_values.index)


def _adjusted(findings: list[Finding]) -> list[Finding]:
    raw = pd.Series([one.p_value for one in findings], dtype=float)
    return [
        one._replace(p_adjusted=adjusted, n_tests=raw.count())
        for one, adjusted in zip(findings, holm_adjusted(raw), strict=True)
    ]


def _tested(design: Design, given: Values) -> Finding:
    """A p-value for all groups, and the difference of the two whose means are farthest apart."""
    is_used = design.usable(~np.isnan(given.values).any(axis=1) & bool(given.values.size))
    values, doubts, labels = given.values[is_used], given.doubts[is_used], design.table.group[is_used]
    rows, groups = design.rows(is_used)
    plain = pd.DataFrame(values).groupby(labels.to_numpy()).mean()
    finding = Finding(
        sizes=labels.value_counts().to_dict(),
        n_subjects=len(np.unique(rows.subjects)),
        means=plain[0].to_dict() if len(values) else {},
    )
    if len(groups) < 2:
        return finding
    if given.times is None:
        model = Model(rows, np.ones(len(values)))
    else:
        model = model_of_counts(rows, values[:, 0] * given.times[is_used], given.times[is_used])
    if not model.is_determined:
        return finding

    means = model.estimators @ values
    pairs = [[0, 1]] if design.is_trend else _pairs(groups, design.reference)
    pair = max(pairs, key=lambda two: np.abs(np.diff(means[two], axis=0)).max())
    # Of two variants, which change by as much, the first is named.
    response = int(np.float32(np.abs(np.diff(means[pair], axis=0))).argmax())
    # The pair was chosen among several, so its interval is widened as Bonferroni would.
    settings = values[:, response], doubts, pair, 1 - SIGNIFICANT / len(pairs)
    if not design.is_trend:
        finding = finding._replace(
            means=dict(zip(groups, means[:, response], strict=True)), pair=(groups[pair[0]], groups[pair[1]])
        )
    return finding._replace(
        response=response,
        difference=model.difference(*settings),
        ratio=NO_ESTIMATE if given.times is None else model.ratio(*settings),
        p_value=model.p_value(values, doubts),
        smallest_p=model.smallest_p(),
    )


def _pairs(groups: list[str], reference: str | None) -> list[list[int]]:
    """The group that is subtracted comes first: the reference, or the earlier in the alphabet."""
    if reference in groups:
        return [[groups.index(reference), place] for place, name in enumerate(groups) if name != reference]
    order = sorted(range(len(groups)), key=lambda place: groups[place].casefold())
    return [list(pair) for pair in combinations(order, 2)]


def _row(motif: int, findings: dict[str, Finding], design: Design, samples: SampleValues) -> dict[str, Any]:
    rate, amplitude, duration, variant = findings.values()
    groups = [] if design.is_trend and len(design.groups) > MOST_CODES else design.groups

    def columns(measure: str, prefix: str, one: Finding, unit: float = 1) -> dict[str, Any]:
        contrast = " minus ".join(one.pair[::-1]) or f"per unit of {design.by}"
        return {f"{measure}_in_{group}": one.means.get(group, np.nan) / unit for group in groups} | {
            f"{prefix}contrast": contrast if pd.notna(one.p_value) else np.nan,
            **_with_interval(f"{prefix}difference", one.difference, unit),
            f"{prefix}p_value": one.p_value,
            f"{prefix}p_adjusted": one.p_adjusted,
        }

    return {
        "motif": motif,
        **{f"samples_in_{group}": rate.sizes.get(group, 0) for group in groups},
        **columns("rate", "", rate),
        **columns("amplitude", "amplitude_", amplitude),
        **columns("length", "length_", duration, samples.usual_step),
        "time_unit": samples.time_unit,
        "note": "",
        **_with_interval("ratio", rate.ratio),
        **columns("duration", "duration_", duration),
        "duration_unit": samples.duration_unit,
        "variant_p_value": variant.p_value,
        "variant_p_adjusted": variant.p_adjusted,
        "summary": "",
    }


def _with_interval(name: str, estimate: Estimate, unit: float = 1) -> dict[str, float]:
    return {name + ending: one / unit for ending, one in zip(("", "_low", "_high"), estimate, strict=True)}
