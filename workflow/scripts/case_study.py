"""List and draw the paper's motifs of a data set at each setting, and follow them across the settings."""

from pathlib import Path

from matplotlib import rc_context

from funbialign import Forest
from funbialign.analysis import cut
from funbialign.options import SearchOptions
from funbialign.report.figures import write_case_study
from funbialign.report.outputs import write_paper_tables
from study.figures.saving import style_of
from study.jobs.frame import job

with job(globals()) as snakemake, rc_context(style_of(snakemake.params.looks)):
    forests = (Forest.load(path, threads=snakemake.threads) for path in snakemake.input)
    results = cut(forests, SearchOptions(**snakemake.params.options))
    by_setting = {(result.length, result.min_occurrences): result for result in results if result}
    write_case_study(by_setting, [Path(path) for path in snakemake.output.drawn])
    write_paper_tables(by_setting, Path(snakemake.output.tables[0]).parent)
