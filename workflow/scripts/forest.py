"""Build a data set's forest for one length."""

from study.job import job

from funbialign import Curves, build_forest

with job(globals()) as snakemake:
    curves, length = Curves.load(snakemake.input[0]), int(snakemake.wildcards.length)
    build_forest(curves, length, threads=snakemake.threads, **snakemake.params.options).save(
        snakemake.output[0]
    )
