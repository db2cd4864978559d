"""The model against SciPy, statsmodels and plain loops, on a textbook case of each design."""

from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from statsmodels.stats.oneway import anova_oneway

from funbialign.statistics.model import Model, Rows, model_of_counts

# Student's hours of sleep gained by ten patients under two drugs (1908).
SLEEP = np.array(
    [[0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2], [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4]]
)


def rows_of(groups, subjects=None, covariates=None, is_trend=False):
    groups = np.asarray(groups)
    return Rows(
        np.arange(len(groups)) if subjects is None else np.asarray(subjects),
        groups[:, None] * 1.0 if is_trend else np.eye(groups.max() + 1)[groups],
        np.zeros((len(groups), 0)) if covariates is None else np.column_stack(covariates),
    )


def fitted(values, *design, **options):
    """The difference with its interval, and the p-value."""
    model, none = Model(rows_of(*design, **options), np.ones(len(values))), np.zeros(len(values))
    return model.difference(values, none, [0, 1], 0.95), model.p_value(values[:, None], none)


def test_two_groups_are_welchs_test():
    first, second = SLEEP[0], SLEEP[1, :7]
    difference, p_value = fitted(np.append(first, second), [0] * 10 + [1] * 7)
    welch = stats.ttest_ind(second, first, equal_var=False)
    np.testing.assert_allclose(difference, [second.mean() - first.mean(), *welch.confidence_interval()])
    assert welch.pvalue - 1e-9 <= p_value < welch.pvalue + 0.01


