"""Files that state different units for the same signal: converting plain prefixes, and refusing the rest."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace

import pandas as pd

from funbialign.core.errors import InputError
from funbialign.core.units import PHYSICAL, unit_in
from funbialign.data.read.draft import Draft
from funbialign.options import ReadOptions

PREFIXES = {
    "p": 1e-12,
    "n": 1e-9,
    "u": 1e-6,
    "µ": 1e-6,
    "μ": 1e-6,
    "m": 1e-3,
    "c": 1e-2,
    "h": 1e2,
    "k": 1e3,
    "M": 1e6,
}
PREFIXED = re.compile(rf"([{''.join(PREFIXES)}]?)(V|A|W|Wh|N|Pa|Hz|T|S|J|m|s|g|l|L|bar|mol)((?:/.+)?)")


def in_one_unit(drafts: Sequence[Draft], files: Sequence[str], options: ReadOptions) -> list[Draft]:
    """Each signal is converted to the unit that most files have for it."""
    stated = [_units_of(draft) for draft in drafts]
    usual: dict[str, str] = {}
    for (signal, unit), _ in Counter(pair for units in stated for pair in units.values()).most_common():
        usual.setdefault(signal, unit)
    converted = []
    for draft, file, units in zip(drafts, files, stated, strict=True):
        factors = {}
        for name, (signal, unit) in units.items():
            (size, base), (usual_size, usual_base) = _size_and_base(unit), _size_and_base(usual[signal])
            if base != usual_base and not options.unit:
                raise InputError(
                    f"{file!r} is in {unit}, and other files are in {usual[signal]}. Convert it. If the two "
                    "mean the same, say so by giving the option unit."
                )
            if base == usual_base and size != usual_size:
                factors[name] = size / usual_size
                draft.account.notes.append(f"values in {unit} converted to {usual[signal]}")
        frames = {name: _scaled(frame, name, factors) for name, frame in draft.frames.items()}
        usuals = {usual[signal] for signal, _ in units.values()}
        unit = usuals.pop() if len(usuals) == 1 and draft.unit else draft.unit
        converted.append(replace(draft, frames=frames, unit=unit))
    return converted


def _units_of(draft: Draft) -> dict[Hashable, tuple[str, str]]:
    """By curve or channel: the signal that it is, which is the same for all lone ones, and its unit."""
    first = next(iter(draft.frames.values()))
    names = list(first.columns if isinstance(first, pd.DataFrame) else draft.frames)
    units = {}
    for name in names:
        heading = unit_in(name) if PHYSICAL.fullmatch(unit_in(name)) else ""
        if unit := draft.units.get(str(name)) or draft.unit or heading:
            signal = "".join(str(name).rsplit(heading, 1)) if heading else str(name)
            units[name] = signal if len(names) > 1 else "", unit
    return units


def _size_and_base(unit: str) -> tuple[float, str]:
    found = PREFIXED.fullmatch(unit)
    return (PREFIXES.get(found[1], 1), (found[2] + found[3]).casefold()) if found else (1, unit.casefold())


def _scaled(
    frame: pd.Series | pd.DataFrame, name: Hashable, factors: dict[Hashable, float]
) -> pd.Series | pd.DataFrame:
    if isinstance(frame, pd.DataFrame):
        return frame * [factors.get(column, 1) for column in frame] if factors else frame
    return frame * factors[name] if name in factors else frame
