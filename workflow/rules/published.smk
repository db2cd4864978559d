# These rules stand in for the simulator; from the forests on, the usual rules take over.


rule archived_curves:
    input:
        archive.FETCHED,
    output:
        curves="results/published/simulation/curves/occurrences{occurrences}_noise{noise}.npz",
        truth="results/published/simulation/truth/occurrences{occurrences}_noise{noise}.csv",
    log:
        "logs/results/published/simulation/read_occurrences{occurrences}_noise{noise}.log",
    group:
        "cell"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.SMALL,
    params:
        code=code("archived_curves", "reader", "simulation", "published"),
        length=PUBLISHED.grid.motif_length,
    script:
        "../scripts/archived_curves.py"


rule archived_scenario:
    input:
        archive.FETCHED,
    output:
        "results/published/comparisons/scenario_{setting}.npz",
    log:
        "logs/results/published/comparisons/read_{setting}.log",
    group:
        "probkma"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.SMALL,
    params:
        code=code("archived_scenario", "reader", "simulation", "published"),
        seed=PUBLISHED.settings["simulation"]["seed"],
        setting=lambda wildcards: PUBLISHED.scenarios[wildcards.setting],
    script:
        "../scripts/archived_scenario.py"


rule reproduction:
    input:
        tables=[f"results/published/tables/table_{name}.csv" for name in ("1", "2", "S1")],
        grid="results/published/tables/simulation_grid.csv",
        forests=[PUBLISHED.dataset_forests(name)[0] for name in PUBLISHED.datasets],
    output:
        "results/published/reproduction.csv",
    log:
        "logs/results/published/reproduction.log",
    group:
        "present"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.SMALL,
    params:
        code=code("reproduction", "simulation", "search", "published"),
        settings=PUBLISHED.settings,
    script:
        "../scripts/reproduction.py"
