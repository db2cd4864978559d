"""Set our numbers beside the paper's."""

from funbialign.core.files import write_csv
from study.jobs.frame import job
from study.paths import PUBLISHED_ROOT, Study
from study.published.reproduction import compare_with_paper

with job(globals()) as snakemake:
    write_csv(compare_with_paper(Study(PUBLISHED_ROOT, snakemake.params.settings)), snakemake.output[0])
