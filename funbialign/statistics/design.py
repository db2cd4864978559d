"""The design of a study: its samples as rows of the model, and notes on how they are used."""

import numpy as np
import pandas as pd

from funbialign.core.curves import Curves
from funbialign.core.errors import InputError, concerning, counted, listing
from funbialign.core.samples import Samples
from funbialign.statistics.model import Model, Rows


class Design:
    """A *sample* is one subject in one group, with all its curves. `table` has a row for each."""

    def __init__(self, samples: Samples, curves: Curves) -> None:
        self.samples = samples
        self.by, self.reference, self.is_trend = samples.by, samples.reference, bool(samples.trend)
        every = pd.DataFrame({"subject": samples.subjects, "group": samples.groups})
        grouped = every.assign(value=samples.trend or 0.0).groupby(["subject", "group"])
        self.table, self.sample_of_curve = grouped.first().reset_index(), grouped.ngroup().to_numpy()
        self.groups: list[str] = sorted(set(samples.groups))
        self._subjects = pd.factorize(self.table.subject)[0]
        self._group_codes = pd.Index(self.groups).get_indexer(self.table.group)
        self.is_within = bool(self.table.subject.duplicated().any())
        self._points = np.array([max(len(values), 1) for values in curves.values])

        self._remarks: list[str] = []
        self.exclusions: list[str] = []
        self.covariates: dict[str, np.ndarray] = {}
        self.is_usable = self._in_several(np.ones(len(self.table), bool))
        self._note_the_layout()
        for name, values in samples.covariates.items():
            self._add_covariate(name, pd.Series(values))
        with concerning(samples.source):
            self._check()

    @property
    def notes(self) -> list[str]:
        return self._remarks + self.exclusions

    def sums(self, values: np.ndarray) -> np.ndarray:
        """Over each sample's curves, which run along the first axis."""
        sums = np.zeros((len(self.table), *values.shape[1:]))
        np.add.at(sums, self.sample_of_curve, values)
        return sums

    def usable(self, has_value: np.ndarray) -> np.ndarray:
        return self._in_several(has_value & self.is_usable)

    def rows(self, is_used: np.ndarray) -> tuple[Rows, list[str]]:
        """Of some samples, and the groups that these are in."""
        codes = self._group_codes[is_used]
        present = np.unique(codes)
        tested = self.table.value.to_numpy()[is_used, None] if self.is_trend else codes[:, None] == present
        covariates = np.column_stack([np.zeros((len(is_used), 0)), *self.covariates.values()])
        rows = Rows(self._subjects[is_used], tested.astype(float), covariates[is_used])
        return rows, [self.groups[code] for code in present]

    def is_coded(self, covariate: str) -> bool:
        return any(isinstance(one, str) for one in self.samples.covariates[covariate])

    def read_otherwise(self, covariate: str, curves: Curves) -> "Design":
        """With this covariate's codes as a quantity, or the reverse."""
        convert = float if self.is_coded(covariate) else str
        values = [None if one is None else convert(one) for one in self.samples.covariates[covariate]]
        return Design(self.samples._replace(covariates=self.samples.covariates | {covariate: values}), curves)

    def named(self, is_chosen: np.ndarray) -> str:
        """The subjects of some samples, for a message."""
        return listing(self.table.subject[is_chosen].unique(), 5)

    def _in_several(self, is_used: np.ndarray) -> np.ndarray:
        """A comparison within subjects learns nothing from those that are in one group only."""
        return is_used & (np.bincount(self._subjects, is_used)[self._subjects] > self.is_within)

    def _note_the_layout(self) -> None:
        for name in self.samples.in_doubt:
            kind = "categories" if self.is_coded(name) else "a quantity"
            self._remarks.append(
                f"The numbers in {name!r} are taken as {kind}. The option categories sets that."
            )
        if self.is_trend:
            self._remarks.append(
                f"The column {self.by!r} holds numbers, so the test is for a linear trend. To compare its "
                "values as groups, name it in categories, or give one of them as the reference."
            )
        if alone := int((~self.is_usable).sum()):
            self.exclusions.append(
                "The comparison is within subjects, since some are in several groups. It leaves out "
                f"{counted(alone, 'subject')} of {self._subjects.max() + 1} found in one group only: "
                f"{self.named(~self.is_usable)}."
            )
        if not self.is_trend and (absent := set(self.groups) - set(self.table.group[self.is_usable])):
            self.exclusions.append(f"This leaves no sample in {listing(sorted(absent))}.")

    def _add_covariate(self, name: str, values: pd.Series) -> None:
        """Categories become indicators. A sample gets the mean over its curves, weighted by their lengths."""
        if self.is_within and values.groupby(self._subjects[self.sample_of_curve]).nunique().max() <= 1:
            self._remarks.append(
                f"The comparison within subjects already allows for {name!r}, "
                "which is the same throughout each subject."
            )
            return
        columns = values.to_frame() if values.dtype.kind == "f" else pd.get_dummies(values)
        numbers = np.where(values.isna().to_numpy()[:, None], np.nan, columns.to_numpy(float))
        means = self.sums(numbers * self._points[:, None]) / self.sums(self._points)[:, None]
        if (is_blank := np.isnan(means).any(axis=1)).any():
            self.exclusions.append(
                f"The comparison leaves out {self.named(is_blank)}, for which {name!r} is blank."
            )
        self.covariates[name], self.is_usable = means, self.usable(~is_blank)

    def _check(self) -> None:
        rows, present = self.rows(self.is_usable)
        if len(present) < 2 or (self.reference and self.reference not in present):
            raise InputError(f"too few groups are left. {' '.join(self.notes)} Complete the sample sheet.")

        def is_determined(covariates: np.ndarray) -> bool:
            return Model(rows._replace(covariates=covariates), np.ones(len(covariates))).is_determined

        if not is_determined(rows.covariates[:, :0]):
            raise InputError(
                f"some subjects are in several groups, but no subjects link all of {listing(present)}. "
                "Give a column that holds only the groups to compare, such as before and after."
            )
        if not is_determined(rows.covariates):
            alone = [name for name, own in self.covariates.items() if not is_determined(own[self.is_usable])]
            raise InputError(
                f"the effect of {self.by!r} cannot be told from that of {listing(alone or self.covariates)}, "
                "since the one follows from the other in these samples. Leave that out of adjust, and say "
                "in your report that either may cause a difference."
            )
