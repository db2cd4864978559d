"""What the command prints: the paper's motifs if there are any, how the groups differ, and the shortlist."""

import re
import textwrap
from collections.abc import Sequence

import numpy as np
import pandas as pd

from funbialign.api.result import Result
from funbialign.core.curves import Curves
from funbialign.core.errors import counted
from funbialign.core.tables import names_of
from funbialign.core.times import axis_of_lengths, duration_label
from funbialign.core.units import per_unit, plural_unit
from funbialign.report.origin import Searches, results_of
from funbialign.search.verdicts import NOTHING, SIGNIFICANT, evidence_for
from funbialign.statistics.stability import RANKINGS

MATCHED = "The known motifs in these curves, where they were not tested against chance:"
PAPERS_VIEW = "The paper's motifs that rank first by fMSR, rank sum or variance (untested against chance):"
SECOND_VIEW = "A second view: the shortlist, numbered apart from the paper's motifs"
WIDTH = 100
PREFIXES = {"rate": "", "amplitude": "amplitude_", "duration": "duration_", "variants": "variant_"}


def summary(searches: Searches, comparisons: Sequence[pd.DataFrame], changes: Sequence[str] = ()) -> str:
    results, lines = results_of(searches), []
    if len(comparisons) == 1:
        lines += _differences(comparisons[0], searches[0][1].motifs)
    elif comparisons:
        lines.append("groups.csv compares the groups for each of these lists.")
    for result, short in searches:
        heading = "Your motifs:" if names_of(short) else "Motifs, best first:"
        if result:
            lines.append(f"{setting_in_words(short.curves, result.length, result.min_occurrences)}:")
        lines.append(_verdicts(short.motifs, "" if result else heading))
        if odd := len(short.anomalies()):
            lines.append(
                f"anomalies.csv lists {odd:,} unusual stretch{'es' if odd > 1 else ''} of these curves."
            )
    if changes:
        lines.append("\n  ".join(["Since the earlier results in this folder:", *changes]))
    if not results:
        return "\n".join(lines)
    first = [PAPERS_VIEW, *map(_leaders, results.values())]
    if len(results) > 1:
        first.append("stability.pdf shows which of these hold across the settings.")
    return "\n".join([*first, "", SECOND_VIEW, *map(of_the_shortlist, lines)])


def setting_in_words(curves: Curves, length: int, min_occurrences: int) -> str:
    duration = duration_label(length, axis_of_lengths(curves.times))
    in_time = "" if duration.endswith(("points", "points)")) else f" ({duration})"
    return f"Length {length}{in_time}, at least {min_occurrences} occurrences"


def of_the_shortlist(text: str) -> str:
    """Reworded so that it cannot be taken to speak of the paper's motifs."""
    text = text.replace(NOTHING, "No shortlist motif is beyond chance.")
    nouns = {"m": "shortlist m", "M": "Shortlist m"}
    return re.sub(r"(?<!hortlist )\b[Mm](?=otifs? \d)", lambda one: nouns[one[0]], text)


def _leaders(result: Result) -> str:
    table = result.motifs[(result.motifs[list(RANKINGS)] == 1).any(axis=1)]
    setting = setting_in_words(result.curves, result.length, result.min_occurrences)
    heading = f"{setting}: {counted(len(result.motifs), 'motif')}."
    return f"{heading}\n{table.to_string(index=False, float_format='%.4g')}" if len(table) else heading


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
    table = pd.DataFrame(rows, columns=[_noun(motifs), "measure", *groups, "difference", "p", "adjusted p"])
    return [*lines, "", table.to_string(index=False), ""] if rows else lines


def _noun(motifs: pd.DataFrame) -> str:
    return "Shortlist motif" if "fmsr" in motifs else "motif"


def _cell(value: float | None, digits: int) -> str:
    return "" if pd.isna(value) else f"{value:.{digits}g}"


def are_worth_showing(motifs: pd.DataFrame) -> np.ndarray:
    """Motifs that are named, or for which there is evidence."""
    return np.array([one.is_any for one in evidence_for(motifs)], bool) | _are_named(motifs)


def _are_named(motifs: pd.DataFrame) -> bool:
    return "name" in motifs and bool(motifs["name"].notna().any())


def _verdicts(motifs: pd.DataFrame, heading: str) -> str:
    """The motifs that are worth showing, and how many others the tables hold."""
    evidence, noun = evidence_for(motifs), _noun(motifs)
    table = motifs.assign(verdict=[one.verdict.lower() for one in evidence])
    table = table.drop(columns="beyond_chance", errors="ignore")
    if is_named := _are_named(motifs):
        table.insert(1, "name", table.pop("name"))
    table = table[are_worth_showing(motifs)]
    lines = [] if "score" not in motifs or motifs.beyond_chance.any() or is_named else [NOTHING]
    if len(table):
        table = table.dropna(axis=1, how="all").rename(columns={"motif": noun})
        text = table.to_string(
            index=False, na_rep="", float_format="%.4g", formatters={"score": "{:,.0f}".format}
        )
        lines += filter(None, [heading if "score" in motifs else MATCHED, text])
    if folded := len(motifs) - len(table):
        lines.append(f"The tables also hold {counted(folded, noun.lower())} that chance could explain.")
    return "\n".join(lines)
