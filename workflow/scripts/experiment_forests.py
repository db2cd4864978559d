"""Grow the forests that some cells of an experiment share."""

from funbialign.api.forest import USUAL_MIN_OCCURRENCES
from study.experiments.cells import cases_of, save_forests
from study.jobs.frame import job

with job(globals()) as snakemake:
    cases = cases_of(snakemake.params.cell | {"min_occurrences": USUAL_MIN_OCCURRENCES})
    save_forests(cases, snakemake.output[0])
