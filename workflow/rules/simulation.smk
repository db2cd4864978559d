include: "inputs/simulation.smk"


# A job handles one cell of the grid, that is, all its motif sets: a single curve is not worth a job's start-up.


rule simulate:
    input:
        HISTORY_START,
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
        code=code("simulate"),
        grid=all_but(
            "simulation", "occurrences", "noise", "mixed_noise", "min_occurrences", "shift", "showcase"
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
        code=code("embed"),
        grid=only("simulation", "seed", "shift"),
        noise=lambda wildcards: OURS.grid.sigmas(wildcards.noise),
    script:
        "../scripts/embed.py"


rule grid_forests:
    input:
        curves="{root}/simulation/curves/occurrences{occurrences}_noise{noise}.npz",
        truth="{root}/simulation/truth/occurrences{occurrences}_noise{noise}.csv",
    output:
        directory("{root}/simulation/forests/occurrences{occurrences}_noise{noise}"),
    log:
        "logs/{root}/simulation/forests_occurrences{occurrences}_noise{noise}.log",
    group:
        "cell"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=cell_memory,
        runtime=cell_minutes(forests=1),
    params:
        code=code("grid_forests"),
        grid=only("simulation", "motif_length"),
    script:
        "../scripts/grid_forests.py"


rule score_cell:
    input:
        forests=rules.grid_forests.output,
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
        mem_mb=cell_memory,
        runtime=cell_minutes(shortlists=1),
    params:
        code=code("score_cell"),
        grid=only("simulation", "min_occurrences"),
        noise=lambda wildcards: study_of(wildcards).grid.sigmas(wildcards.noise),
    script:
        "../scripts/score_cell.py"


rule summarise:
    input:
        lambda wildcards: study_of(wildcards).cell_files("scores", ".csv"),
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
    params:
        code=code("summarise"),
    script:
        "../scripts/summarise.py"
