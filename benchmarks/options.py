"""The command line that the benchmarks share."""

import argparse
from pathlib import Path


def shared_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--reference", type=Path, help="the reference folder, for its real curves")
    parser.add_argument("--out", type=Path, default=Path("results/benchmarks"))
    return parser


def parse_options(description: str | None) -> argparse.Namespace:
    return shared_parser(description).parse_args()
