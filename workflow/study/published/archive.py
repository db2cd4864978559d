"""The inputs that the authors archived on GitHub: where they are, and how to read them."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from funbialign import Curves
from funbialign.data.read.formats.rfiles import read_r_objects
from funbialign.simulation import Design, Simulation, SplineModel
from study.experiments.simulations import TRUTH_COLUMNS, scenario_curves
from study.paths import PUBLISHED_ROOT
from study.settings.grid import MIXED

SETTINGS = Path(__file__).with_name("settings.yaml")
# Written once all files are fetched. They are no rule's outputs, which Snakemake deletes if a job fails.
FETCHED = f"{PUBLISHED_ROOT}/archive.sha256"
FOLDER_URLS = {
    "funBIalign": "https://raw.githubusercontent.com/JacopoDior/funBIalign/50de430c58cace8898ac60120cdb6ce22f454574",
    "ProbKMA-FMD": "https://raw.githubusercontent.com/marziacremona/ProbKMA-FMD/"
    "7302cba4203c379a66caf24d8a7fa0b4f31f3a56/Functional%20motif%20discovery%20example",
}
SCENARIO = "resources/ProbKMA-FMD/len200_sd0.1.RData"
NEVER_ARCHIVED = (
    "The authors never archived four of the 100 simulated curves (motif set 2 with 10 occurrences and shared "
    "noise), nor the L = 500 curves of Table 1. The former are left out; the latter are regenerated from the "
    "L = 200 curves, so their counts are comparable with the paper's but not equal to them."
)


@cache
def checksums() -> dict[str, str]:
    lines = Path(__file__).with_name("checksums.txt").read_text().splitlines()
    return {path: checksum for checksum, path in map(str.split, lines)}


def sources() -> list[tuple[str, str, str]]:
    """The URL, the local path and the checksum of each file."""
    files = []
    for path, checksum in checksums().items():
        folder, _, rest = path.partition("/")
        files.append((f"{FOLDER_URLS[folder]}/{rest}", f"resources/{path}", checksum))
    return files


def grid_files(occurrences: int, noise: str) -> dict[int, str]:
    """The downloaded file of each motif set in one cell of the grid."""
    ending = re.escape(f"_numinst{occurrences}" + ("" if noise == MIXED else f"_sd{noise}") + ".rds")
    found = {
        int(m[1]): f"resources/{path}" for path in checksums() if (m := re.search(rf"sim(\d+){ending}", path))
    }
    return dict(sorted(found.items()))


def read_grid_curve(path: str, length: int) -> tuple[np.ndarray, pd.DataFrame]:
    saved = read_r_objects(Path(path))["value"]
    starts = [
        (motif, int(row[1])) for motif, rows in enumerate(saved["motifs"], 1) for row in np.asarray(rows)
    ]
    truth = pd.DataFrame(
        [(motif, 0, start, start + length) for motif, start in starts], columns=TRUTH_COLUMNS
    )
    return np.ravel(saved["line"]), truth


def read_scenario(path: str, seed: int, curve_length: int, noise: float) -> Simulation:
    """The archived curves if these are their settings; otherwise new ones with the same motifs and places."""
    saved = read_r_objects(Path(path))
    model, length = (
        SplineModel(int(saved["norder"][0]), int(saved["dist_knots"][0])),
        int(saved["len_motifs"][0]) + 1,
    )
    rows = [
        (motif, curve, start, start + length)
        for curve, held in enumerate(saved["curves"]["motifs_in_curves"].values())
        if held
        for motif, start in zip(held["id_motifs"], (held["pos_motifs"] - 1) * model.knot_spacing, strict=True)
    ]
    truth = pd.DataFrame(sorted(rows), columns=TRUTH_COLUMNS).astype(int)
    if (curve_length - 1, noise) == (saved["len"][0], saved["sd_noise"][0]):
        return Simulation(np.array(list(saved["Y0"].values())), np.array(list(saved["Y1"].values())), truth)
    background = np.array([np.ravel(curve["coefs"]) for curve in saved["curves"]["fd_curves"].values()])
    motifs = np.array([np.ravel(motif) for motif in saved["curves"]["coeff_motifs"]])
    return scenario_curves(Design(model, background, motifs, truth), seed, curve_length, noise)


def with_months(curves: Curves, first_month: str) -> Curves:
    return replace(
        curves, times=tuple(pd.date_range(first_month, periods=len(t), freq="MS") for t in curves.times)
    )
