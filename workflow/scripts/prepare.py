"""Prepare a data set's curves for the search, as its entry asks."""

from funbialign import Curves
from funbialign.analysis import prepare
from funbialign.options import SearchOptions
from study.jobs.frame import job

with job(globals()) as snakemake:
    prepare(Curves.load(snakemake.input[0]), SearchOptions(**snakemake.params.options)).save(
        snakemake.output[0]
    )
