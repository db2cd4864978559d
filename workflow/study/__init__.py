"""The study that the workflow runs. docs/architecture.md gives the order of its imports."""

from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
