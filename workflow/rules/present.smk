include: "inputs/present.smk"


rule table:
    input:
        unpack(lambda wildcards: table_of(wildcards).inputs),
    output:
        shown_in_report("{root}/tables/{table}", targets.TABLE_FORMATS, [".csv"], category="Tables"),
    log:
        "logs/{root}/tables/{table}.log",
    group:
        "present"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.SMALL,
    params:
        code=code("table", "simulation", "tables"),
        call=lambda wildcards: table_of(wildcards).call,
        caption=lambda wildcards: table_of(wildcards).caption,
    script:
        "../scripts/table.py"


rule draw:
    input:
        HISTORY_START,
        unpack(lambda wildcards: figure_of(wildcards).inputs),
    output:
        shown_in_report(
            "{root}/figures/{figure}",
            targets.figure_suffixes(OURS),
            [OURS.looks.web_suffix],
            category="Figures",
        ),
    log:
        "logs/{root}/figures/{figure}.log",
    group:
        "present"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.SMALL,
    params:
        code=code("draw", "simulation", "search", "published", "plots", "figures", "tables"),
        call=lambda wildcards: figure_of(wildcards).call,
        caption=lambda wildcards: figure_of(wildcards).caption,
        looks=OURS.looks._asdict(),
    script:
        "../scripts/draw.py"


rule report:
    input:
        targets.report_files(OURS, targets.datasets_at_hand(OURS)),
    output:
        "results/report.html",
    log:
        "logs/results/report.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.SMALL,
    params:
        code=REPORT_CODE,
        settings=OURS.settings,
    script:
        "../scripts/report.py"


# The same page, made after the downloads.
use rule report as paper_report with:
    input:
        targets.report_files(OURS, OURS.datasets),


ruleorder: report > paper_report


use rule report as simulation_report with:
    input:
        targets.simulation_files(OURS),
    output:
        "results/simulation/report.html",
    log:
        "logs/results/simulation/report.log",


use rule report as published_report with:
    input:
        targets.report_files(PUBLISHED, PUBLISHED.datasets),
    output:
        "results/published/report.html",
    log:
        "logs/results/published/report.log",
    params:
        code=REPORT_CODE,
        settings=PUBLISHED.settings,
