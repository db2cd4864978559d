"""Write one table as CSV, Markdown and LaTeX."""

from importlib import import_module

from funbialign.core.files import write_csv, write_text
from study.items import make_item
from study.jobs.frame import job
from study.tables.typesetting import latex, markdown

with job(globals()) as snakemake:
    call, caption = snakemake.params.call, snakemake.params.caption
    tidy = make_item(**call)
    display = import_module(call["module"]).display(tidy)
    write_csv(tidy, snakemake.output[0])
    write_text(markdown(display, caption), snakemake.output[1])
    write_text(latex(display, caption), snakemake.output[2])
