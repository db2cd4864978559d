include: "inputs/simulation.smk"


# A job handles one cell of the grid, that is, all its motif sets: a single curve is not worth a job's start-up.


rule simulate:
    input:
        HISTORY_START,
    output:
        curves="results/simulation/curves/occurrences{occurrences}_noise{noise}.npz",
        truth="results/simulation/truth/occurrences{occurrences}_noise{noise}.csv",
    log:
        "logs/results/simulation/simulate_occurrences{occurrences}_noise{noise}.log",
    group:
        "cell"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.SMALL,
    params:
        code=code("simulate", "simulation"),
        grid=all_but("simulation", "occurrences", "noise", "mixed_noise", "min_occurrences", "showcase"),
        noise=lambda wildcards: OURS.grid.sigmas(wildcards.noise),
    script:
        "../scripts/simulate.py"


# The next three rules serve the paper's grid and every named experiment. The wildcard `grid` is the folder of one.


rule grid_forests:
    input:
        unpack(task_inputs),
    output:
        directory("{grid}/forests/{cell}"),
    log:
        "logs/{grid}/forests_{cell}.log",
    group:
        task_group
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.scaled(task_points, task_rate),
    params:
        code=code("grid_forests", "simulation", "search"),
        cell=task_settings,
    script:
        "../scripts/grid_forests.py"


rule score_cell:
    input:
        unpack(task_inputs),
    output:
        "{grid}/{scores}/{cell}.csv",
    log:
        "logs/{grid}/{scores}_{cell}.log",
    group:
        task_group
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **needs.scaled(task_points, task_rate),
    params:
        code=code("score_cell", "simulation", "search", "methods"),
        cell=task_settings,
        watched=watched_method,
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
        code=code("summarise", "simulation"),
        parts=lambda wildcards, input: [(path, {}) for path in input],
        without=["f1", "seconds"],
    script:
        "../scripts/summarise.py"
