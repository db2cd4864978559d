"""Draw one figure in each format, and write its numbers."""

from study.figures.saving import draw
from study.items import make_item
from study.jobs.frame import job

with job(globals()) as snakemake:
    draw(lambda: make_item(**snakemake.params.call), snakemake.output, snakemake.params.looks)
