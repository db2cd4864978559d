include: "inputs/experiments.smk"


rule experiment_forests:
    input:
        HISTORY_START,
    output:
        directory("results/experiments/{experiment}/forests/{cell}"),
    log:
        "logs/results/experiments/{experiment}/forests_{cell}.log",
    group:
        "experiment"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=lambda wildcards: needs.curves_memory(forest_cell_of(wildcards)["curve_length"], 1),
        runtime=lambda wildcards, attempt: needs.experiment_minutes(forest_cell_of(wildcards), attempt),
    params:
        code=code("experiment_forests"),
        cell=forest_cell_of,
    script:
        "../scripts/experiment_forests.py"


rule experiment_cell:
    input:
        HISTORY_START,
        forests=forests_of_cell,
    output:
        "results/experiments/{experiment}/cells/{cell}.csv",
    log:
        "logs/results/experiments/{experiment}/{cell}.log",
    group:
        "experiment"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=lambda wildcards: needs.curves_memory(cell_of(wildcards)["curve_length"], 1),
        runtime=lambda wildcards, attempt: needs.experiment_minutes(cell_of(wildcards), attempt),
    params:
        code=lambda wildcards: code_digest("experiment_cell", module_of(cell_of(wildcards)["method"])),
        cell=cell_of,
    script:
        "../scripts/experiment_cell.py"


rule experiment_grid:
    input:
        lambda wildcards: OURS.experiment_cells(wildcards.experiment),
    output:
        "results/experiments/{experiment}/grid.csv",
    log:
        "logs/results/experiments/{experiment}/grid.log",
    group:
        "present"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.SMALL,
    params:
        code=code("experiment_grid"),
        parts=experiment_parts,
    script:
        "../scripts/experiment_grid.py"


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
        code=code("experiment_figure"),
        caption="The scores of each method in this experiment, as means over its seeds and motif sets.",
        varied=lambda wildcards: OURS.experiments[wildcards.experiment].varied,
        looks=OURS.looks._asdict(),
    script:
        "../scripts/experiment_figure.py"


rule experiment_report:
    input:
        lambda wildcards: targets.experiment_files(OURS, wildcards.experiment),
    output:
        "results/experiments/{experiment}/report.html",
    log:
        "logs/results/experiments/{experiment}/report.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.SMALL,
    params:
        code=code("experiment_report"),
        page=experiment_page,
    script:
        "../scripts/experiment_report.py"
