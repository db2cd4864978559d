"""Grow one forest for each curve of a cell."""

from study.experiments.cells import save_forests
from study.jobs.frame import job

with job(globals()) as snakemake:
    save_forests(snakemake.params.cell, dict(snakemake.input.items()), snakemake.output[0])
