rule table:
    input:
        unpack(lambda wildcards: plan(wildcards).tables[wildcards.table].inputs),
    output:
        multiext("{root}/tables/{table}", ".csv", ".md", ".tex"),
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
        options=lambda wildcards: plan(wildcards).tables[wildcards.table].options,
        kind=lambda wildcards: plan(wildcards).tables[wildcards.table].kind,
        caption=lambda wildcards: plan(wildcards).tables[wildcards.table].caption,
    script:
        "../scripts/table.py"


rule draw:
    input:
        unpack(lambda wildcards: plan(wildcards).figures[wildcards.figure].inputs),
    output:
        multiext("{root}/figures/{figure}", ".pdf", ".png"),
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
        options=lambda wildcards: plan(wildcards).figures[wildcards.figure].options,
        kind=lambda wildcards: plan(wildcards).figures[wildcards.figure].kind,
    script:
        "../scripts/draw.py"


rule report:
    input:
        report_inputs,
    output:
        "{root}/report.html",
    log:
        "logs/{root}/report.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.SMALL,
    params:
        settings=lambda wildcards: plan(wildcards).settings,
    script:
        "../scripts/report.py"
