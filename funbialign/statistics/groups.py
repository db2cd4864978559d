"""Whether motifs differ between groups. Each sample gives one value, and is permuted whole."""

import logging
import math
from collections import Counter
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from funbialign.core.errors import counted
from funbialign.core.tables import MotifTables, with_names
from funbialign.search.verdicts import SIGNIFICANT
from funbialign.statistics.measures import measured_occurrences, rates_by_curve

logger = logging.getLogger(__name__)

PERMUTATIONS = 9999
# Each measure, and what its columns begin with. The rate is the main one.
MEASURES = {"rate": "", "amplitude": "amplitude_", "length": "length_"}
TESTED = ["contrast", "difference", "difference_low", "difference_high", "p_value"]


def compare_groups(found: MotifTables, samples: pd.DataFrame) -> pd.DataFrame:
    """A row per motif. `samples` has the sample and the group of each curve, in the curves' order."""
    group_of = samples.groupby("sample").group.first()
    sizes = group_of.value_counts().sort_index()
    by_curve = rates_by_curve(found)
    values = _by_sample(found, by_curve, dict(zip(found.curves.names, samples["sample"], strict=True)))
    table = pd.DataFrame({"motif": found.motifs.motif.to_numpy()})
    table = table.assign(**{f"samples_in_{group}": size for group, size in sizes.items()})
    for measure, prefix in MEASURES.items():
        by_motif = values[measure].unstack("motif").reindex(columns=table.motif)
        tests = [_tested(column.dropna(), group_of) for _, column in by_motif.items()]
        tested = pd.DataFrame(tests, columns=TESTED)
        tested["p_adjusted"] = holm_adjusted(tested.p_value)
        means = by_motif.groupby(group_of).mean().reindex(sizes.index).T.reset_index(drop=True)
        table = table.join([means.add_prefix(f"{measure}_in_"), tested.add_prefix(prefix)])
    if note := _too_small(sizes.tolist()):
        logger.warning("%s", note)
    if "beyond_chance" in found.motifs:
        table["beyond_chance"] = found.motifs.beyond_chance.to_numpy()
    return with_names(
        table.assign(time_unit=by_curve.time_unit.iloc[0] if len(table) else "", note=note), found
    )


def holm_adjusted(p_values: pd.Series) -> pd.Series:
    """statsmodels has this too, but collects all garbage in each call, which takes longer than the tests."""
    rising = p_values.dropna().astype(float).sort_values()
    return (rising * np.arange(len(rising), 0, -1)).cummax().clip(upper=1).reindex(p_values.index)


def _by_sample(found: MotifTables, by_curve: pd.DataFrame, sample_of: dict[Any, Any]) -> pd.DataFrame:
    """For each sample and motif, the rate over all its curves, and the median amplitude and length."""
    totals = by_curve.assign(sample=by_curve.curve.map(sample_of)).groupby(["sample", "motif"])
    times = totals.observed_time.sum()
    rows = measured_occurrences(found)
    rows = rows.assign(sample=rows.curve.map(sample_of), length=rows.stop - rows.start)
    medians = rows.groupby(["sample", "motif"])[["amplitude", "length"]].median()
    return medians.reindex(times.index).assign(rate=totals["count"].sum() / times.where(times > 0))


def _tested(values: pd.Series, group_of: pd.Series) -> tuple[Any, ...]:
    """The difference of the two groups whose means are farthest apart, and a p-value for all groups."""
    from scipy import stats

    groups = {name: own.to_numpy() for name, own in values.groupby(group_of)}
    if len(groups) < 2:
        return (np.nan,) * len(TESTED)
    pairs = list(combinations(sorted(groups, key=str.casefold), 2))
    first, second = max(pairs, key=lambda pair: abs(groups[pair[1]].mean() - groups[pair[0]].mean()))
    # The pair was chosen among all, so its interval is widened as Bonferroni would.
    low, high = _welch_interval(groups[second], groups[first], 1 - SIGNIFICANT / len(pairs))
    p_value = 1.0
    if not np.allclose(values, values.iloc[0], rtol=1e-9, atol=0):
        p_value = stats.permutation_test(
            [np.concatenate(list(groups.values()))],
            partial(_heterogeneity, sizes=[len(own) for own in groups.values()]),
            permutation_type="pairings",  # "independent" would refuse a group of one
            n_resamples=PERMUTATIONS,
            alternative="greater",
            vectorized=True,
            batch=1000,
            random_state=np.random.default_rng(0),
        ).pvalue
    difference = groups[second].mean() - groups[first].mean()
    return f"{second} minus {first}", difference, low, high, p_value


def _heterogeneity(values: np.ndarray, axis: int, sizes: list[int]) -> np.ndarray:
    """How far the means lie apart, each weighed by its own precision, as in Welch's test.

    The plain difference would raise false alarms where a group has shorter recordings, and so noisier rates.
    The variance of all samples counts as one more sample of each group, since a group may be all zeros.
    """
    groups, overall = np.split(values, np.cumsum(sizes)[:-1], axis), values.var(axis)
    means = np.array([group.mean(axis) for group in groups])
    weights = np.array(
        [group.shape[axis] / (group.var(axis) + overall / group.shape[axis]) for group in groups]
    )
    # Rates often tie, and rounding error must not tell equal arrangements apart.
    return (weights * (means - np.average(means, 0, weights)) ** 2).sum(axis=0).round(8)


def _welch_interval(one: np.ndarray, other: np.ndarray, level: float) -> tuple[float, float]:
    from statsmodels.stats.weightstats import CompareMeans

    if min(len(one), len(other)) < 2:
        return np.nan, np.nan
    if not np.ptp(one) and not np.ptp(other):
        return one[0] - other[0], one[0] - other[0]
    return CompareMeans.from_data(one, other).tconfint_diff(1 - level, usevar="unequal")


def _too_small(sizes: list[int]) -> str:
    """Groups of equal size can swap places, so that several assignments are always equally extreme."""
    assignments = math.factorial(sum(sizes)) // math.prod(map(math.factorial, sizes))
    smallest = math.prod(map(math.factorial, Counter(sizes).values())) / assignments
    if smallest <= SIGNIFICANT:
        return ""
    return (
        f"The groups are too small for any p-value to reach {SIGNIFICANT}: with "
        f"{' and '.join(map(str, sizes))} samples, the smallest possible is {smallest:.2g}."
    )


def in_sentences(comparison: pd.DataFrame) -> list[str]:
    """What each row says about a motif's rate."""
    sentences = []
    for row in comparison.to_dict("records"):
        groups = [name.removeprefix("rate_in_") for name in row if name.startswith("rate_in_")]
        rates = [
            f"{row[f'rate_in_{one}']:.3g} in {one} ({counted(row[f'samples_in_{one}'], 'sample')})"
            for one in groups
        ]
        motif = row.get("name", f"motif {row['motif']}")
        text = f"The mean rate of {motif} per {row['time_unit']} is {' and '.join(rates)}."
        if pd.notna(row["p_value"]):
            low, high = row["difference_low"], row["difference_high"]
            interval = f" (95% interval {low:.3g} to {high:.3g})" if pd.notna(low) else ""
            text += (
                f" The difference, {row['contrast']}, is {row['difference']:.3g}{interval}; "
                f"p = {row['p_value']:.2g}, or {row['p_adjusted']:.2g} when adjusted for the number of "
                "motifs."
            )
        sentences.append(text)
    return sentences
