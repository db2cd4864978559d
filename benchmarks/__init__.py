"""Measurements for the docs. Run a module from the project's folder with `python -m benchmarks.NAME`."""
