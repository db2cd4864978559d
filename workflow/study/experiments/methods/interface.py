"""What every compared method offers."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import pandas as pd

from funbialign.simulation import score
from study.experiments.cases import Case
from study.experiments.scores import RANKS

# One choice among a method's own settings. Its keys become columns of the scores.
Variant = dict[str, Any]


class Method(ABC):
    """A method at work on one case. What its variants share is computed on creation."""

    name: ClassVar[str]

    def __init__(self, case: Case, settings: dict[str, Any]) -> None:
        self.case = case
        self.settings = settings

    @abstractmethod
    def find(self, variant: Variant) -> pd.DataFrame:
        """Occurrences, as motif, curve, start and stop. Motifs are numbered from 1, best first."""

    def variants(self) -> list[Variant]:
        return [{}]

    def ranking(self) -> pd.DataFrame:
        """What `find` gives for the comparison of the first few motifs."""
        return self.find(self.variants()[0])

    def ranks(self) -> pd.DataFrame:
        """The motifs' places in the paper's rankings, if they have any, by their numbers in `ranking`."""
        return pd.DataFrame(columns=RANKS)

    def counts(self, found: pd.DataFrame) -> pd.DataFrame:
        """The correct, extra and missed occurrences of each embedded motif."""
        return score(found, self.case.truth)

    def work(self) -> str:
        """What one run time covers."""
        return "one run"
