"""Inputs and small readers that several test files use."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.cohorts import cohort

PROJECT = Path(__file__).parents[1]
AWKWARD_NAMES = ["<script>alert(1)</script>", "=1+1", "$x_1$", "a/b", "Côte d'Ivoire"]


def walk(points, seed=0):
    return np.random.default_rng(seed).normal(size=points).cumsum()


def planted(count, length=30, seed=0, noise=0.05):
    """A random walk in which one shape occurs `count` times, and the starts."""
    random = np.random.default_rng(seed)
    curve = walk(count * length * 4, seed)
    shape = 5 * np.sin(np.linspace(0, 3, length) ** 2)
    starts = np.arange(count) * length * 4 + random.integers(0, 2 * length, count)
    for start in starts:
        curve[start : start + length] = curve[start] + shape + random.normal(0, noise, length)
    return curve, starts


def load_curve(weeks=16, seed=0):
    """Hourly demand with a morning and an evening peak, which is lower at weekends."""
    hours = np.arange(weeks * 168)
    day = sum(height * np.exp(-(((hours % 24 - at) / 3) ** 2)) for at, height in [(9, 0.8), (18, 1)])
    demand = (2 + day) * np.where(hours % 168 < 120, 1, 0.8)
    noise = np.convolve(np.random.default_rng(seed).normal(0, 0.02, len(hours)), 0.8 ** np.arange(20), "same")
    return pd.Series(demand + noise, pd.date_range("2024-01-01", periods=len(hours), freq="h"), name="demand")


def portion_sets(found):
    """Each motif as a set of (curve, start), in order."""
    return [
        frozenset(zip(rows.curve, rows.start, strict=True)) for _, rows in found.occurrences.groupby("motif")
    ]


def occurrences(starts_by_motif, length=10):
    rows = [(motif, 0, s, s + length) for motif, starts in enumerate(starts_by_motif, 1) for s in starts]
    return pd.DataFrame(rows, columns=["motif", "curve", "start", "stop"], dtype=int)


def run_command(folder, *arguments, project=PROJECT):
    """What ./run starts, without its install."""
    command = [sys.executable, "-P", "-m", "study", *map(str, arguments), "--directory", str(folder)]
    return {"args": command, "env": os.environ | {"PYTHONPATH": f"{project}{os.pathsep}{project}/workflow"}}


def run_workflow(folder, *arguments, project=PROJECT):
    output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.run(**run_command(folder, *arguments, project=project), **output, check=False)


def write_cohort(folder, seed=0, per_group=6):
    """A file per subject, each from another date, and among them the sample sheet arms.csv."""
    curves, groups = cohort(seed, per_group, effect=3)
    folder.mkdir(exist_ok=True)
    for place, (name, values) in enumerate(curves.items()):
        times = pd.date_range(
            pd.Timestamp("2024") + pd.Timedelta(days=9 * place), periods=len(values), freq="5min"
        )
        pd.DataFrame({"time": times, "glucose": values}).to_csv(folder / f"{name}.csv", index=False)
    pd.DataFrame({"file": list(groups), "arm": list(groups.values())}).to_csv(
        folder / "arms.csv", index=False
    )
    return groups
