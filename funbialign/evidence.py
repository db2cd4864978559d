"""How strong the evidence for a listed motif is, in plain words."""

from typing import NamedTuple

import pandas as pd

STRONG, SIGNIFICANT = 0.01, 0.05
# A motif with less than this share of the top score is weak beside it.
WEAK_SHARE = 0.1


class Evidence(NamedTuple):
    verdict: str
    reason: str
    is_any: bool = True


def evidence_for(motifs: pd.DataFrame) -> list[Evidence]:
    """For each row of a table of motifs. One without scores makes no claim."""
    if "score" not in motifs:
        return [Evidence("", "")] * len(motifs)
    return [_evidence(row.score, row.p_value, motifs.score.max()) for row in motifs.itertuples()]


def _evidence(score: float, p_value: float, top: float) -> Evidence:
    if p_value <= SIGNIFICANT:
        verdict = "Strong evidence" if p_value <= STRONG else "Good evidence"
        return Evidence(verdict, f"similar curves without motifs seldom give one as good (p = {p_value:.2g})")
    if score <= 0:
        return Evidence("No evidence", "its occurrences are hardly more alike than other stretches", False)
    if p_value > SIGNIFICANT:
        return Evidence(
            "May be chance", f"similar curves without motifs can give one as good (p = {p_value:.2g})"
        )
    if score < WEAK_SHARE * top:
        return Evidence("Weak", "under a tenth of the top score, and not tested against chance")
    return Evidence("Stands out", "more alike than other stretches, but not tested against chance")
