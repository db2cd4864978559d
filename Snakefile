from snakemake.utils import min_version

min_version("9.16")


report: "workflow/report/workflow.rst"


# common.smk reads config.yaml, lays --configfile and --config over it, and checks the result. It defines OURS,
# which holds those settings, and PUBLISHED, which holds the paper's. Each other file has the rules of one stage,
# and each rule runs a short script from workflow/scripts/. Plain Snakemake runs all of this: ./run only adds an
# environment, a progress bar and some defaults.
include: "workflow/rules/common.smk"
include: "workflow/rules/downloads.smk"
include: "workflow/rules/datasets.smk"
include: "workflow/rules/simulation.smk"
include: "workflow/rules/comparisons.smk"
include: "workflow/rules/experiments.smk"
include: "workflow/rules/published.smk"
include: "workflow/rules/present.smk"


rule all:
    """Everything that needs no download, and the report."""
    default_target: COMES_FIRST
    input:
        rules.report.output,
        targets.report_files(OURS, targets.datasets_offline(OURS)),


rule paper:
    """All the paper's figures and tables, with today's FAOSTAT data."""
    input:
        rules.paper_report.output,
        targets.report_files(OURS, OURS.datasets),


rule published:
    """The same from the authors' archived inputs, with reproduction.csv."""
    input:
        rules.published_report.output,
        targets.report_files(PUBLISHED, PUBLISHED.datasets),


rule mine:
    """Only the data sets that you have added to the config."""
    input:
        lambda wildcards: targets.dataset_files(OURS, targets.datasets_added(OURS)),


rule datasets:
    """Only the data sets, downloaded ones included."""
    input:
        targets.dataset_files(OURS, OURS.datasets),


for dataset_name in OURS.datasets:

    rule:
        name:
            target_of(dataset_name)
        input:
            targets.dataset_files(OURS, [dataset_name]),


rule simulation:
    """Only the simulation grid, its figures, and a report of those."""
    input:
        rules.simulation_report.output,
        targets.simulation_files(OURS),


rule experiments:
    """The named experiments, each with a table, a figure and a report."""
    input:
        targets.experiments_files(OURS),


rule prune:
    """Remove the results of earlier settings, and nothing else."""
    log:
        "logs/prune.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        wanted=targets.every_file(OURS) + targets.every_file(PUBLISHED),
    script:
        "workflow/scripts/prune.py"


onstart:
    for note in keep_edited(str(file) for job in workflow.dag.needrun_jobs() for file in job.output):
        logger.warning(note, extra={"is_for_user": True})


onsuccess:
    CLOSING.succeed()


onerror:
    CLOSING.fail()
