"""Running the stages. Every remedy that they suggest is tried and judged before it is offered."""

import logging
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from funbialign.core.errors import InputError, listing
from funbialign.core.remedies import Remedy, spelled, with_advice
from funbialign.data.read.assembly import assemble
from funbialign.data.read.doubts import doubts_about
from funbialign.data.read.draft import Doubt, Draft, Reading
from funbialign.data.read.judging import signs_against
from funbialign.options import ReadOptions

logger = logging.getLogger(__name__)

Drafter = Callable[[ReadOptions], Draft]

# One line of advice may get past so many refusals in a row.
MOST_REFUSALS = 3
MOST_OFFERED = 6
# On a sample, and on the whole of a large file.
MOST_ATTEMPTS, MOST_SLOW_ATTEMPTS = 40, 4
# Their new values come on top of those given.
ADDITIVE = ("missing", "skip", "exclude")
# These force the data onto a grid. Advice without them explains the data, and so is the better.
FORCING = {"repeats", "resample", "consecutive"}
PANDAS = """Shape the table in Python, with the time as its index and a column for each curve:
    table = pandas.read_csv(FILE, index_col=0, parse_dates=True)
    found = funbialign.find_motifs(table)"""


def read(draft_with: Drafter, options: ReadOptions, sample_with: Drafter | None = None) -> Reading:
    """The remedies of a refusal, or of the doubts, are those with which the reading then succeeds.

    They are tried on the sample of a file, if that is refused too.
    """
    # Columns are judged by means and medians. Of too few cells those are NaN, which rightly fails every test.
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        trials = _Trials(draft_with, options)
        try:
            reading = trials.attempt({})
        except InputError as error:
            if sample_with:
                on_sample = _Trials(sample_with, options)
                trials.attempts_left = MOST_SLOW_ATTEMPTS
                trials = on_sample if on_sample.is_refused() else trials
            raise _advised(error, trials, is_file=bool(sample_with)) from None
        doubts = [Doubt(message, trials.offers(ways, message)) for message, ways in reading.doubts]
        if signs := signs_against(reading.curves, reading.draft):
            message = f"this reading may be wrong, since {' and '.join(sign.message for sign in signs)}."
            trials = _Trials(sample_with or draft_with, options)
            doubts.insert(0, Doubt(message, trials.offers([way for sign in signs for way in sign.remedies])))
        return reading._replace(doubts=doubts)


def warn_of(doubts: Iterable[Doubt], subject: object = None) -> None:
    for message, remedies in doubts:
        logger.warning("%s", with_advice(f"{subject}: {message}" if subject else message, remedies))


def _advised(error: InputError, trials: "_Trials", is_file: bool) -> InputError:
    offers, lines = trials.offers(error.remedies), [error.cause]
    if not offers and trials.rejections:
        lines.append(f"No option that was tried gives sound curves. {trials.rejections[0]}")
    if not offers and error.remedies and is_file:
        lines.append(PANDAS)
    return InputError("\n".join(lines), offers)


class _Offer(NamedTuple):
    remedy: Remedy
    # The number of values in the longest curve.
    longest: int

    @property
    def force(self) -> int:
        """0 if it explains the data, 1 if it forces them onto a grid, and 2 if it throws their times away."""
        options = self.remedy.options
        return 2 if options.get("time_column") == "none" else int(bool(FORCING & options.keys()))


class _Trials:
    def __init__(self, draft_with: Drafter, options: ReadOptions) -> None:
        self.draft_with, self.given = cache(draft_with), asdict(options)
        self.attempts_left = MOST_ATTEMPTS
        self.rejections: list[str] = []

    def attempt(self, changes: dict[str, Any]) -> Reading:
        self.attempts_left -= 1
        options = ReadOptions.checked(self.given | changes)
        draft = self.draft_with(options.before_assembly())
        curves = assemble(draft, options)
        return Reading(curves, draft, doubts_about(curves, draft, options))

    def is_refused(self) -> bool:
        try:
            self.attempt({})
        except InputError:
            return True
        return False

    def offers(self, remedies: list[Remedy], doubt: str = "") -> list[Remedy]:
        """Those of the sound ones that use the least force, and give curves of a useful length."""
        found: list[_Offer] = []
        for remedy in remedies:
            offer = next(self._followed(remedy, {}, MOST_REFUSALS, doubt), None)
            # One that only adds to an earlier one changes more than it needs to.
            if offer and not any(
                other.remedy.options.items() <= offer.remedy.options.items() for other in found
            ):
                found.append(offer)
        longest = max((offer.longest for offer in found), default=0)
        found = [offer for offer in found if offer.longest >= min(longest / 10, 50)]
        # Whether a column is the time or a curve, and whether to drop columns, only the user knows.
        firsts = {next(iter(offer.remedy.options)) for offer in found if not offer.force}
        is_choice = (
            doubt
            or firsts == {"columns"}
            or {name for one in found for name in one.remedy.options} == {"time_column"}
        )
        least = min((offer.force for offer in found), default=0)
        return [offer.remedy for offer in found if is_choice or offer.force == least][:MOST_OFFERED]

    def _followed(self, remedy: Remedy, before: dict[str, Any], depth: int, doubt: str) -> Iterator[_Offer]:
        """The remedy, with whatever more it takes to reach sound curves."""
        changes = before | remedy.options
        for name in set(ADDITIVE) & remedy.options.keys():
            changes[name] = list(dict.fromkeys([*(self.given | before)[name], *remedy.options[name]]))
        if changes == before or not depth or self.attempts_left <= 0:
            return
        try:
            reading = self.attempt(changes)
        except InputError as error:
            ways = error.remedies
        else:
            signs = [] if doubt else self._signs(reading, changes)
            longest = max(int(np.isfinite(values[:, 0]).sum()) for values in reading.curves.values)
            if signs:
                self.rejections.append(f"With {spelled(changes)}, {signs[0].message}.")
            elif longest > 1 and doubt not in [message for message, _ in reading.doubts]:
                yield _Offer(
                    Remedy(changes, ": ".join(filter(None, [remedy.outcome, _result(reading)]))), longest
                )
            ways = [way for sign in signs for way in sign.remedies if "columns" in way.options]
        for way in ways:
            if not way.options.keys() & (changes.keys() - set(ADDITIVE)):  # what is settled stays settled
                outcome = ", ".join(filter(None, [remedy.outcome, way.outcome]))
                yield from self._followed(way._replace(outcome=outcome), changes, depth - 1, doubt)

    def _signs(self, reading: Reading, changes: dict[str, Any]) -> list[Doubt]:
        """A column that was guessed must tell the rows apart. If not, merging them only hides that."""
        signs = signs_against(reading.curves, reading.draft)
        shared = max(frame.index.duplicated().mean() for frame in reading.draft.frames.values())
        is_guess = changes.keys() & {"time_column", "curve_column", "skip", "date_format"}
        if is_guess and "repeats" in changes and shared > 1 / 4:
            signs.append(Doubt("most rows share their time with others", []))
        return signs


def _result(reading: Reading) -> str:
    curves = reading.curves
    names = (
        curves.channels
        if len(curves.channels) > 1
        else [name for name in curves.names if isinstance(name, str)]
    )
    named = f", named {listing(names, 3)}" if names else ""
    return f"{'the first part gives ' if reading.draft.is_sample else ''}{curves.describe()}{named}"
