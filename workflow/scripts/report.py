"""Gather figures and tables in one page: all, or those of the simulations."""

from pathlib import Path

from funbialign.files import write_text
from study.jobs.frame import job
from study.paths import Study
from study.report.overview import render_overview

with job(globals()) as snakemake:
    folder, only_grid = Path(snakemake.output[0]).parent, snakemake.rule == "simulation_report"
    study = Study((folder.parent if only_grid else folder).as_posix(), snakemake.params.settings)
    write_text(render_overview(study, list(snakemake.input), only_grid), snakemake.output[0])
