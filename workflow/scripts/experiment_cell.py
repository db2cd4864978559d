"""Run one cell of a named experiment."""

from funbialign.core.files import write_csv
from study.experiments.cells import run_cell
from study.experiments.methods import load_method
from study.jobs.frame import job

with job(globals()) as snakemake:
    cell = snakemake.params.cell
    write_csv(
        run_cell(load_method(cell["method"]), cell, snakemake.input.get("forests")), snakemake.output[0]
    )
