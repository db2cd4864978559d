"""Run one of the other methods on the whole grid."""

from funbialign.core.files import write_csv
from study.experiments.comparisons import baseline_on_grid
from study.experiments.methods import load_method
from study.jobs.frame import job
from study.settings.grid import Grid

with job(globals()) as snakemake:
    method, grid = load_method(snakemake.wildcards.method), Grid(**snakemake.params.grid)
    files = list(zip(snakemake.input.curves, snakemake.input.truth, strict=True))
    tables = baseline_on_grid(method, snakemake.params.protocol, grid, files)
    for table, path in zip(tables, snakemake.output, strict=True):
        write_csv(table, path)
