"""Measure how good the first few motifs of each ranking are, on one cell."""

from study.job import job
from study.scores import cell_top_k, read_cell

from funbialign.files import write_csv

with job(globals()) as snakemake:
    cell = read_cell(snakemake.input.forests[0], snakemake.input.truth)
    scores = cell_top_k(cell, snakemake.params.min_occurrences)
    write_csv(
        scores.assign(occurrences=snakemake.wildcards.occurrences, noise=snakemake.wildcards.noise),
        snakemake.output[0],
    )
