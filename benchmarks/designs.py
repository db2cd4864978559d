"""For each kind of study: false differences, the coverage of intervals, and power beside a textbook test."""

import logging
from collections.abc import Callable
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy import stats

from benchmarks.options import shared_parser, side_by_side
from funbialign import find_motifs, match
from funbialign.core.files import write_csv
from funbialign.core.machine import cores_available

COHORTS = 500
# In seconds. An event begins at most once in a slot.
DURATION, SLOT = 0.2, 0.5
# Subjects vary by these shares in their rate, and in their events' size and duration.
SPREADS = {"chance": 0.3, "size": 0.1, "duration": 0.04}
USUAL = {
    "slots": 100,
    "chance": 0.15,
    "size": 1.0,
    "duration": DURATION,
    "hertz": 100,
    "scale": 1,
    "piece": 0,
}
MEASURES = {"rate": "", "amplitude": "amplitude_", "duration": "duration_", "variant": "variant_"}

Textbook = Callable[[pd.DataFrame], float]


class Case(NamedTuple):
    """What sets each group apart from `USUAL`; and the test that a textbook gives for its rates, if any.

    For the power, the last group's rate is multiplied by `effect`. A `searched` motif is not given.
    """

    groups: list[dict[str, Any]]
    textbook: Textbook | None = None
    effect: float = 1.6
    paired: bool = False
    missing: float = 0
    age: str = ""
    searched: bool = False


def _welch(table: pd.DataFrame) -> float:
    return stats.ttest_ind(*(own for _, own in table.rate.groupby(table.group)), equal_var=False).pvalue


def _paired(table: pd.DataFrame) -> float:
    return stats.ttest_rel(*table.pivot_table("rate", "subject", "group").dropna().to_numpy().T).pvalue


def _poisson(table: pd.DataFrame) -> float:
    counts, times = table.groupby("group")[["count", "observed_time"]].sum().to_numpy().T
    return (
        stats.binomtest(int(counts[0]), int(counts.sum()), times[0] / times.sum()).pvalue
        if counts.any()
        else 1
    )


def _anova(table: pd.DataFrame) -> float:
    return stats.f_oneway(*(own for _, own in table.rate.groupby(table.group))).pvalue


def _repeated(table: pd.DataFrame) -> float:
    return sm.stats.AnovaRM(table, "rate", "subject", ["group"]).fit().anova_table["Pr > F"].iloc[0]


def _ancova(table: pd.DataFrame) -> float:
    return sm.OLS.from_formula("rate ~ group + age", table).fit().pvalues.iloc[1]


def _regression(table: pd.DataFrame) -> float:
    return stats.linregress(table.age, table.rate).pvalue


def _of(*sizes: int, **common: Any) -> list[dict[str, Any]]:
    return [{"n": size, **common} for size in sizes]


def _rare(short: int, long: int) -> list[dict[str, Any]]:
    return [{"n": n, "slots": slots, "chance": 0.01, "spread": 0} for n, slots in [(long, 105), (short, 15)]]


def _recorded(**otherwise: Any) -> list[dict[str, Any]]:
    return [*_of(8, slots=24, chance=0.4), *_of(8, slots=24, chance=0.4, **otherwise)]


