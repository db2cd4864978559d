"""Set our numbers beside the paper's."""

from pathlib import Path

from study.job import job
from study.reproduction import compare_with_paper

from funbialign.files import write_csv

with job(globals()) as snakemake:
    write_csv(compare_with_paper(Path(snakemake.output[0]).parent), snakemake.output[0])
