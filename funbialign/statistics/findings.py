"""The outcome of one test, and the sentences that report it."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from funbialign.core.errors import counted
from funbialign.core.units import per_unit, plural_unit
from funbialign.search.verdicts import SIGNIFICANT
from funbialign.statistics.design import Design
from funbialign.statistics.model import Estimate

NO_ESTIMATE = Estimate(np.nan, np.nan, np.nan)
COMPARATIVES = {
    "rate": ("lower", "higher"),
    "amplitude": ("smaller", "larger"),
    "duration": ("shorter", "longer"),
}


class Finding(NamedTuple):
    """`sizes` and `means` are by group. The `difference` is the second of the `pair` less the first.

    A trend has no pair. Of several responses, which are the shares of variants, one is described.
    """

    sizes: Mapping[str, int] = {}
    n_subjects: int = 0
    means: Mapping[str, float] = {}
    pair: tuple[str, ...] = ()
    response: int = 0
    difference: Estimate = NO_ESTIMATE
    ratio: Estimate = NO_ESTIMATE
    p_value: float = np.nan
    p_adjusted: float = np.nan
    smallest_p: float = np.nan
    n_tests: int = 0
    is_withheld: bool = False

    @property
    def is_clear(self) -> bool:
        return self.p_adjusted <= SIGNIFICANT


class Units(NamedTuple):
    time: str
    duration: str


def summary_of(
    findings: dict[str, Finding], motif: str, letters: list[str], design: Design, units: Units
) -> str:
    """A sentence for each measure that differs clearly, or else for the one that comes nearest to that."""
    tested = {name: one for name, one in findings.items() if pd.notna(one.p_value)}
    if not tested:
        is_explained = any(one.is_withheld for one in findings.values())
        return "" if is_explained else f"Too few samples are left to test {motif}."
    measured = [name for name in tested if name != "variant"] or list(tested)
    clear = [name for name in tested if tested[name].is_clear]
    return " ".join(
        _on_variants(tested[name], motif, letters, design)
        if name == "variant"
        else _on_measure(name, tested[name], motif, design, units)
        for name in clear or [min(measured, key=lambda name: tested[name].p_value)]
    )


def why_withheld(findings: dict[str, Finding], motif: str, obstacle: str) -> str:
    if obstacle:
        return f"There is no p-value for {motif}, since {obstacle}."
    names = [name + "s" * (name == "variant") for name, one in findings.items() if one.is_withheld]
    return bool(names) * (
        f"There is no p-value for the {' or the '.join(names)} of {motif}, since equal events that were "
        "planted in all recordings came out as different as the real ones did."
    )


def notes_on(findings: dict[str, Finding]) -> list[str]:
    rate, notes = findings["rate"], []
    if len(rate.sizes) > 1 and pd.isna(rate.p_value) and not rate.is_withheld:
        notes.append("In the samples that have a rate, the groups cannot be told from the covariates.")
    elif rate.smallest_p > SIGNIFICANT:
        notes.append(
            f"The groups are too small for any p-value to reach {SIGNIFICANT}: with "
            f"{counted(rate.n_subjects, 'subject')}, the smallest possible is {rate.smallest_p:.2g}."
        )
    elif rate.smallest_p * rate.n_tests > SIGNIFICANT:
        notes.append(
            f"The groups are too small for any adjusted p-value to reach {SIGNIFICANT}: with "
            f"{rate.n_subjects} subjects and {rate.n_tests} motifs, the smallest possible is "
            f"{rate.smallest_p * rate.n_tests:.2g}. List fewer motifs, or add subjects."
        )
    if any(one.p_value <= SIGNIFICANT < one.p_adjusted for one in findings.values()):
        notes.append(
            f"A p-value below {SIGNIFICANT} is no longer so once the number of motifs is allowed for. The "
            "intervals make no such allowance. A further study can test one motif alone, given as an example."
        )
    if findings["variant"].is_clear:
        notes.append(
            "Where a motif's variants differ between the samples, its shape does. Some shapes may be found "
            "more easily than others, so look at the occurrences before you rely on the counts."
        )
    return notes


def _on_measure(measure: str, one: Finding, motif: str, design: Design, units: Units) -> str:
    unit = {"rate": f" per {per_unit(units.time)}", "duration": f" {plural_unit(units.duration)}"}.get(
        measure, ""
    )
    value, low, high = one.difference
    step = abs(value) if not high - low > 0 else (high - low) / 2
    size = _number(value, step) + unit + _interval(one.difference, step)
    if design.is_trend:
        verb = ("fell", "rose")[int(value > 0)] if one.is_clear else "did not clearly change"
        claim, details = f"{verb} with {design.by}", [f"change per unit of {design.by} {size}"]
    else:
        first, second = one.pair
        means = [_number(one.means[name], step) for name in (second, first)]
        claim = _between(one, f"was {COMPARATIVES[measure][int(value > 0)]} in {second} than in {first}")
        details = [f"{means[0]}{unit} in {second} against {means[1]} in {first}", f"difference {size}"]
    if 0 < one.ratio.value < np.inf:
        step = abs(one.ratio.value - one.ratio.low) or 1
        details.append(f"ratio {_number(one.ratio.value, step)}{_interval(one.ratio, step)}")
    return f"The {measure} of {motif} {claim} ({'; '.join([*details, _test(one, design)])})."


def _on_variants(one: Finding, motif: str, letters: list[str], design: Design) -> str:
    letter = letters[one.response]
    if design.is_trend:
        claim = f"changed with {design.by}"
        shares = f"the share of variant {letter} {('fell', 'rose')[int(one.difference.value > 0)]}"
    else:
        claim = _between(one, f"differed between {' and '.join(one.pair[::-1])}")
        parts = [f"{np.clip(one.means[name], 0, 1):.0%} in {name}" for name in one.pair[::-1]]
        shares = f"variant {letter} made up {' against '.join(parts)}"
    return f"The shape of {motif} {claim} ({shares}; {_test(one, design)})."


def _between(one: Finding, of_two: str) -> str:
    """The p-value is of all groups, so only of two does it say which is ahead."""
    groups = " and ".join(one.pair[::-1]) if len(one.sizes) == 2 else f"the {len(one.sizes)} groups"
    if not one.is_clear:
        return f"did not clearly differ between {groups}"
    return of_two if len(one.sizes) == 2 else f"differed between {groups}"


def _test(one: Finding, design: Design) -> str:
    parts = [f"permutation test {'within' if design.is_within else 'over'} {one.n_subjects:,} subjects"]
    if design.covariates:
        parts.append(f"adjusted for {' and '.join(design.covariates)}")
    parts.append(f"p = {one.p_value:.2g}")
    if one.n_tests > 1:
        parts.append(f"or {one.p_adjusted:.2g} after Holm's adjustment for {one.n_tests} motifs")
    return ", ".join(parts)


def _interval(estimate: Estimate, step: float) -> str:
    if pd.isna(estimate.low):
        return ""
    low, high = _number(estimate.low, step), _number(estimate.high, step)
    return f", 95% confidence interval {low} to {high}"


def _number(value: float, step: float) -> str:
    """With as many decimals as give `step` two digits."""
    decimals = 1 - int(np.floor(np.log10(step))) if step > 1e-9 * abs(value) else None
    return f"{value:.3g}" if decimals is None or decimals > 6 else f"{value:z,.{max(decimals, 0)}f}"
