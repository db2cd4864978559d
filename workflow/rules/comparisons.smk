rule simulate_scenario:
    input:
        HISTORY_START,
    output:
        "results/comparisons/scenario_{setting}.npz",
    log:
        "logs/results/comparisons/simulate_{setting}.log",
    priority: 1
    group:
        "probkma"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.SMALL,
    params:
        code=code("simulate_scenario", "simulation"),
        grid=only("simulation", "seed", "spline"),
        scenario=only("probkma", "motif_length", "curves"),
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
        **needs.scaled(scenario_points, probkma_rate),
    params:
        code=code("probkma", "simulation", "search", "methods"),
        grid=only("simulation", "seed"),
        protocol=all_but("probkma", "settings", "curves"),
        setting=lambda wildcards: study_of(wildcards).scenarios[wildcards.setting],
    script:
        "../scripts/probkma.py"


rule baseline:
    input:
        curves=lambda wildcards: study_of(wildcards).cell_files("curves", ".npz"),
        truth=lambda wildcards: study_of(wildcards).cell_files("truth", ".csv"),
    output:
        scores="{root}/comparisons/{method}.csv",
        top_k="{root}/comparisons/{method}_top_k.csv",
        times="{root}/comparisons/{method}_times.csv",
    log:
        "logs/{root}/comparisons/{method}.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.scaled(cell_points, baseline_rate),
    params:
        code=code("baseline", "simulation", "search", "methods"),
        grid=lambda wildcards: study_of(wildcards).grid._asdict(),
        protocol=lambda wildcards: study_of(wildcards).settings.get(wildcards.method, {}),
    script:
        "../scripts/baseline.py"


rule top_k:
    input:
        forests="{root}/simulation/forests/occurrences{occurrences}_noise{noise}",
        curves="{root}/simulation/curves/occurrences{occurrences}_noise{noise}.npz",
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
        **needs.scaled(cell_points, lambda wildcards: needs.ONE_LENGTH),
    params:
        code=code("top_k", "simulation", "search", "methods"),
        cell=ranked_cell,
    script:
        "../scripts/top_k.py"
