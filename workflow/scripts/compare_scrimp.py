"""Run SCRIMP-MP on the grid."""

import numba
from study.comparisons import against_scrimp
from study.grid import Grid
from study.job import job

from funbialign.files import write_csv

with job(globals()) as snakemake:
    numba.set_num_threads(min(snakemake.threads, numba.get_num_threads()))
    files = list(zip(snakemake.input.curves, snakemake.input.truth, strict=True))
    tables = against_scrimp(Grid(**snakemake.params.grid), files, **snakemake.params.protocol)
    for table, path in zip(tables, snakemake.output, strict=True):
        write_csv(table, path)
