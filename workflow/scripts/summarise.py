"""Gather the scores of all cells in one tidy table."""

from funbialign.core.files import write_csv
from study.experiments.scores import read_scores
from study.jobs.frame import job

with job(globals()) as snakemake:
    write_csv(read_scores(*snakemake.input), snakemake.output[0])
