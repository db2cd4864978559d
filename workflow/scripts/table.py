"""Write one table as CSV, Markdown and LaTeX."""

from study.job import job
from study.tables import KINDS
from study.typesetting import latex, markdown

from funbialign.files import write_csv, write_text

with job(globals()) as snakemake:
    kind, caption = KINDS[snakemake.params.kind], snakemake.params.caption
    tidy = kind.tidy(**dict(snakemake.input.items()), **snakemake.params.options)
    write_csv(tidy, snakemake.output[0])
    write_text(markdown(kind.display(tidy), caption), snakemake.output[1])
    write_text(latex(kind.display(tidy), caption), snakemake.output[2])
