"""Time and peak memory of `discover`, beside SciPy's dense linkage and stumpy's matrix profile.

Every measurement runs in a process of its own, on all cores, after compilation.
"""

import multiprocessing
import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from time import perf_counter

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from benchmarks.curves import BACKGROUNDS
from benchmarks.options import parse_options
from funbialign import discover, find_motifs
from funbialign.core.files import write_csv

OURS, SCIPY, STUMPY, SHORTLIST = "discover", "pdist + linkage", "stumpy.stump", "shortlist"
ANY_LENGTH = "find_motifs"
# By the length of each input; 6 for the others.
MIN_OCCURRENCES = {120: 3, 300: 4}
# Short runs are repeated for this many seconds, and the fastest counts.
REPEAT_FOR = 3
# A name, curves by row, the length, and the methods to measure.
Case = tuple[str, np.ndarray, int, list[str]]


def cases(reference: Path | None) -> list[Case]:
    def simulated(name: str, points: int, length: int, *peers: str) -> Case:
        return name, BACKGROUNDS[name](points, np.random.default_rng(0))[None], length, [OURS, *peers]

    chosen = [
        simulated("B-spline", 2_001, 41, SCIPY),
        simulated("B-spline", 7_001, 41, SCIPY),
        simulated("B-spline", 10_001, 41, ANY_LENGTH),
        simulated("B-spline", 20_001, 41, SCIPY),
        simulated("B-spline", 70_001, 41, STUMPY, SHORTLIST),
        simulated("B-spline", 100_001, 41, ANY_LENGTH),
        simulated("B-spline", 250_001, 41),
        simulated("B-spline", 1_000_001, 41, ANY_LENGTH),
        simulated("white noise", 20_000, 100, SCIPY),
        *(
            simulated(name, 100_000, 41)
            for name in ("constant", "repeated pattern", "sine wave", "flat with spikes")
        ),
    ]
    if reference:
        temperature = pd.read_csv(reference / "expected/temperature.curves.csv", index_col=0).to_numpy().T
        muscle = pd.read_csv(reference / "labelled/muscle_activation.csv").to_numpy().T
        chosen += [
            ("temperature", temperature, 120, [OURS, SCIPY]),
            ("muscle activation", muscle, 300, [OURS, SCIPY]),
            (
                "ECG",
                np.load(reference / "benchmark/long_ecg.npy").reshape(1, -1).astype(float),
                300,
                [OURS, STUMPY, ANY_LENGTH],
            ),
        ]
    return chosen


def prepare(method: str, curves: np.ndarray, length: int) -> Callable[[], object]:
    fewest = MIN_OCCURRENCES.get(length, 6)
    if method == ANY_LENGTH:
        return lambda: find_motifs(curves)
    if method == SCIPY:
        from scipy.cluster.hierarchy import linkage
        from scipy.spatial.distance import pdist

        windows = sliding_window_view(curves, length, axis=1).reshape(-1, length)
        windows = windows[np.isfinite(windows).all(axis=1)]
        centred = windows - windows.mean(axis=1, keepdims=True)
        return lambda: linkage(pdist(centred, "sqeuclidean"), "complete")
    if method == STUMPY:
        import stumpy

        return lambda: stumpy.stump(curves[0], length)
    if method == SHORTLIST:
        return discover(curves, length, fewest).shortlist
    return lambda: discover(curves, length, fewest)


def measure(method: str, curves: np.ndarray, length: int) -> tuple[float, float]:
    """Seconds, and the peak megabytes of the whole process."""
    prepare(method, np.random.default_rng(0).normal(size=(1, 300)), 10)()
    work = prepare(method, curves, length)
    times: list[float] = []
    while sum(times) < REPEAT_FOR:
        start = perf_counter()
        work()
        times.append(perf_counter() - start)
    unit = 1 if sys.platform == "darwin" else 1024
    return min(times), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def draw(table: pd.DataFrame, path: Path) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    from funbialign.plots.style import STYLE, save_figure

    with rc_context(STYLE):
        figure = Figure((7, 2.6))
        columns = {"seconds": "Time (s)", "megabytes": "Peak memory (MB)"}
        for ax, (column, label) in zip(figure.subplots(1, 2), columns.items(), strict=True):
            for method in OURS, SCIPY, STUMPY:
                rows = table[(table.input == "B-spline") & (table.method == method)]
                ax.loglog(rows.points, rows[column], "o-", markersize=3, label=method)
            ax.set(xlabel="Points of a B-spline curve", ylabel=label)
        ax.legend()
        save_figure(figure, path)


def main() -> None:
    options = parse_options(__doc__)
    rows = []
    for name, curves, length, methods in cases(options.reference):
        for method in methods:
            with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as process:
                seconds, megabytes = process.submit(measure, method, curves, length).result()
            rows.append((name, curves.size, length, method, round(seconds, 3), round(megabytes)))
            print(*rows[-1], sep="\t", flush=True)
    table = pd.DataFrame(rows, columns=["input", "points", "length", "method", "seconds", "megabytes"])
    write_csv(table, options.out / "speed.csv")
    draw(table, options.out / "scaling.png")


if __name__ == "__main__":
    main()
