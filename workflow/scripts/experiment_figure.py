"""Draw an experiment's scores against whatever varies."""

from study.figures.experiment import scores
from study.figures.saving import draw
from study.jobs.frame import job

with job(globals()) as snakemake:
    draw(
        lambda: scores(snakemake.input[0], snakemake.params.varied), snakemake.output, snakemake.params.looks
    )
