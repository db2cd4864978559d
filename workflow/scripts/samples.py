"""Check a data set's sample sheet against its curves."""

from funbialign import Curves
from funbialign.core.files import write_text
from funbialign.data.read.samples import samples_of
from study.jobs.frame import job

with job(globals()) as snakemake:
    (sheet,), group = snakemake.params.watched["files"], snakemake.params.group
    samples = samples_of(sheet, Curves.load(snakemake.input[0]).names, None if group is None else str(group))
    write_text(samples.to_json(), snakemake.output[0])
