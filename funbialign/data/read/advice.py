"""Running the stages, and trying every remedy that they suggest before it is offered."""

import logging
import re
import warnings
from collections.abc import Callable, Iterable
from dataclasses import asdict
from functools import cache
from typing import Any

import numpy as np

from funbialign.core.errors import InputError
from funbialign.core.remedies import Remedy, with_advice
from funbialign.data.read.assembly import assemble
from funbialign.data.read.doubts import doubts_about
from funbialign.data.read.draft import Doubt, Draft, Reading
from funbialign.options import ReadOptions

logger = logging.getLogger(__name__)

# One line of advice may get past so many refusals in a row.
MOST_REFUSALS = 3
MOST_OFFERED = 6
MOST_ATTEMPTS = 30
# Their new values come on top of those given.
ADDITIVE = ("missing", "skip")


def read(draft_with: Callable[[ReadOptions], Draft], options: ReadOptions) -> Reading:
    """The remedies of a refusal, or of the doubts, are those with which the reading then succeeds."""
    # Columns are judged by means and medians. Of too few cells those are NaN, which rightly fails every test.
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        return _read(draft_with, options)


def _read(draft_with: Callable[[ReadOptions], Draft], options: ReadOptions) -> Reading:
    trials = _Trials(cache(draft_with), options)
    try:
        reading = trials.attempt({})
    except InputError as error:
        raise InputError(
            error.cause, trials.working(error.remedies or _respellings(error, options))
        ) from None
    doubts = [Doubt(message, trials.working(remedies, message)) for message, remedies in reading.doubts]
    return reading._replace(doubts=doubts)


def warn_of(doubts: Iterable[Doubt], subject: object = None) -> None:
    for message, remedies in doubts:
        logger.warning("%s", with_advice(f"{subject}: {message}" if subject else message, remedies))


def _respellings(error: InputError, options: ReadOptions) -> list[Remedy]:
    """The option that holds a name which the file does not have, with the nearest name in its place."""
    found = re.search(r"there is no \w+ '(.*)'\. Did you mean '(.*?)'\?", error.cause)
    if not found:
        return []
    (wrong, right), remedies = found.groups(), []
    for name, value in asdict(options).items():
        if value == wrong:
            remedies.append(Remedy({name: right}))
        elif isinstance(value, tuple) and wrong in value:
            remedies.append(Remedy({name: [right if one == wrong else one for one in value]}))
    return remedies


class _Trials:
    def __init__(self, draft_with: Callable[[ReadOptions], Draft], options: ReadOptions) -> None:
        self.draft_with, self.given, self.attempts = draft_with, asdict(options), 0

    def attempt(self, changes: dict[str, Any]) -> Reading:
        self.attempts += 1
        options = ReadOptions.checked(self.given | changes)
        draft = self.draft_with(options.before_assembly())
        curves = assemble(draft, options)
        return Reading(curves, draft, doubts_about(curves, draft, options))

    def working(self, remedies: list[Remedy], doubt: str = "") -> list[Remedy]:
        found: list[Remedy] = []
        for remedy in remedies:
            whole = self._followed(remedy, {}, MOST_REFUSALS, doubt) if len(found) < MOST_OFFERED else None
            if whole and whole.options not in [other.options for other in found]:
                found.append(whole)
        return found

    def _followed(self, remedy: Remedy, before: dict[str, Any], depth: int, doubt: str) -> Remedy | None:
        """The remedy, with whatever more it takes to reach curves."""
        changes = before | remedy.options
        for name in set(ADDITIVE) & remedy.options.keys():
            changes[name] = list(dict.fromkeys([*(self.given | before)[name], *remedy.options[name]]))
        if changes == before or not depth or self.attempts > MOST_ATTEMPTS:
            return None
        try:
            reading = self.attempt(changes)
        except InputError as error:
            # What this line has settled stays settled.
            further = [
                way for way in error.remedies if not way.options.keys() & (changes.keys() - set(ADDITIVE))
            ]
            for way in further:
                outcome = ", ".join(filter(None, [remedy.outcome, way.outcome]))
                if whole := self._followed(way._replace(outcome=outcome), changes, depth - 1, doubt):
                    return whole
            return None
        most = max(np.isfinite(values[:, 0]).sum() for values in reading.curves.values)
        if most < 2 or doubt in [message for message, _ in reading.doubts]:
            return None
        return Remedy(changes, ": ".join(filter(None, [remedy.outcome, reading.curves.describe()])))
