"""One weighted linear model and its permutation test, for groups, pairs, covariates and trends alike.

Variances come from each subject's own residuals, so groups may scatter differently. For two groups this gives
Welch's test, for pairs the paired t test, and for more the ANOVA-type test of Brunner, Dette and Munk. That
test trusts the normal law, and shuffling trusts the rows to be alike, so the larger of their p-values counts.
"""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.linalg import helmert
from scipy.special import fdtrc, stdtrit

# Large tables are shuffled less often, down to the second number, so as to move about so many values.
MOST_SHUFFLES, FEWEST_SHUFFLES, VALUES_SHUFFLED = 9999, 999, 2_000_000
# So many values at a time stay in the processor's cache.
BATCH = 50_000
# What is smaller than this share is rounding error.
ROUNDING = 1e-7
LARGEST_LOG = 700


class Rows(NamedTuple):
    """A row is one subject in one group. A subject's rows follow each other.

    `tested` has an indicator for each group, or the one column of a trend. Covariates are numbers.
    """

    subjects: np.ndarray
    tested: np.ndarray
    covariates: np.ndarray

    @property
    def is_within(self) -> bool:
        return len(np.unique(self.subjects)) < len(self.subjects)

    @property
    def is_trend(self) -> bool:
        return self.tested.shape[1] == 1


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


