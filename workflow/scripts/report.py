"""Gather every figure and table in one page."""

from pathlib import Path

from funbialign.files import write_text
from study.jobs.frame import job
from study.paths import Study
from study.report.overview import render_overview

with job(globals()) as snakemake:
    study = Study(Path(snakemake.output[0]).parent.as_posix(), snakemake.params.settings)
    write_text(render_overview(study, list(snakemake.input)), snakemake.output[0])
