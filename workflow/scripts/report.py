"""Gather figures and tables in one page: all, or those of the simulations."""

from pathlib import Path

from funbialign.core.files import write_text
from study.jobs.frame import job
from study.paths import Study
from study.report.overview import render_overview

with job(globals()) as snakemake:
    folder = Path(snakemake.output[0]).parent
    only_grid = folder.name == "simulation"
    study = Study((folder.parent if only_grid else folder).as_posix(), snakemake.params.settings)
    write_text(render_overview(study, list(snakemake.input), only_grid), snakemake.output[0])