class Model:
    """Rows are compared and shuffled within blocks: each subject if these have several rows, or else all.

    `quanta` is the change in each row's value that one more event would make, if the values are rates.
    """

    def __init__(self, rows: Rows, weights: np.ndarray, quanta: np.ndarray | float = 0) -> None:
        self.rows, self.weights, self.is_within = rows, weights / weights.mean(), rows.is_within
        self._firsts = np.flatnonzero(np.append(True, rows.subjects[1:] != rows.subjects[:-1]))
        self._sizes = np.diff(self._firsts, append=len(weights))
        self._block_sizes = self._sizes if self.is_within else np.array([len(weights)])
        root, shares = np.sqrt(self.weights)[:, None], self.weights / len(weights)

        self._nuisance = _basis(root * self._centred(_standardised(rows.covariates)))
        spread = rows.tested.std() or 1
        tested = _without(self._nuisance, root * self._centred(rows.tested / spread))
        self._tested = _basis(tested)
        self.is_determined = self._tested.shape[1] == max(1, rows.tested.shape[1] - 1)
        effects = np.linalg.pinv(tested.T @ tested, ROUNDING**2 * 100, hermitian=True) @ (tested * root).T
        self._effects = effects / spread
        # A row for each group's mean at the average covariates. A trend has its mean, and that one unit on.
        offsets = np.eye(len(effects)) - shares @ rows.tested if len(effects) > 1 else np.array([[0.0], [1]])
        self.estimators = shares + offsets @ self._effects

        basis = np.column_stack([root / np.sqrt(len(weights)), self._nuisance, self._tested])
        self._to_basis, self._from_basis = basis * root, (basis / root).T
        leverages = self._by_subject((basis[:, int(self.is_within) :] ** 2).sum(axis=1))
        self._freedom = (1 - leverages / (self._sizes - self.is_within)).clip(ROUNDING)
        groups = rows.tested.argmax(axis=1)
        strata = np.zeros(len(self._firsts), int) if self.is_within else groups
        self._strata = [np.flatnonzero(strata == one) for one in np.unique(strata)]
        # A group without events shows no scatter, so each group's variance gets that of one more event.
        self._event_scatter = quanta * np.sqrt(self.weights / np.bincount(groups, self.weights)[groups])

    def null_residuals(self, values: np.ndarray) -> np.ndarray:
        """What the blocks and the covariates leave of (rows, responses)."""
        root = np.sqrt(self.weights)[:, None]
        return _without(self._nuisance, root * self._centred(values)) / root

    def null_freedom(self) -> np.ndarray:
        """The share of each row's variance that is left in `null_residuals`."""
        in_block = self.weights / self._block_sums(self.weights)
        return 1 - in_block - (self._nuisance**2).sum(axis=1)

    def difference(self, values: np.ndarray, doubts: np.ndarray, pair: list[int], level: float) -> Estimate:
        """The second group's mean less the first's. `doubts` are errors that all values may have together."""
        contrast = np.diff(self.estimators[pair], axis=0)
        value, margin = contrast[0] @ values, self._margin(contrast, values, level)
        if rate := self._common_rate(values):  # a group with few events would otherwise seem too certain
            residuals = self.null_residuals(values[:, None])[:, 0]
            margin = np.maximum(margin, self._margin(contrast, residuals, level, rate))
        margin += abs(contrast[0] @ doubts)
        numbers = np.array([value, value - margin, value + margin])
        return Estimate(*np.where(np.abs(numbers) <= ROUNDING**2 * np.abs(values).max(), 0, numbers))

    def ratio(self, values: np.ndarray, doubts: np.ndarray, pair: list[int], level: float) -> Estimate:
        """The second group's mean rate over the first's. Its interval is that of the logarithm."""
        estimators = self.estimators[pair]
        means = np.where(estimators @ values > ROUNDING * values.mean(), estimators @ values, 0)
        if not means.any():
            return Estimate(np.nan, np.nan, np.nan)
        if self.rows.is_trend:
            slopes = np.array(self.difference(values, doubts, pair, level)) / means[0]
            return Estimate(*np.exp(np.minimum(slopes, LARGEST_LOG)))
        # Half an event keeps the logarithms finite.
        raised = means + np.sqrt(estimators**2 @ self._event_scatter**2) / 2
        contrast = np.diff(estimators / raised[:, None], axis=0)
        doubt = np.diff(estimators @ doubts)[0] / values.mean()
        factor = np.exp(np.minimum(self._margin(contrast, values, level) + abs(doubt), LARGEST_LOG))
        low, high = raised[1] / raised[0] * np.array([1 / factor, factor])
        value = means[1] / means[0] if means[0] else np.inf
        return Estimate(value, np.minimum(low, value), np.maximum(high, value))

    def p_value(self, values: np.ndarray, doubts: np.ndarray) -> float:
        """For (rows, responses). As much of the effect as the `doubts` could explain is taken away first."""
        doubtful = self._effects @ doubts
        explained = (doubtful @ self._effects @ values / (doubtful @ doubtful or 1)).clip(-1, 1)
        residuals = self.null_residuals(values - np.outer(self.rows.tested @ doubtful, explained)).T
        if not np.abs(residuals).max() > ROUNDING**1.5 * np.abs(values).max():
            return 1.0
        contrasts = self._effects if self.rows.is_trend else helmert(len(self._effects)) @ self._effects
        rate = self._common_rate(values[:, 0])
        observed = self._approximate_p(contrasts, residuals[:, None], rate)[0]
        # As Freedman and Lane do, shuffle the residuals, here in units of their subject's scatter.
        scales = np.sqrt(self._by_subject(self.weights) / self._sizes).repeat(self._sizes)
        size, as_extreme = values.size * len(contrasts), 0
        count = int(np.clip(VALUES_SHUFFLED // size, FEWEST_SHUFFLES, MOST_SHUFFLES))
        for orders in self._shuffles(count, BATCH // size + 1):
            shuffled = self._approximate_p(contrasts, (residuals * scales)[:, orders] / scales, rate)
            as_extreme += int((shuffled <= observed * (1 + 10 * ROUNDING)).sum())
        return max(observed, (as_extreme + 1) / (count + 1), self.smallest_p())

    def smallest_p(self) -> float:
        """Groups of equal size can swap places, so that several assignments are always equally extreme."""
        if self.is_within:
            return 2 / math.prod(map(math.factorial, self._sizes.tolist()))
        sizes = np.unique(self.rows.tested, axis=0, return_counts=True)[1].tolist()
        swaps = 1 if self.rows.is_trend else math.prod(map(math.factorial, Counter(sizes).values()))
        return swaps * math.prod(map(math.factorial, sizes)) / math.factorial(sum(sizes))

    def _common_rate(self, values: np.ndarray) -> float:
        """It is 0 unless the values are rates."""
        return np.average(values, weights=self.weights) if self._event_scatter.any() else 0

    def _shuffles(self, count: int, batch: int) -> Iterator[np.ndarray]:
        random, places = np.random.default_rng(0), np.arange(len(self.weights))
        sizes = self._block_sizes.repeat(self._block_sizes)
        blocks = [places[sizes == size].reshape(-1, size) for size in np.unique(sizes)]
        for done in range(0, count, batch):
            orders = np.empty((min(batch, count - done), len(places)), int)
            for own in blocks:
                orders[:, own] = random.permuted(np.tile(own, (len(orders), 1, 1)), axis=2)
            yield orders

    def _approximate_p(self, contrasts: np.ndarray, values: np.ndarray, rate: float) -> np.ndarray:
        """For null residuals of (responses, shuffles, rows), with Box's degrees of freedom."""
        covariance, unsteadiness = self._covariance(contrasts, values, rate)
        total = np.einsum("rscc->s", covariance)
        least = ROUNDING**2 * (contrasts**2).sum() * np.abs(values[:, 0]).max() ** 2
        ratio = ((values @ contrasts.T) ** 2).sum(axis=(0, 2)) / (total + least)
        squares = np.array([(covariance**2).sum(axis=(0, 2, 3)), unsteadiness.sum(axis=0)])
        return fdtrc(*(total**2 + least**2) / (squares + least**2), ratio)

    def _margin(self, contrast: np.ndarray, values: np.ndarray, level: float, rate: float = 0) -> float:
        """Half an interval's width. It is unknown if one subject alone decides a part of the contrast."""
        parts = self._by_subject(contrast[0] ** 2)
        if (self._freedom[parts > ROUNDING * parts.max()] <= ROUNDING).any():
            return np.nan
        ((variance,),), unsteadiness = self._covariance(contrast, values, rate)
        if not unsteadiness:
            return 0
        # Two samples say too little of their variance for Satterthwaite's rule to judge it by.
        has_only_two = any(
            0 < np.count_nonzero(parts[own] > ROUNDING * parts.max()) <= 2 for own in self._strata
        )
        return stdtrit(1 if has_only_two else variance**2 / unsteadiness, (1 + level) / 2) * np.sqrt(variance)

    def _covariance(
        self, contrasts: np.ndarray, values: np.ndarray, rate: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """The sandwich estimate (HC2), and the denominator of Satterthwaite's degrees of freedom for it.

        Rates vary the more, the higher they are. If the values are residuals from a common `rate`, each
        group's variance is converted to that rate, as in a score test.
        """
        inflated = contrasts / np.sqrt(self._freedom).repeat(self._sizes)
        scores = self._by_subject(self._residuals(values)[..., None, :] * inflated)
        parts = self._by_subject((contrasts**2).sum(axis=0) / self.weights) + np.finfo(float).tiny ** 0.25
        covariance = unsteadiness = np.zeros(())
        for subjects in self._strata:
            rows = slice(None) if self.is_within else subjects
            own, events = scores[..., subjects], (contrasts * self._event_scatter)[:, rows]
            part = own @ own.swapaxes(-1, -2) + events @ events.T
            if rate:
                shares = self.weights[rows] / self.weights[rows].sum()
                one_event = np.sqrt(shares**2 @ self._event_scatter[rows] ** 2)
                part *= rate / (np.maximum(rate + values[..., rows] @ shares, 0) + one_event)[..., None, None]
            freedom = (
                parts[subjects].sum() * (parts * self._freedom)[subjects].sum() / (parts[subjects] ** 2).sum()
            )
            covariance = covariance + part
            unsteadiness = unsteadiness + (part**2).sum(axis=(-2, -1)) / max(freedom, 1)
        return covariance, unsteadiness

    def _residuals(self, values: np.ndarray) -> np.ndarray:
        """Along the last axis. Subjects keep their levels, which cancel in a contrast but not in a mean."""
        return values - values @ self._to_basis @ self._from_basis

    def _by_subject(self, values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values, self._firsts, axis=-1) if self.is_within else values

    def _block_sums(self, values: np.ndarray) -> np.ndarray:
        firsts = self._block_sizes.cumsum() - self._block_sizes
        return np.add.reduceat(values, firsts).repeat(self._block_sizes, axis=0)

    def _centred(self, columns: np.ndarray) -> np.ndarray:
        weights = self.weights[:, None]
        return columns - self._block_sums(weights * columns) / self._block_sums(weights)


def model_of_counts(rows: Rows, counts: np.ndarray, times: np.ndarray) -> Model:
    """Rates vary by Poisson's law and between subjects. The latter is DerSimonian and Laird's estimate."""
    rates, poisson = counts / times, max(counts.sum(), 1) / times.sum() / times
    plain = Model(rows, 1 / poisson)
    freedom = plain.null_freedom()
    excess = (plain.null_residuals(rates[:, None])[:, 0] ** 2 / poisson).sum() - freedom.sum()
    between = max(excess, 0) / (freedom / poisson).sum() if freedom.sum() > ROUNDING else 0
    return Model(rows, 1 / (poisson + between), 1 / times)


def _standardised(columns: np.ndarray) -> np.ndarray:
    varied = columns[:, np.ptp(columns, axis=0) > ROUNDING**2 * np.abs(columns).max(axis=0)]
    return (varied - varied.mean(axis=0)) / varied.std(axis=0)


def _basis(columns: np.ndarray) -> np.ndarray:
    """Orthonormal, for columns whose entries are of a size near 1."""
    vectors, sizes, _ = np.linalg.svd(columns, full_matrices=False)
    return vectors[:, sizes > 10 * ROUNDING * np.sqrt(len(columns))]


def _without(basis: np.ndarray, columns: np.ndarray) -> np.ndarray:
    return columns - basis @ (basis.T @ columns)
