rule extract:
    input:
        lambda wildcards: plan(wildcards).dataset_file(wildcards.dataset),
    output:
        "{root}/datasets/{dataset}/work/curves.npz",
    log:
        "logs/{root}/datasets/{dataset}/extract.log",
    group:
        "prepare"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=needs.reading_memory,
        runtime=30,
    params:
        dataset=chosen("datasets", "example", "first_month", "sha256", *READING_KEYS),
    script:
        "../scripts/extract.py"


rule smooth:
    input:
        rules.extract.output,
    output:
        "{root}/datasets/{dataset}/work/smoothed.npz",
    log:
        "logs/{root}/datasets/{dataset}/smooth.log",
    group:
        "prepare"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=needs.reading_memory,
        runtime=30,
    params:
        dataset=chosen("datasets", "smoothing"),
    script:
        "../scripts/smooth.py"


rule forest:
    input:
        rules.smooth.output,
    output:
        "{root}/datasets/{dataset}/work/forest_{length}.npz",
    log:
        "logs/{root}/datasets/{dataset}/forest_{length}.log",
    conda:
        ENVIRONMENT
    threads: needs.MOST_THREADS
    resources:
        mem_mb=needs.forest_memory,
        runtime=needs.forest_minutes,
    params:
        options=chosen("datasets", "scale_channels", "ignore_amplitude"),
    script:
        "../scripts/forest.py"


rule motifs:
    input:
        lambda wildcards: plan(wildcards).dataset_forests(wildcards.dataset),
    output:
        page="{root}/datasets/{dataset}/report.html",
        tables=[f"{{root}}/datasets/{{dataset}}/{name}" for name in TABLES],
        picture=multiext("{root}/datasets/{dataset}/shortlist", ".pdf", ".png"),
    log:
        "logs/{root}/datasets/{dataset}/motifs.log",
    conda:
        ENVIRONMENT
    threads: lambda wildcards: needs.MOST_THREADS if searches(wildcards) > 1 else 1
    resources:
        mem_mb=needs.forest_memory,
        runtime=lambda wildcards, input: searches(wildcards) * needs.forest_minutes(wildcards, input),
    params:
        dataset=chosen(
            "datasets", "min_occurrences", "representative", "shortlist_size", "surrogates", "seed"
        ),
    script:
        "../scripts/motifs.py"
