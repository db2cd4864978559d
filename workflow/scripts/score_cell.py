"""Score one method against the truth, on each curve of a cell."""

from funbialign.core.files import write_csv
from study.experiments.cells import score_cell
from study.experiments.methods import load_method
from study.jobs.frame import job

with job(globals()) as snakemake:
    cell, files = snakemake.params.cell, dict(snakemake.input.items())
    write_csv(score_cell(load_method(cell["method"]), cell, files), snakemake.output[0])
