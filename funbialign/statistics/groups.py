"""Whether motifs differ between groups: a test for each motif and measure, and the table of them all."""

import logging
from contextlib import suppress
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError
from funbialign.core.remedies import trying
from funbialign.core.samples import MOST_CODES
from funbialign.core.tables import MotifTables, names_of, with_names
from funbialign.search.verdicts import SIGNIFICANT, evidence_for
from funbialign.statistics.correcting import Measured, Values
from funbialign.statistics.design import Design
from funbialign.statistics.findings import NO_ESTIMATE, Finding, Units, notes_on, summary_of, why_withheld
from funbialign.statistics.model import Estimate, Model, model_of_counts
from funbialign.statistics.values import SampleValues

logger = logging.getLogger(__name__)

MEASURES = ("rate", "amplitude", "duration", "variant")
# Planted events differ as the real ones do if they show this share of the difference.
EXPLAINED = 0.5
Findings = dict[str, list[Finding]]  # by measure, one for each motif


def compare_groups(found: MotifTables, design: Design, samples: SampleValues) -> pd.DataFrame:
    """A row per motif."""
    names, by_measure = names_of(found), _all_tested(design, samples)
    for covariate in design.samples.in_doubt:
        _ask_if_it_matters(covariate, found, design, samples, by_measure)
    units, rows, warnings = Units(samples.time_unit, samples.duration_unit), [], []
    for place, evidence in enumerate(evidence_for(found.motifs)):
        motif = found.motifs.motif.iloc[place]
        findings, own = {name: by_measure[name][place] for name in MEASURES}, samples.measured[place]
        notes = [*design.notes, *samples.notes, *own.notes, *notes_on(findings)]
        warnings += notes if evidence.is_any or not place else []
        name = names.get(motif, f"motif {motif}")
        withheld = why_withheld(findings, name, own.obstacle)
        summary = f"{summary_of(findings, name, own.letters, design, units)} {withheld}".strip()
        texts = {"note": " ".join(notes), "summary": summary, "withheld": withheld}
        rows.append(_row(motif, findings, design, samples, own) | texts)
    for note in dict.fromkeys(warnings):
        logger.warning("%s", note)
    blank = _row(0, dict.fromkeys(MEASURES, Finding()), design, samples, Measured({}, [], [], {}))
    table = pd.DataFrame(rows, columns=list(blank))
    if "beyond_chance" in found.motifs:
        table.insert(list(blank).index("time_unit"), "beyond_chance", found.motifs.beyond_chance.to_numpy())
    return with_names(table, found)


def _all_tested(design: Design, samples: SampleValues) -> Findings:
    return {
        name: _adjusted([_fairly_tested(design, one, name) for one in samples.measured], samples.n_unnamed)
        for name in MEASURES
    }


def _verdicts(found: MotifTables, by_measure: Findings) -> list[tuple[bool, bool]]:
    """Which p-values are significant, of the motifs that are no mere guess."""
    places = [place for place, evidence in enumerate(evidence_for(found.motifs)) if evidence.is_any]
    return [
        (own[place].p_value <= SIGNIFICANT, own[place].is_clear)
        for own in by_measure.values()
        for place in places
    ]


def _ask_if_it_matters(
    covariate: str, found: MotifTables, design: Design, samples: SampleValues, by_measure: Findings
) -> None:
    with suppress(InputError):  # read otherwise, it cannot be told from the groups
        other = _all_tested(design.read_otherwise(covariate, found.curves), samples)
        if _verdicts(found, other) == _verdicts(found, by_measure):
            return
    others = [name for name in design.samples.in_doubt if design.is_coded(name) and name != covariate]
    raise InputError(
        f"{design.samples.source}: the numbers in {covariate!r} could be codes or a quantity, and the result "
        "depends on which. Say which columns hold codes.",
        [
            trying("as codes", categories=[*others, covariate]),
            trying("as a quantity", categories=others or "none"),
        ],
    )


def holm_adjusted(p_values: pd.Series) -> pd.Series:
    """statsmodels has this too, but collects all garbage in each call, which takes longer than the tests."""
    rising = p_values.dropna().astype(float).sort_values()
    return (rising * np.arange(len(rising), 0, -1)).cummax().clip(upper=1).reindex(p_values.index)


