"""Score a cell's forests against the truth, at every n_min."""

from funbialign.core.files import write_csv
from study.experiments.scores import cell_scores
from study.jobs.frame import job

with job(globals()) as snakemake:
    files, params = snakemake.input, snakemake.params
    scores = cell_scores(files.forests[0], files.truth, params.grid["min_occurrences"], params.noise)
    scores.insert(1, "occurrences", snakemake.wildcards.occurrences)
    scores.insert(2, "noise", snakemake.wildcards.noise)
    write_csv(scores, snakemake.output[0])
