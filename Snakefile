from snakemake.utils import min_version

min_version("9.16")


configfile: f"{workflow.basedir}/config.yaml"


include: "workflow/rules/common.smk"
include: "workflow/rules/downloads.smk"
include: "workflow/rules/datasets.smk"
include: "workflow/rules/simulation.smk"
include: "workflow/rules/comparisons.smk"
include: "workflow/rules/published.smk"
include: "workflow/rules/present.smk"


rule all:
    """Everything that needs no download, and the report."""
    default_target: True
    input:
        "results/report.html",


rule paper:
    """All the paper's figures and tables, with today's FAOSTAT data."""
    input:
        "results/report.html",


rule published:
    """The same from the authors' archived inputs, with reproduction.csv."""
    input:
        "results/published/report.html",


rule datasets:
    """Only the data sets, downloaded ones included."""
    input:
        OURS.dataset_pages(downloads=True),


rule simulation:
    """Only the simulation grid and its figures."""
    input:
        OURS.simulation_figures(),


onsuccess:
    print(where_to_look())
