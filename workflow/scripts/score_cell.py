"""Score a cell's forests against the truth, at every n_min."""

from dataclasses import replace

from funbialign.core.files import write_csv
from study.experiments.cases import cases_from_forests
from study.experiments.cells import COLUMNS, scores_of
from study.experiments.methods.fmsr import ByFmsr
from study.jobs.frame import job

with job(globals()) as snakemake:
    files, counts = snakemake.input, snakemake.params.grid["min_occurrences"]
    cases = (
        (number, replace(case, min_occurrences=count))
        for number, case in cases_from_forests(files.forests[0], files.truth, counts[0])
        for count in counts
    )
    scores = scores_of(ByFmsr, cases, {}, snakemake.params.noise)
    scores = scores.assign(occurrences=snakemake.wildcards.occurrences, noise=snakemake.wildcards.noise)
    write_csv(scores[COLUMNS].drop(columns="f1"), snakemake.output[0])
