"""Cohorts whose groups were recorded differently: false differences and power, from search to comparison."""

import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from benchmarks.designs import MEASURES
from benchmarks.options import shared_parser, side_by_side
from funbialign import find_motifs
from funbialign.core.files import write_csv
from funbialign.core.machine import cores_available

Random = np.random.Generator
Disturbance = Callable[[np.ndarray, Random], np.ndarray]

SUBJECTS = 20
EVENTS_PER_SUBJECT = 8
RECORDING_TIME = 1500
EVENT_TIME = 40
NOISE = 0.1

# Each is a function of the phase, from 0 to 1, with a height of about 1.
SHAPES: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "meal": lambda phase: 6 * phase * np.exp(1 - 6 * phase),
    "wave": lambda phase: 0.7 * np.sin(2 * np.pi * phase),
    "plateau": lambda phase: np.interp(phase, [0, 0.15, 0.85, 1], [0, 1, 1, 0]),
    "two peaks": lambda phase: np.interp(phase, [0, 0.2, 0.45, 0.7, 1], [0, 1, 0.2, 0.7, 0]),
    "dip": lambda phase: -(np.sin(np.pi * phase) ** 2),
    "chirp": lambda phase: 0.7 * np.sin(3 * np.pi * phase**1.7),
}


def noise(factor: float, memory: float = 0) -> Disturbance:
    """It brings the standard deviation to `factor` times the usual one."""
    added = NOISE * np.sqrt((factor**2 - 1) * (1 - memory**2))
    return lambda values, random: values + lfilter([added], [1, -memory], random.normal(size=len(values)))


def wave(height: float, period: float) -> Disturbance:
    return lambda values, random: (
        values + height * np.sin(2 * np.pi * (np.arange(len(values)) / period + random.random()))
    )


def stuck(values: np.ndarray, random: Random) -> np.ndarray:
    """Four times, the sensor holds its last value for 90 points."""
    for start in random.integers(0, len(values) - 90, 4):
        values[start : start + 90] = values[start]
    return values


