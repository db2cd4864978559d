"""Gather the scores of all cells in one tidy table."""

from study.job import job
from study.scores import read_scores

from funbialign.files import write_csv

with job(globals()) as snakemake:
    write_csv(read_scores(*snakemake.input), snakemake.output[0])
