# A job handles one cell of the grid, that is, all its motif sets: a single curve is not worth a job's start-up.


rule simulate:
    output:
        "results/simulation/designs/occurrences{occurrences}.npz",
    log:
        "logs/results/simulation/simulate_{occurrences}.log",
    group:
        "curves"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.SMALL,
    params:
        grid=chosen(
            "simulation", "seed", "motif_sets", "motifs_per_set", "curve_length", "motif_length", "spline"
        ),
    script:
        "../scripts/simulate.py"


rule embed:
    input:
        rules.simulate.output,
    output:
        curves="results/simulation/curves/occurrences{occurrences}_noise{noise}.npz",
        truth="results/simulation/truth/occurrences{occurrences}_noise{noise}.csv",
    log:
        "logs/results/simulation/embed_occurrences{occurrences}_noise{noise}.log",
    group:
        "curves"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.SMALL,
    params:
        grid=chosen("simulation", "seed", "shift"),
        noise=lambda wildcards: OURS.grid.sigmas(wildcards.noise),
    script:
        "../scripts/embed.py"


rule discover:
    input:
        "{root}/simulation/curves/occurrences{occurrences}_noise{noise}.npz",
    output:
        directory("{root}/simulation/forests/occurrences{occurrences}_noise{noise}"),
    log:
        "logs/{root}/simulation/discover_occurrences{occurrences}_noise{noise}.log",
    group:
        "cell"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=needs.forest_memory,
        runtime=needs.forest_minutes,
    params:
        grid=chosen("simulation", "motif_length"),
    script:
        "../scripts/discover.py"


rule score:
    input:
        forests=rules.discover.output,
        truth="{root}/simulation/truth/occurrences{occurrences}_noise{noise}.csv",
    output:
        "{root}/simulation/scores/occurrences{occurrences}_noise{noise}.csv",
    log:
        "logs/{root}/simulation/score_occurrences{occurrences}_noise{noise}.log",
    group:
        "cell"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=needs.forest_memory,
        runtime=needs.forest_minutes,
    params:
        grid=chosen("simulation", "min_occurrences"),
        noise=lambda wildcards: plan(wildcards).grid.sigmas(wildcards.noise),
    script:
        "../scripts/score.py"


rule summarise:
    input:
        lambda wildcards: plan(wildcards).cell_files("scores", ".csv"),
    output:
        "{root}/tables/simulation_grid.csv",
    log:
        "logs/{root}/simulation/summarise.log",
    group:
        "present"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.SMALL,
    script:
        "../scripts/summarise.py"
