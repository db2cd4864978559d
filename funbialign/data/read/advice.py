"""Running the stages. Every remedy that they suggest is tried, and ordered by what its reading loses."""

import logging
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from funbialign.core.errors import InputError, listing
from funbialign.core.remedies import Doubt, Remedy, spelled, with_advice
from funbialign.data.read.account import MUCH, Kind, Loss, distortion
from funbialign.data.read.assembly import assemble
from funbialign.data.read.doubts import doubts_about
from funbialign.data.read.draft import Draft, Reading
from funbialign.data.read.judging import signs_against
from funbialign.data.read.recipe import completed
from funbialign.options import ReadOptions

logger = logging.getLogger(__name__)

Drafter = Callable[[ReadOptions], Draft]

# One line of advice may get past so many refusals in a row. Of so many such lines, the best is offered.
MOST_REFUSALS, ENDINGS_COMPARED = 4, 3
MOST_OFFERED = 6
# On a sample, and on the whole of a large file, for which the first harmless reading will do.
MOST_ATTEMPTS, MOST_SLOW_ATTEMPTS = 40, 4
# Their new values come on top of those given.
ADDITIVE = ("missing", "skip", "exclude", "zero")
# A reading is not offered if another keeps so many times as many values. Costs that differ less are equal.
FAR_MORE, COST_STEP = 10, 0.25
# Less distortion than this is no reason to pass over the likeliest reading.
SLIGHT = 0.1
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
                trials.attempts_left, trials.is_slow = MOST_SLOW_ATTEMPTS, True
                trials = on_sample if on_sample.is_refused() else trials
            raise _advised(error, trials, is_file=bool(sample_with)) from None
        doubts = [Doubt(message, trials.offers(ways, message)) for message, ways in reading.doubts]
        if signs := signs_against(reading.curves, reading.draft):
            message = f"this reading may be wrong, since {' and '.join(sign.message for sign in signs)}."
            trials = _Trials(sample_with or draft_with, options, most_distortion=1)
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
    """`kept` counts the values that its curves have, and `longest` those of the longest."""

    remedy: Remedy
    account: list[Loss]
    kept: int
    longest: int

    @property
    def changes_data(self) -> bool:
        return any(loss.kind is Kind.CHANGED for loss in self.account)


class _Trials:
    """More distortion is allowed where the reading at hand is itself in doubt."""

    def __init__(self, draft_with: Drafter, options: ReadOptions, most_distortion: float = MUCH) -> None:
        self.draft_with, self.given, self.most_distortion = (
            cache(draft_with),
            asdict(options),
            most_distortion,
        )
        self.attempts_left, self.is_slow = MOST_ATTEMPTS, False
        self.rejections: list[str] = []

    def attempt(self, changes: dict[str, Any]) -> Reading:
        self.attempts_left -= 1
        options = ReadOptions.checked(self.given | changes)
        draft = self.draft_with(options.before_assembly())
        curves, account = assemble(draft, options)
        recipe = completed(options, draft.recipe | {"unit": curves.unit})
        return Reading(curves, draft, doubts_about(curves, draft, options), draft.account + account, recipe)

    def is_refused(self) -> bool:
        try:
            self.attempt({})
        except InputError:
            return True
        return False

    def offers(self, remedies: list[Remedy], doubt: str = "") -> list[Remedy]:
        """The sound ones, cheapest first. One that changes the data gives way to one that explains them."""
        found: list[_Offer] = []
        for remedy in remedies:
            endings = islice(self._followed(remedy, {}, MOST_REFUSALS, doubt), ENDINGS_COMPARED)
            offer = next(endings, None)
            if offer and distortion(offer.account) >= SLIGHT:
                offer = min([offer, *endings], key=lambda one: distortion(one.account))
            # One that only adds to an earlier one changes more than it needs to.
            if offer and not any(
                other.remedy.options.items() <= offer.remedy.options.items() for other in found
            ):
                found.append(offer)
                if self.is_slow and distortion(offer.account) < SLIGHT:
                    break
        most = max((offer.kept for offer in found), default=0)
        longest = max((offer.longest for offer in found), default=0)
        found = [
            one for one in found if one.kept * FAR_MORE >= most and one.longest >= min(longest / FAR_MORE, 50)
        ]

        def cost(offer: _Offer) -> int:
            return int((distortion(offer.account) + 1 - offer.kept / most) / COST_STEP)

        def rank(offer: _Offer) -> tuple[int, bool]:
            return cost(offer), offer.changes_data

        # Whether to drop columns instead, only the user knows.
        best = min((rank(one) for one in found if "columns" not in one.remedy.options), default=(0, True))
        found = [one for one in found if doubt or not one.changes_data or rank(one) <= best]
        found.sort(key=lambda offer: (cost(offer), distortion(offer.account) >= SLIGHT))
        return [offer.remedy for offer in found[:MOST_OFFERED]]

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
            counts = [int(np.isfinite(values).sum()) for values in reading.curves.values]
            is_costly = distortion(reading.account) >= self.most_distortion
            if signs:
                self.rejections.append(f"With {spelled(changes)}, {signs[0].message}.")
            elif is_costly:
                self.rejections.insert(
                    0, f"With {spelled(changes)}, it is read at a high cost: {_costs(reading)}."
                )
            elif max(counts) > len(reading.curves.channels) and doubt not in [
                one.message for one in reading.doubts
            ]:
                outcome = ": ".join(filter(None, [remedy.outcome, _result(reading)]))
                yield _Offer(Remedy(changes, outcome), reading.account, sum(counts), max(counts))
            ways = [way for sign in signs for way in sign.remedies if "columns" in way.options]
            ways += [way for loss in reading.account for way in loss.remedies if is_costly]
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
    costs = f"; {_costs(reading)}" if reading.account else ""
    return f"{'the first part gives ' if reading.draft.is_sample else ''}{curves.describe()}{named}{costs}"


def _costs(reading: Reading) -> str:
    return "; ".join(loss.text for loss in reading.account)