def in_bursts(values: np.ndarray, random: Random) -> np.ndarray:
    is_loud = (random.random(len(values) // 100) < 0.3).repeat(100)
    return values + is_loud * random.normal(0, 5 * NOISE, len(values))


class Recording(NamedTuple):
    """How the second group differs. All but `disturbance` are factors."""

    disturbance: Disturbance = lambda values, random: values
    sampling: float = 1
    height: float = 1
    rate: float = 1
    duration: float = 1


NUISANCES = {
    "none": Recording(),
    "twice the noise": Recording(noise(2)),
    "three times the noise": Recording(noise(3)),
    "four times the noise": Recording(noise(4)),
    "hum": Recording(wave(0.3, 7.3)),
    "wandering baseline": Recording(wave(1, 250)),
    "sensor off": Recording(lambda values, random: np.append(values, np.zeros(len(values) // 2))),
    "four times the points": Recording(sampling=4),
    "half the points": Recording(sampling=0.5),
    "slow noise": Recording(noise(3, 0.9)),
    "sensor stuck": Recording(stuck),
    "half as high": Recording(height=0.5),
    "a third as high": Recording(height=0.3),
    "random walk": Recording(lambda values, random: values + random.normal(0, 0.05, len(values)).cumsum()),
    "noise in bursts": Recording(in_bursts),
    "heavy tails": Recording(lambda values, random: values + 0.12 * random.standard_t(2.5, len(values))),
    "coarse rounding": Recording(lambda values, random: (values / 0.4).round() * 0.4),
    "lost points": Recording(
        lambda values, random: np.where(random.random(len(values)) < 0.15, np.nan, values)
    ),
    "slow hum, more points": Recording(wave(0.4, 22), sampling=1.3),
    # The search and the comparison were designed without those that follow.
    "spikes": Recording(
        lambda values, random: values + (random.random(len(values)) < 0.02) * random.normal(0, 2, len(values))
    ),
    "growing noise": Recording(
        lambda values, random: values + random.normal(0, np.linspace(0, 0.5, len(values)))
    ),
    "jumps": Recording(
        lambda values, random: (
            values + ((random.random(len(values)) < 0.004) * random.normal(0, 1, len(values))).cumsum()
        )
    ),
    "two hums": Recording(lambda values, random: wave(0.2, 11)(wave(0.3, 3.7)(values, random), random)),
    "noise, a third of the points": Recording(noise(2), sampling=1 / 3),
}
WITH_DOUBLED_RATE = ("none", "three times the noise", "hum", "half as high")


def cohort(seed: int, second: Recording, shape: str = "meal") -> tuple[dict[str, pd.Series], dict[str, str]]:
    """Curves and their groups, by name. Subjects and events vary in height."""
    random, curves, groups = np.random.default_rng(seed), {}, {}
    for subject in range(SUBJECTS):
        own = second if subject % 2 else Recording()
        times = np.arange(round(RECORDING_TIME * own.sampling)) / own.sampling
        values, height = random.normal(0, NOISE, len(times)), own.height * random.lognormal(0, 0.1)
        room = 1.5 * EVENT_TIME * own.duration
        count = min(random.poisson(EVENTS_PER_SUBJECT * own.rate), int(RECORDING_TIME / room) - 1)
        pauses = np.sort(random.uniform(0, RECORDING_TIME - count * room, count))
        for start in pauses + room * np.arange(count):
            phase = (times - start) / (EVENT_TIME * own.duration)
            is_inside = (phase >= 0) & (phase <= 1)
            values[is_inside] += height * random.lognormal(0, 0.2) * SHAPES[shape](phase[is_inside])
        values = own.disturbance(values, random)
        curves[f"s{subject}"] = pd.Series(
            values, pd.Index(np.arange(len(values)) / own.sampling, name="time")
        )
        groups[f"s{subject}"] = "AB"[subject % 2]
    return curves, groups


def compared(job: tuple[str, str, float, int]) -> dict[str, Any]:
    """The least adjusted p-values of all motifs beyond chance, and the row of the one most like the event."""
    nuisance, shape, rate, seed = job
    curves, groups = cohort(seed, NUISANCES[nuisance]._replace(rate=rate), shape)
    logging.disable(logging.WARNING)
    try:
        found = find_motifs(curves, threads=1)
        table = found.compare(groups).query("beyond_chance")
    finally:
        logging.disable(logging.NOTSET)
    result = {"nuisance": nuisance, "shape": shape, "true_ratio": rate, "seed": seed}
    result |= {measure: table[f"{prefix}p_adjusted"].min() for measure, prefix in MEASURES.items()}
    durations = found.occurrences.groupby("motif").duration.median()[table.motif]
    events = table[durations.between(EVENT_TIME / 3, 2 * EVENT_TIME).to_numpy()][:1]
    return result | {"p_of_event": events.p_adjusted.min(), "ratio": events.ratio.min()}


def summary(table: pd.DataFrame) -> str:
    """In percent of all cohorts, whether or not they got a p-value."""
    null, doubled = table[table.true_ratio == 1], table[table.true_ratio > 1]
    null = null.assign(amplitude=null.amplitude.mask(null.nuisance.str.endswith("as high")))  # it does differ
    shares = 100 * null[list(MEASURES)].le(0.05).assign(untested=null.p_of_event.isna())
    parts = [shares.groupby(null[key], sort=False).mean() for key in ("nuisance", "shape")]
    alarms = pd.concat([*parts, shares.mean().to_frame(f"all {len(null)}").T]).round(1)
    alarms["ratio"] = null.groupby("nuisance").ratio.mean().round(2)
    power = doubled.assign(power=100 * doubled.p_of_event.le(0.05)).groupby("nuisance", sort=False)
    return f"{alarms.to_string()}\n\n{power.agg({'power': 'mean', 'ratio': 'median'}).round(2).to_string()}"


def walks_twice(folder: Path, seed: int = 0) -> pd.Series:
    """Each walk as it is, and with noise, a hum and half the points. The ratios of the stride's measures."""
    random, curves, rows = np.random.default_rng(seed), {}, []
    for path in sorted(folder.glob("force/*.csv")):
        force = pd.read_csv(path, index_col="time_s").force_N
        hum = 0.3 * np.sin(2 * np.pi * (13.7 * force.index + random.random()))
        poor = force + force.std() * (hum + random.normal(0, 0.3, len(force)))
        for group, curve in ("A", force), ("B", poor.iloc[::2]):
            curves[f"{path.stem} {group}"] = curve
            rows.append({"curve": f"{path.stem} {group}", "subject": path.stem, "group": group})
    row = find_motifs(curves).compare(pd.DataFrame(rows)).iloc[0]
    return pd.Series({name: row[f"{name}_in_B"] / row[f"{name}_in_A"] for name in list(MEASURES)[:3]})


def main() -> None:
    parser = shared_parser(__doc__)
    parser.add_argument("--cohorts", type=int, default=4, help="for each nuisance and shape")
    parser.add_argument("--first-seed", type=int, default=10_000)
    parser.add_argument("--nuisances", nargs="+", default=list(NUISANCES), choices=NUISANCES, metavar="NAME")
    parser.add_argument("--shapes", nargs="+", default=list(SHAPES), choices=SHAPES, metavar="NAME")
    options = parser.parse_args()
    kinds = [
        (nuisance, shape, rate)
        for nuisance in options.nuisances
        for rate in (1, 2)[: 1 + (nuisance in WITH_DOUBLED_RATE)]
        for shape in options.shapes
        for _ in range(options.cohorts)
    ]
    jobs = [(*kind, seed) for seed, kind in enumerate(kinds, options.first_seed)]
    table = pd.DataFrame(side_by_side(compared, jobs, cores_available()))
    write_csv(table, options.out / "nuisances.csv")
    print(summary(table))
    if options.reference:
        print(
            "\nThe poorer copy of the walks, over the better:",
            walks_twice(options.reference / "walkers"),
            sep="\n",
        )


if __name__ == "__main__":
    main()
