"""Running the stages. A question shows the first rows, and the curves that each answer would give."""

import logging
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict, replace
from itertools import islice

from funbialign.core.errors import InputError, listing
from funbialign.core.remedies import Doubt, Remedy, trying, with_advice
from funbialign.data.read.assembly import assemble
from funbialign.data.read.doubts import codes_in, doubts_about
from funbialign.data.read.draft import Draft, Reading
from funbialign.data.read.recipe import completed
from funbialign.options import ADDITIVE, ReadOptions

logger = logging.getLogger(__name__)

Drafter = Callable[[ReadOptions], Draft]
MOST_OFFERED = 6
MOST_TRIED = 20
NOT_SETTLED = "another question follows"


def read(draft_with: Drafter, options: ReadOptions, first_rows: Callable[[], str] = str) -> Reading:
    # Columns are judged by means and medians. Of too few cells those are NaN, which rightly fails every test.
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        try:
            return _reading(draft_with, options)
        except InputError as error:
            ways = list(islice(_with_outcomes(error, draft_with, options), MOST_OFFERED))
            ways.sort(key=lambda way: "repeats" in way.options and way.outcome.endswith(NOT_SETTLED))
            rows = first_rows() if error.remedies else ""
            raise InputError(f"{error.cause}\n{rows}".rstrip(), ways) from None


def warn_of(doubts: Iterable[Doubt], subject: object = None) -> None:
    for message, remedies in doubts:
        logger.warning("%s", with_advice(f"{subject}: {message}" if subject else message, remedies))


def _reading(draft_with: Drafter, options: ReadOptions) -> Reading:
    draft = draft_with(options)
    curves = assemble(draft, options)
    is_recording = draft.layout == "recording"  # whose format leaves no doubt
    codes = {} if is_recording else codes_in(curves)
    if any(codes.values()) and "header" in draft.account.recipe and not (options.missing or options.columns):
        raise InputError(
            f"{' and '.join(codes)} may stand for missing values. Say whether that is so.",
            [trying("as gaps", missing=list(codes)), trying("as values", missing=["NA"])],
        )
    doubts = [*draft.account.doubts, *(() if is_recording else doubts_about(curves, codes, draft, options))]
    recipe = completed(options, draft.account.recipe | {"unit": curves.unit})
    return Reading(curves, draft.layout, replace(draft.account, doubts=doubts, recipe=recipe))


def _with_outcomes(question: InputError, draft_with: Drafter, options: ReadOptions) -> Iterator[Remedy]:
    """Each answer is tried once, and is dropped if it leads nowhere."""
    given = asdict(options)
    for answer, comment in question.remedies[:MOST_TRIED]:
        added = {name: [*given[name], *answer[name]] for name in ADDITIVE if name in answer}
        try:
            reading = _reading(draft_with, ReadOptions.checked(given | answer | added))
            if max(map(len, reading.curves.values)) < 2:
                continue
            outcome = _in_words(reading)
        except InputError as error:
            if not error.remedies or error.cause == question.cause:
                continue
            outcome = NOT_SETTLED
        yield Remedy(answer | added, ": ".join(filter(None, [comment, outcome])))


def _in_words(reading: Reading) -> str:
    curves = reading.curves
    names = curves.channels if len(curves.channels) > 1 else curves.names
    words = [name for name in names if isinstance(name, str)]
    named = f", named {listing(words, 3)}" if words else ""
    return "; ".join([curves.describe() + named, *reading.account.losses])