def _adjusted(findings: list[Finding], n_unnamed: int) -> list[Finding]:
    """A withheld test still counts among those that were tried, and so does a motif that was not named."""
    raw = pd.Series(
        [1 if one.is_withheld else one.p_value for one in findings] + [1] * n_unnamed, dtype=float
    )
    return [
        one._replace(p_adjusted=np.nan if one.is_withheld else adjusted, n_tests=raw.count())
        for one, adjusted in zip(findings, holm_adjusted(raw), strict=False)
    ]


def _fairly_tested(design: Design, measured: Measured, name: str) -> Finding:
    """Without a p-value if the way of recording may have made the difference."""
    given = measured.values[name]
    finding = _tested(design, given)
    if pd.notna(finding.p_value) and (measured.obstacle or _follows_the_recording(design, given, finding)):
        return finding._replace(p_value=np.nan, is_withheld=True)
    return finding


def _follows_the_recording(design: Design, given: Values, finding: Finding) -> bool:
    """Whether the real events differ clearly as measured, and equal planted ones differ likewise."""
    if given.planted is None:
        return False
    if given.plain is None:  # variants have no correction, and no direction
        if not finding.p_value <= SIGNIFICANT:
            return False
        equal = _tested(design, given.planted)
        share = abs(equal.difference.value / finding.difference.value) if equal.p_value <= SIGNIFICANT else 0
        return share > EXPLAINED / 2
    real = _tested(design, given.plain, finding.pair, with_p=False).difference
    planted = _tested(design, given.planted, finding.pair, with_p=False).difference
    are_clear = real.low * real.high > 0 and planted.low * planted.high > 0
    return are_clear and planted.value / real.value > EXPLAINED


def _tested(design: Design, given: Values, between: tuple[str, ...] = (), with_p: bool = True) -> Finding:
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
    pairs = [two for two in pairs if tuple(groups[place] for place in two) == between] or pairs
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
        p_value=model.p_value(values, doubts) if with_p else np.nan,
        smallest_p=model.smallest_p(),
    )


def _pairs(groups: list[str], reference: str | None) -> list[list[int]]:
    """The group that is subtracted comes first: the reference, or the earlier in the alphabet."""
    if reference in groups:
        return [[groups.index(reference), place] for place, name in enumerate(groups) if name != reference]
    order = sorted(range(len(groups)), key=lambda place: groups[place].casefold())
    return [list(pair) for pair in combinations(order, 2)]


def _row(
    motif: int, findings: dict[str, Finding], design: Design, samples: SampleValues, measured: Measured
) -> dict[str, Any]:
    rate, amplitude, duration, variant = findings.values()
    groups = [] if design.is_trend and len(design.groups) > MOST_CODES else design.groups

    def columns(measure: str, prefix: str, one: Finding) -> dict[str, Any]:
        contrast = " minus ".join(one.pair[::-1]) or f"per unit of {design.by}"
        return {f"{measure}_in_{group}": one.means.get(group, np.nan) for group in groups} | {
            f"{prefix}contrast": contrast if pd.notna(one.difference.value) else np.nan,
            **_with_interval(f"{prefix}difference", one.difference),
            f"{prefix}p_value": one.p_value,
            f"{prefix}p_adjusted": one.p_adjusted,
        }

    def plain_means(measure: str) -> dict[str, float]:
        given = measured.values.get(measure)
        means = _tested(design, given.plain or given, with_p=False).means if given else {}
        return {f"plain_{measure}_in_{group}": means.get(group, np.nan) for group in groups}

    return {
        "motif": motif,
        **{f"samples_in_{group}": rate.sizes.get(group, 0) for group in groups},
        **columns("rate", "", rate),
        **columns("amplitude", "amplitude_", amplitude),
        "time_unit": samples.time_unit,
        "note": "",
        **_with_interval("ratio", rate.ratio),
        **columns("duration", "duration_", duration),
        "duration_unit": samples.duration_unit,
        "variant_p_value": variant.p_value,
        "variant_p_adjusted": variant.p_adjusted,
        "summary": "",
        **{f"recall_in_{group}": measured.recalls.get(group, np.nan) for group in groups},
        **plain_means("rate") | plain_means("amplitude") | plain_means("duration"),
        "withheld": "",
    }


def _with_interval(name: str, estimate: Estimate) -> dict[str, float]:
    return {name + ending: one for ending, one in zip(("", "_low", "_high"), estimate, strict=True)}
