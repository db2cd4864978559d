"""Write a data set's occurrences as label files."""

from pathlib import Path

from funbialign import Motifs
from funbialign.report.outputs import write_labels
from study.jobs.frame import job

with job(globals()) as snakemake:
    write_labels(Motifs.load(snakemake.input[0]), snakemake.wildcards.format, Path(snakemake.output[0]))
