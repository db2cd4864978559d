"""Gather every figure and table in one page."""

from funbialign.files import write_text
from study.jobs.frame import job
from study.paths import Study
from study.report.overview import render_overview

with job(globals()) as snakemake:
    study = Study(snakemake.params.root, snakemake.params.settings)
    write_text(render_overview(study, list(snakemake.input)), snakemake.output[0])
