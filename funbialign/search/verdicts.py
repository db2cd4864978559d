"""How strong the evidence for a listed motif is, in plain words."""

from typing import NamedTuple

import pandas as pd

SIGNIFICANT = 0.05
NOTHING = "Nothing recurs beyond chance."


class Evidence(NamedTuple):
    verdict: str
    reason: str
    is_any: bool = True


COMMON_CAUSE = Evidence(
    "May have one common cause", "many curves have it at the same time, which counts as a single event"
)


def evidence_for(motifs: pd.DataFrame) -> list[Evidence]:
    """For each row of a table of motifs. One without a verdict on chance makes no claim."""
    if "beyond_chance" not in motifs:
        return [Evidence("", "")] * len(motifs)
    shared = motifs.get("common_cause", [False] * len(motifs))
    return [
        COMMON_CAUSE if is_shared else own for is_shared, own in zip(shared, _on_chance(motifs), strict=True)
    ]


def _on_chance(motifs: pd.DataFrame) -> list[Evidence]:
    if "score" not in motifs:  # these were looked for, and have the verdict of their own search
        reason = "in the curves where it was found, {}. Its matches here were not tested against chance"
        return [
            Evidence("Known motif", reason.format("it was beyond chance"))
            if real
            else Evidence("Known guess", reason.format("chance could explain it"), False)
            for real in motifs.beyond_chance
        ]
    return [_evidence(row.beyond_chance, row.p_value) for row in motifs.itertuples()]


def _evidence(beyond_chance: bool, p_value: float) -> Evidence:
    tested = f" (p = {p_value:.2g})"
    if p_value <= SIGNIFICANT:
        verdict = "Beyond chance" if beyond_chance else "Borderline"
        return Evidence(verdict, f"surrogate curves seldom give a motif as good{tested}")
    if not beyond_chance:
        reason = "noise like that of these curves can give a motif as good"
        return Evidence("May be chance", reason + (tested if p_value > SIGNIFICANT else ""), False)
    if p_value > SIGNIFICANT:
        return Evidence(
            "Beyond chance",
            f"noise does not explain it, but the test with surrogate curves does not confirm it{tested}",
        )
    return Evidence("Beyond chance", "noise like that of these curves does not explain it")
