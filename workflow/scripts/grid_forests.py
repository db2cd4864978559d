"""Build one forest for each curve of a cell."""

from funbialign.api.forest import USUAL_MIN_OCCURRENCES
from study.experiments.cases import cases_from_curves
from study.experiments.cells import save_forests
from study.jobs.frame import job

with job(globals()) as snakemake:
    files, length = snakemake.input, snakemake.params.grid["motif_length"]
    save_forests(
        cases_from_curves(files.curves, files.truth, length, USUAL_MIN_OCCURRENCES), snakemake.output[0]
    )
