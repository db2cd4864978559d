"""Measure how good the first few motifs of each ranking are, on one cell."""

from funbialign.core.files import write_csv
from study.experiments.cells import cases_of
from study.experiments.comparisons import top_k
from study.experiments.methods import RANKINGS, load_method
from study.jobs.frame import job

with job(globals()) as snakemake:
    cases = cases_of(snakemake.params.cell, dict(snakemake.input.items()))
    cell = int(snakemake.wildcards.occurrences), snakemake.wildcards.noise
    write_csv(top_k([load_method(name) for name in RANKINGS], cases, {}, cell), snakemake.output[0])
