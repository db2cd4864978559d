rule simulate_scenario:
    output:
        "results/comparisons/scenario_{setting}.npz",
    log:
        "logs/results/comparisons/simulate_{setting}.log",
    group:
        "probkma"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.SMALL,
    params:
        grid=chosen("simulation", "seed", "spline"),
        scenario=chosen("probkma", "motif_length", "curves"),
        setting=lambda wildcards: OURS.scenarios[wildcards.setting],
        shortest=lambda wildcards: min(setting["curve_length"] for setting in OURS.scenarios.values()),
    script:
        "../scripts/simulate_scenario.py"


rule probkma:
    input:
        "{root}/comparisons/scenario_{setting}.npz",
    output:
        scores="{root}/comparisons/probkma_{setting}.csv",
        times="{root}/comparisons/probkma_{setting}_times.csv",
    log:
        "logs/{root}/comparisons/probkma_{setting}.log",
    priority: 1
    group:
        "probkma"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.LONG,
    params:
        grid=chosen("simulation", "seed"),
        protocol=chosen(
            "probkma",
            "motif_length",
            "min_occurrences",
            "clusters",
            "min_lengths",
            "max_length",
            "derivative_weight",
            "starts",
            "repetitions",
        ),
        setting=lambda wildcards: plan(wildcards).scenarios[wildcards.setting],
    script:
        "../scripts/compare_probkma.py"


rule scrimp:
    """One job for the whole grid, because stumpy compiles anew in every process."""
    input:
        curves=lambda wildcards: plan(wildcards).cell_files("curves", ".npz"),
        truth=lambda wildcards: plan(wildcards).cell_files("truth", ".csv"),
    output:
        scores="{root}/comparisons/scrimp.csv",
        top_k="{root}/comparisons/scrimp_top_k.csv",
        times="{root}/comparisons/scrimp_times.csv",
    log:
        "logs/{root}/comparisons/scrimp.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.LONG,
    params:
        grid=lambda wildcards: plan(wildcards).grid._asdict(),
        protocol=chosen("scrimp"),
    script:
        "../scripts/compare_scrimp.py"


rule top_k:
    input:
        forests=rules.discover.output,
        truth="{root}/simulation/truth/occurrences{occurrences}_noise{noise}.csv",
    output:
        "{root}/simulation/top_k/occurrences{occurrences}_noise{noise}.csv",
    log:
        "logs/{root}/simulation/top_k_occurrences{occurrences}_noise{noise}.log",
    group:
        "cell"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=needs.forest_memory,
        runtime=needs.forest_minutes,
    params:
        min_occurrences=lambda wildcards: plan(wildcards).grid.shown_min_occurrences,
    script:
        "../scripts/top_k.py"
