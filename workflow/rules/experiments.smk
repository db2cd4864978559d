include: "inputs/experiments.smk"


# The rules of simulation.smk score an experiment's cells, as they do those of the paper's grid.
use rule summarise as experiment_grid with:
    input:
        lambda wildcards: list(dict(experiment_parts(wildcards))),
    output:
        "results/experiments/{experiment}/grid.csv",
    log:
        "logs/results/experiments/{experiment}/grid.log",
    params:
        code=code("summarise", "simulation"),
        parts=experiment_parts,
        without=[],


rule experiment_figure:
    input:
        rules.experiment_grid.output,
    output:
        shown_in_report(
            "results/experiments/{experiment}/scores",
            targets.figure_suffixes(OURS),
            [OURS.looks.web_suffix],
            category="Experiments",
            subcategory="{experiment}",
        ),
    log:
        "logs/results/experiments/{experiment}/figure.log",
    group:
        "present"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.SMALL,
    params:
        code=code("experiment_figure", "simulation", "plots", "figures"),
        caption="The scores of each method in this experiment, as means over its seeds and motif sets.",
        varied=lambda wildcards: OURS.experiments[wildcards.experiment].varied,
        looks=OURS.looks._asdict(),
    script:
        "../scripts/experiment_figure.py"


rule experiment_report:
    input:
        built=lambda wildcards: targets.experiment_files(OURS, wildcards.experiment),
        grid=rules.experiment_grid.output[0],
    output:
        page="results/experiments/{experiment}/report.html",
        summary="results/experiments/{experiment}/summary.csv",
    log:
        "logs/results/experiments/{experiment}/report.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.SMALL,
    params:
        code=code("experiment_report", "simulation", "pages"),
        varied=lambda wildcards: OURS.experiments[wildcards.experiment].varied,
        page=experiment_page,
    script:
        "../scripts/experiment_report.py"
