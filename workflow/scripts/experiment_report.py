"""Write an experiment's page."""

from funbialign.core.files import write_text
from study.jobs.frame import job
from study.report.experiment import render_experiment

with job(globals()) as snakemake:
    page = render_experiment(snakemake.wildcards.experiment, list(snakemake.input), **snakemake.params.page)
    write_text(page, snakemake.output[0])