def test_pairs_are_the_paired_t_test():
    difference, p_value = fitted(SLEEP.T.ravel(), [0, 1] * 10, np.arange(20) // 2)
    paired = stats.ttest_rel(SLEEP[1], SLEEP[0])
    np.testing.assert_allclose(difference, [1.58, *paired.confidence_interval()])
    assert paired.pvalue - 1e-9 <= p_value < paired.pvalue + 0.002


@pytest.mark.parametrize("is_paired", [False, True])
def test_the_p_value_is_never_below_that_of_all_assignments(is_paired):
    """Here the t test alone would give less."""
    low, high = np.array([1.0, 1.2, 0.9, 1.1, 3.1]), np.array([3, 3.1, 2.9, 3.3, 2.8])
    every = np.append(low, high)
    if is_paired:
        extremes = [abs(np.dot(signs, high - low)) for signs in product([1, -1], repeat=5)]
        p_value = fitted(np.column_stack([low, high]).ravel(), [0, 1] * 5, np.arange(10) // 2)[1]
    else:
        parts = [(every[[*own]], np.delete(every, own)) for own in combinations(range(10), 5)]
        extremes = [-stats.ttest_ind(*two, equal_var=False).pvalue for two in parts]
        p_value = fitted(every, [0] * 5 + [1] * 5)[1]
    assert p_value == pytest.approx(np.mean(np.array(extremes) >= extremes[0] - 1e-9), abs=0.007)


def test_three_groups_are_an_analysis_of_variance():
    values = np.random.default_rng(3).normal([[0], [0.3], [0.8]], 1, (3, 15))
    p_value = fitted(values.ravel(), np.arange(45) // 15)[1]
    assert 0.005 < p_value < 0.3
    assert p_value == pytest.approx(anova_oneway(values, use_var="bf").pvalue, abs=0.005)
    assert p_value == pytest.approx(stats.f_oneway(*values).pvalue, abs=0.01)


def test_repeated_measures_are_greenhouse_and_geissers_test():
    random = np.random.default_rng(1)
    values = random.normal([0, 0.2, 0.8], 1, (14, 3)) + random.normal(0, 5, (14, 1))
    table = pd.DataFrame({"y": values.ravel(), "group": [0, 1, 2] * 14, "subject": np.arange(42) // 3})
    ratio = sm.stats.AnovaRM(table, "y", "subject", ["group"]).fit().anova_table["F Value"].iloc[0]
    spread = np.cov((values - values.mean(axis=1, keepdims=True)).T)
    freedom = np.trace(spread) ** 2 / (spread**2).sum()
    p_value = fitted(values.ravel(), table.group, table.subject)[1]
    assert 0.005 < p_value == pytest.approx(stats.f.sf(ratio, freedom, 13 * freedom), abs=0.005)


@pytest.mark.parametrize("formula", ["y ~ group + age + C(site)", "y ~ age + C(site)"])
def test_covariates_and_trends_are_least_squares_with_robust_errors(formula):
    random = np.random.default_rng(2)
    table = pd.DataFrame({"group": np.arange(80) // 40, "site": random.integers(3, size=80)})
    table["age"] = random.normal(50 + 8 * table.group, 10)
    table["y"] = random.normal(0.02 * table.age + 0.3 * table.group + table.site)
    tested, sites = formula.split()[2], list(np.eye(3)[table.site].T)
    covariates = sites + [table.age] * (tested == "group")
    difference, p_value = fitted(
        table.y.to_numpy(), table[tested], None, covariates, is_trend=tested == "age"
    )
    fit = sm.OLS.from_formula(formula, table).fit(cov_type="HC2", use_t=True)
    assert difference.value == pytest.approx(fit.params[tested])
    np.testing.assert_allclose(difference[1:], fit.conf_int().loc[tested], atol=0.1 * fit.bse[tested])
    # statsmodels has the same t, but more degrees of freedom than Satterthwaite's.
    assert fit.pvalues[tested] <= p_value < 2 * stats.t.sf(abs(fit.tvalues[tested]), 20) + 0.003


@pytest.mark.parametrize("dispersion", [0, 0.3])
def test_counts_are_a_regression_with_exposure(dispersion):
    random, groups = np.random.default_rng(5), np.arange(200) // 100
    times = random.uniform(1, 6, 200) * (1 + groups)
    subjects = random.gamma(1 / dispersion, dispersion, 200) if dispersion else 1
    counts = random.poisson(times * subjects * np.where(groups, 1.15, 1))
    family = sm.families.NegativeBinomial(alpha=dispersion) if dispersion else sm.families.Poisson()
    fit = sm.GLM(counts, sm.add_constant(groups), family, exposure=times).fit()
    model, rates = model_of_counts(rows_of(groups), counts, times), counts / times
    ratio = model.ratio(rates, 0 * rates, [0, 1], 0.95)
    np.testing.assert_allclose(ratio, np.exp([fit.params[1], *fit.conf_int()[1]]), rtol=0.025)
    assert model.p_value(rates[:, None], 0 * rates) == pytest.approx(fit.pvalues[1], rel=0.3, abs=0.01)


def test_no_events_in_a_short_time_are_no_difference():
    counts, times = np.array([0] * 8 + [1, 2, 1, 0, 1, 2, 1, 1]), np.repeat([1.0, 7], 8)
    model, rates = model_of_counts(rows_of(np.arange(16) // 8), counts, times), counts / times
    assert stats.ttest_ind_from_stats(0, 0, 8, rates[8:].mean(), rates[8:].std(), 8).pvalue < 0.01
    assert model.p_value(rates[:, None], 0 * rates) > 0.2
    assert model.difference(rates, 0 * rates, [0, 1], 0.95).low < 0
    assert model.ratio(rates, 0 * rates, [0, 1], 0.95).low < 1


@given(st.integers(0, 99), st.sampled_from([1e-9, 1e9]), st.booleans())
def test_units_and_levels_change_no_p_value(seed, unit, is_paired):
    values, age = np.random.default_rng(seed).normal(size=(2, 8))
    design = [0, 1] * 4, np.arange(8) // (1 + is_paired)
    plain = fitted(values, *design, [age])
    converted = fitted(unit * (values + 1000), *design, [(age + 50) / unit])
    np.testing.assert_allclose(np.array(converted[0]) / unit, plain[0], atol=1e-6)
    assert converted[1] == pytest.approx(plain[1], abs=1e-6)


def test_two_samples_that_happen_to_agree_give_no_narrow_interval():
    difference = fitted(np.append(SLEEP[0], [3, 3.01]), [0] * 10 + [1] * 2)[0]
    error = np.sqrt(SLEEP[0].var(ddof=1) / 10 + 0.01**2 / 4)
    assert difference.high - difference.value == pytest.approx(stats.t.ppf(0.975, 1) * error)
