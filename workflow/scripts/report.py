"""Gather every figure and table in one page."""

from study.job import job
from study.overview import render_overview
from study.plan import Plan

from funbialign.files import write_text

with job(globals()) as snakemake:
    plan = Plan(snakemake.wildcards.root, snakemake.params.settings)
    write_text(render_overview(plan, set(snakemake.input)), snakemake.output[0])
