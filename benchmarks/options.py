"""The command line that the benchmarks share."""

import argparse
from pathlib import Path


def parse_options(description: str | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--reference", type=Path, help="the reference folder, for its real curves")
    parser.add_argument("--out", type=Path, default=Path("results/benchmarks"))
    return parser.parse_args()
