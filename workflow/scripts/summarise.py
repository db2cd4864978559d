"""Gather the scores of all cells in one tidy table."""

from funbialign.core.files import write_csv
from study.experiments.cells import gather_cells
from study.jobs.frame import job

with job(globals()) as snakemake:
    write_csv(
        gather_cells(snakemake.params.parts).drop(columns=snakemake.params.without), snakemake.output[0]
    )