CASES = {
    "Two groups of 8": Case(_of(8, 8), _welch),
    "Rare events, 8 short against 8 long": Case(_rare(8, 8), _poisson, 5),
    "Rare events, 5 short against 20 long": Case(_rare(5, 20), _poisson, 5),
    "Rare events, 20 short against 5 long": Case(_rare(20, 5), _poisson, 4),
    "Pieces of four motif lengths": Case(_recorded(piece=4), searched=True),
    "100 Hz against 112 Hz": Case(_recorded(hertz=112), searched=True),
    "µV against mV": Case(_recorded(scale=1e-3), searched=True),
    "Four samples of 16 without a rate": Case([*_of(8), *_of(8, empty=4)], _welch, 2),
    "10 pairs": Case(_of(10, 10), _paired, 1.4, paired=True),
    "14 pairs, of which a third are incomplete": Case(_of(14, 14), _paired, 1.4, paired=True, missing=1 / 3),
    "8 subjects in three conditions": Case(_of(8, 8, 8), _repeated, 1.4, paired=True),
    "Age as a confounder": Case(_of(12, 12), _ancova, age="confounder"),
    "Unequal variances, 20 steady against 5 varied": Case(
        [*_of(20, spread=0.5, slots=200), *_of(5, spread=2, slots=200)], _welch, 2.2
    ),
    "Unequal variances, 5 steady against 20 varied": Case(
        [*_of(5, spread=0.5, slots=200), *_of(20, spread=2, slots=200)], _welch
    ),
    "Three groups of 6": Case(_of(6, 6, 6), _anova),
    "A trend over 16 ages": Case(_of(16), _regression, 2, age="trend"),
}


def event(time: np.ndarray) -> np.ndarray:
    return 30 * np.sin((2.5 * time) ** 2) * ((time >= 0) & (time < 1))


def recording(random: np.random.Generator, own: dict[str, Any]) -> pd.Series:
    """Events go on beyond both ends, as in a real recording."""
    time = np.arange(round(own["slots"] * SLOT * own["hertz"])) / own["hertz"]
    slot, within = np.divmod(time + random.uniform(0, SLOT), SLOT)
    starts = random.uniform(0, SLOT - 1.3 * DURATION, own["slots"] + 1)[slot.astype(int)]
    has_event = (random.random(own["slots"] + 1) < own["chance"])[slot.astype(int)]
    values = own["size"] * has_event * event((within - starts) / own["duration"]) + random.normal(
        0, 1, len(time)
    )
    return pd.Series(np.nan if own.get("is_empty") else own["scale"] * values, time)


def cohort(case: Case, seed: int, effect: float = 1) -> tuple[dict[str, pd.Series], pd.DataFrame]:
    """Curves and their sample sheet. Of incomplete pairs, the subjects with most events lack the second."""
    random, curves, rows = np.random.default_rng(seed), {}, []
    traits: dict[str, np.ndarray] = {}
    for place, group in enumerate(case.groups):
        for number in range(group["n"]):
            subject = f"S{number}" if case.paired else f"S{place}_{number}"
            deviations = traits.setdefault(subject, random.normal(size=3)) + case.paired * random.normal(
                0, 0.4, 3
            )
            if place and traits[subject][0] > stats.norm.isf(case.missing):
                continue
            own = USUAL | group | {"is_empty": number < group.get("empty", 0)}
            age = random.normal(50 + 10 * place, 10)
            for (name, spread), deviation in zip(SPREADS.items(), deviations, strict=True):
                spread *= group.get("spread", 1) if name == "chance" else group.get("spread") or 1
                own[name] *= np.exp(spread * deviation - spread**2 / 2)
                own[name] *= np.exp(spread * (age - 55) / 10) if case.age == "confounder" else 1
            is_last = place == len(case.groups) - 1
            own["chance"] *= effect ** ((age - 50) / 30 if case.age == "trend" else is_last)
            whole = recording(random, own)
            size = round(own["piece"] * DURATION * own["hertz"]) or len(whole)
            for first in range(0, len(whole), size):
                curves[name := f"{subject} {place} {first}"] = whole.iloc[first : first + size]
                rows.append({"curve": name, "subject": subject, "group": "abc"[place], "age": age})
    return curves, pd.DataFrame(rows)


