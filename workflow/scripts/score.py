"""Score a cell's forests against the truth, at every n_min."""

from study.job import job
from study.scores import cell_scores, read_cell

from funbialign.files import write_csv

with job(globals()) as snakemake:
    cell = read_cell(snakemake.input.forests[0], snakemake.input.truth)
    scores = cell_scores(cell, snakemake.params.grid["min_occurrences"], snakemake.params.noise)
    scores.insert(1, "occurrences", snakemake.wildcards.occurrences)
    scores.insert(2, "noise", snakemake.wildcards.noise)
    write_csv(scores, snakemake.output[0])
