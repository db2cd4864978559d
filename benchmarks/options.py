"""What the benchmarks share: the command line, and running trials side by side."""

import argparse
import multiprocessing
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from funbialign.core.progress import progress_bar

THREAD_VARIABLES = ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def shared_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--reference", type=Path, help="the reference folder, for its real curves")
    parser.add_argument("--out", type=Path, default=Path("results/benchmarks"))
    return parser


def side_by_side(trial: Callable[[Any], Any], jobs: Sequence[Any], processes: int) -> list[Any]:
    # Fresh processes read these as they start, so that every method gets one thread.
    os.environ.update(dict.fromkeys(THREAD_VARIABLES, "1"))
    results = []
    with (
        ProcessPoolExecutor(processes, multiprocessing.get_context("spawn")) as pool,
        progress_bar("Scoring", len(jobs)) as bar,
    ):
        for result in pool.map(trial, jobs):
            results.append(result)
            bar.update()
    return results


def parse_options(description: str | None) -> argparse.Namespace:
    return shared_parser(description).parse_args()
