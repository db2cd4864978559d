"""What the command prints: how the groups differ, and then the motifs."""

import textwrap
from collections.abc import Sequence

import numpy as np
import pandas as pd

from funbialign.core.tables import names_of
from funbialign.core.units import per_unit, plural_unit
from funbialign.report.origin import Searches
from funbialign.search.verdicts import NOTHING, SIGNIFICANT, evidence_for

MATCHED = "The known motifs in these curves, where they were not tested against chance:"
WIDTH = 100
PREFIXES = {"rate": "", "amplitude": "amplitude_", "duration": "duration_", "variants": "variant_"}


def summary(searches: Searches, comparisons: Sequence[pd.DataFrame], changes: Sequence[str] = ()) -> str:
    lines = []
    if len(comparisons) == 1:
        lines += _differences(comparisons[0], searches[0][1].motifs)
    elif comparisons:
        lines.append("groups.csv compares the groups for each of these lists.")
    for result, short in searches:
        if result:
            lines.append(
                f"Length {result.length}, at least {result.min_occurrences} occurrences: "
                f"{len(result.motifs):,} motifs."
            )
        heading = "Your motifs:" if names_of(short) else "Motifs, best first:"
        lines.append(_verdicts(short.motifs, "Shortlist:" if result else heading))
        if odd := len(short.anomalies()):
            lines.append(f"anomalies.csv lists {odd:,} unusual stretch{'es' * (odd > 1)} of these curves.")
    lines += ["\n  ".join(["Since the earlier results in this folder:", *changes])] * bool(changes)
    return "\n".join(lines)


def leading_sentences(comparison: pd.DataFrame, motifs: pd.DataFrame) -> list[str]:
    """On the motifs that differ clearly, or else on the one that comes nearest; and on withheld tests."""
    least = _least_p_values(comparison, motifs)
    is_leading, opening = least <= SIGNIFICANT, ""
    if not is_leading.any():
        is_leading, opening = (
            least.rank(method="first") == 1,
            "No difference is clear. The following comes nearest. ",
        )
    leading = [opening + one for one in comparison.summary[is_leading]]
    withheld = [one for one in comparison.withheld[are_worth_showing(motifs) & ~is_leading] if one]
    return (leading or ["No motif could be compared between the groups."]) + withheld


def leading_motif(comparison: pd.DataFrame, motifs: pd.DataFrame) -> int | None:
    """The one in which the groups differ most clearly, if any does."""
    least = _least_p_values(comparison, motifs)
    return int(comparison.motif[least.idxmin()]) if (least <= SIGNIFICANT).any() else None


def _least_p_values(comparison: pd.DataFrame, motifs: pd.DataFrame) -> pd.Series:
    adjusted = comparison[[f"{prefix}p_adjusted" for prefix in PREFIXES.values()]].astype(float)
    return adjusted.min(axis=1).where(are_worth_showing(motifs))


def _differences(comparison: pd.DataFrame, motifs: pd.DataFrame) -> list[str]:
    lines, rows = [textwrap.fill(one, WIDTH) for one in leading_sentences(comparison, motifs)], []
    groups = [name.removeprefix("samples_in_") for name in comparison if name.startswith("samples_in_")]
    for row in comparison[are_worth_showing(motifs)].to_dict("records"):
        units = {
            "rate": f" per {per_unit(row['time_unit'])}",
            "duration": f" ({plural_unit(row['duration_unit'])})",
        }
        rows += [
            [
                row.get("name", row["motif"]),
                measure + units.get(measure, ""),
                *(_cell(row.get(f"{measure}_in_{group}"), 4) for group in groups),
                _cell(row.get(f"{prefix}difference"), 3),
                *(_cell(row[prefix + name], 2) for name in ("p_value", "p_adjusted")),
            ]
            for measure, prefix in PREFIXES.items()
            if pd.notna(row[f"{prefix}p_value"]) or pd.notna(row.get(f"{prefix}difference"))
        ]
    table = pd.DataFrame(rows, columns=["motif", "measure", *groups, "difference", "p", "adjusted p"])
    return [*lines, "", table.to_string(index=False), ""] if rows else lines


def _cell(value: float | None, digits: int) -> str:
    return "" if pd.isna(value) else f"{value:.{digits}g}"


def are_worth_showing(motifs: pd.DataFrame) -> np.ndarray:
    """Motifs that are named, or for which there is evidence."""
    is_named = "name" in motifs and motifs["name"].notna().any()
    return np.array([one.is_any or is_named for one in evidence_for(motifs)], bool)


def _verdicts(motifs: pd.DataFrame, heading: str) -> str:
    """The motifs that are worth showing, and how many others the tables hold."""
    evidence = evidence_for(motifs)
    table = motifs.assign(verdict=[one.verdict.lower() for one in evidence])
    table = table.drop(columns="beyond_chance", errors="ignore")
    is_named = "name" in table and table["name"].notna().any()
    if is_named:
        table.insert(1, "name", table.pop("name"))
    table = table[are_worth_showing(motifs)]
    lines = [] if "score" not in motifs or motifs.beyond_chance.any() or is_named else [NOTHING]
    if len(table):
        table = table.dropna(axis=1, how="all")
        text = table.to_string(
            index=False, na_rep="", float_format="%.4g", formatters={"score": "{:,.0f}".format}
        )
        lines += [heading if "score" in motifs else MATCHED, text]
    if folded := len(motifs) - len(table):
        lines.append(f"The tables also hold {folded} motif{'s' * (folded > 1)} that chance could explain.")
    return "\n".join(lines)
