"""Build a data set's forest for one length."""

from funbialign import Curves
from funbialign.analysis import grow
from funbialign.options import SearchOptions
from study.jobs.frame import job

with job(globals()) as snakemake:
    curves, options = Curves.load(snakemake.input[0]), SearchOptions(**snakemake.params.options)
    grow(curves, int(snakemake.wildcards.length), options, snakemake.threads).save(snakemake.output[0])
