"""Grow the forests that some cells of an experiment share."""

from study.experiments.cells import save_forests
from study.jobs.frame import job

with job(globals()) as snakemake:
    save_forests(snakemake.params.cell, snakemake.output[0])