def compared(job: tuple[str, int, bool]) -> dict[str, Any]:
    name, seed, differs = job
    case = CASES[name]
    curves, sheet = cohort(case, seed, case.effect if differs else 1)
    logging.disable(logging.WARNING)
    try:
        if case.searched:
            found = find_motifs(curves, size=1, threads=1)
        else:
            found = match(event(np.arange(20) / 20), curves, tolerance=0.4)
        by = "age" if case.age == "trend" else "group"
        row = found.compare(sheet, by=by, adjust=["age"] * (case.age == "confounder")).iloc[0]
    finally:
        logging.disable(logging.NOTSET)
    result = {"case": name, "seed": seed, "differs": differs}
    if case.textbook:
        result["textbook"] = case.textbook(found.by_curve().merge(sheet).dropna(subset="rate"))
    truths = {"ratio": case.effect if differs else 1}
    if not differs:
        truths |= {f"{prefix}difference": 0 for prefix in ("", "amplitude_", "duration_")}
    elif len(case.groups) != 2:
        truths = {}
    for column, truth in truths.items():
        low, high = row[f"{column}_low"], row[f"{column}_high"]
        result[f"covers_{column}"] = np.nan if np.isnan(low) else float(low - 1e-12 <= truth <= high + 1e-12)
    return result | {measure: row[f"{prefix}p_value"] for measure, prefix in MEASURES.items()}


def summary(table: pd.DataFrame) -> pd.DataFrame:
    """In percent of the cohorts that could be tested, or that have an interval."""
    tests = table.filter([*MEASURES, "textbook"])
    shares = table.filter(like="covers_").join(tests.le(0.05).where(tests.notna()).astype(float))
    return (100 * shares.groupby([table.differs, table.case], sort=False).mean()).round(1)


def seconds_for_a_large_study() -> dict[str, float]:
    """For 1,000 samples and ten motifs, beside SciPy's permutation test of their rates alone."""
    random = np.random.default_rng(0)
    shapes = np.array([np.convolve(random.normal(size=30), np.hanning(7), "same") for _ in range(10)])

    def curve(events: int) -> np.ndarray:
        kinds = random.permutation(events) % len(shapes)
        sized = shapes[kinds] * random.choice([1, 1.4], (events, 1))
        parts = [np.pad(one, (0, int(random.integers(10, 50)))) for one in sized]
        return np.concatenate(parts) + random.normal(0, 0.05, sum(map(len, parts)))

    known = find_motifs(curve(300))
    found = known.match({f"S{number}": curve(int(random.integers(10, 30))) for number in range(1000)})
    print(found.motifs[["n_occurrences", "n_variants"]].T.to_string())
    sheet = pd.DataFrame({"curve": found.curves.names, "group": ["a", "b"] * 500, "age": random.random(1000)})
    designs = {
        "two groups and a covariate": sheet,
        "500 pairs": sheet.assign(subject=np.arange(1000) // 2),
        "five groups": sheet.assign(group=list("abcde") * 200),
    }
    seconds = {}
    for name, own in designs.items():
        start = perf_counter()
        found.compare(own, adjust=["age"])
        seconds[name] = round(perf_counter() - start, 1)
    start = perf_counter()
    for _, own in found.by_curve().groupby("motif"):
        stats.ttest_ind(own.rate[::2], own.rate[1::2], equal_var=False, method=stats.PermutationMethod())
    return seconds | {"SciPy, rates of two groups": round(perf_counter() - start, 1)}


def main() -> None:
    parser = shared_parser(__doc__)
    parser.add_argument("--cohorts", type=int, default=COHORTS, help="without a difference, for each case")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--only", default="", help="the cases whose names contain this")
    options = parser.parse_args()
    if not options.only:
        print("Seconds:", seconds_for_a_large_study(), flush=True)
    jobs = [
        (name, options.first_seed + seed, differs)
        for differs in (False, True)
        for name, case in CASES.items()
        for seed in range(options.cohorts // (1 + differs) * (not differs or case.textbook is not None))
        if options.only in name
    ]
    table = pd.DataFrame(side_by_side(compared, jobs, cores_available()))
    write_csv(table, options.out / "designs.csv")
    print(summary(table).to_string())


if __name__ == "__main__":
    main()
