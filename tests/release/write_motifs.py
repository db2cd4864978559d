"""Writes motifs from invented data. Run it only with the release of commit 62f4b1e, for format version 2,
or with that of b1cee0e and the argument 3:

    PYTHONPATH=CLONE_OF_THE_RELEASE python tests/release/write_motifs.py [3]

A failing test is never a reason to run it again: users hold files like these.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from funbialign import discover, find_motifs, match

FOLDER = Path(__file__).parent
CHIRP = np.sin(np.linspace(0, 3.2, 40) ** 2) * np.hanning(40) ** 0.5
DIP = -np.interp(np.arange(40), [0, 6, 33, 39], [0, 1, 1, 0])


def recording(kinds, phase=0):
    """Two channels with a chirp (0), dip (1) or tall chirp (2) in each slot, and their starts."""
    steps, starts = (
        np.arange(130 * len(kinds)),
        130 * np.arange(len(kinds)) + 7 * np.arange(len(kinds)) ** 2 % 60 + 10,
    )
    values = 0.05 * np.sin(np.outer(steps + phase, [0.731, 0.377]) ** 2)
    for start, kind in zip(starts, kinds, strict=True):
        values[start : start + 40] += np.outer((CHIRP, DIP, 3 * CHIRP)[kind], [1, 0.5])
    return [pd.DataFrame((values * [1, 100]).round(3), columns=["x", "y"])], starts


if __name__ == "__main__":
    curves, _ = recording([0, 1, 0, 0, 1, 0, 1, 1, 0, 0, 1, 0])
    lists = {
        "found": find_motifs(curves, size=2),
        "shortlist": discover(curves, 40, 4).shortlist(2),
        "pattern": match(np.outer(CHIRP, [1, 50]), curves),
        "absent": find_motifs(curves, size=2).match(recording([0] * 4)[0]),
    }
    if sys.argv[1:]:
        starts = recording([0] * 12)[1][:2]
        marks = pd.DataFrame({"name": ["chirp", "dip"], "start_time": starts, "end_time": starts + 39})
        lists = {"found_3": lists["found"], "named_3": find_motifs(curves, examples=marks)}
        curves, starts = recording([0, 1, 2, 0, 1, 0, 2, 1, 0, 2, 1, 0, 2, 1])
        marks = pd.DataFrame({"name": ["any", "any", "ignore"], "start_time": starts[:3]})
        lists["rejecting_3"] = find_motifs(curves, examples=marks.assign(end_time=starts[:3] + 39))
    for name, found in lists.items():
        found.save(FOLDER / f"motifs_{name}.npz")
        found.motifs.to_csv(FOLDER / f"motifs_{name}.csv", index=False)
        found.occurrences.to_csv(FOLDER / f"motifs_{name}_occurrences.csv", index=False)
