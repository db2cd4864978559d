"""What a sample sheet says of each curve."""

from collections.abc import Sequence
from typing import NamedTuple

# Up to so many numbers in a column may stand for categories.
MOST_CODES = 5


class Samples(NamedTuple):
    """Plain lists in the curves' order, which can be stored as JSON. A blank covariate is None.

    The `groups` come from the column `by`. If they lie on a scale, such as ages, `trend` has them as numbers.
    The covariates `in_doubt` hold numbers that could be either codes or a quantity.
    """

    source: str
    subjects: list[str]
    groups: list[str]
    by: str
    reference: str | None
    trend: list[float]
    covariates: dict[str, list[str | float | None]]
    in_doubt: Sequence[str] = ()
