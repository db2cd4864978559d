"""Draw one figure as PDF and PNG."""

from study.figures.panels import draw
from study.items import make_item
from study.jobs.frame import job

with job(globals()) as snakemake:
    draw(lambda: make_item(**snakemake.params.call), snakemake.output)
