"""Build a data set's forest for one length."""

from funbialign import Curves
from funbialign.api.forest import USUAL_MIN_OCCURRENCES, grow_forest
from study.jobs.frame import job

with job(globals()) as snakemake:
    curves, length = Curves.load(snakemake.input[0]), int(snakemake.wildcards.length)
    forest = grow_forest(
        curves, length, USUAL_MIN_OCCURRENCES, threads=snakemake.threads, **snakemake.params.options
    )
    forest.save(snakemake.output[0])
