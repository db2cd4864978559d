# The functions that give the inputs, params and resources of ../simulation.smk and ../comparisons.smk.


def task_of(wildcards):
    study = PUBLISHED if wildcards.grid.startswith(PUBLISHED_ROOT) else OURS
    name = (
        f"{wildcards.scores}/{wildcards.cell}.csv" if wildcards.get("scores") else f"forests/{wildcards.cell}"
    )
    return study.tasks[f"{wildcards.grid}/{name}"]


def task_inputs(wildcards):
    return task_of(wildcards).inputs or {"history": HISTORY_START}


def task_settings(wildcards):
    return task_of(wildcards).settings


def watched_method(wildcards):
    """A user's own method counts by its content. If its file is missing, only its own jobs fail."""
    file = task_settings(wildcards)["protocol"].get("file")
    return watched(f"{wildcards.grid}/{wildcards.scores}/{wildcards.cell}.csv", file) if file else {}


def task_group(wildcards):
    return "experiment" if Path(wildcards.grid).parent.name == "experiments" else "cell"


def task_points(wildcards, input):
    return task_settings(wildcards)["curve_length"] * len(task_settings(wildcards)["motif_sets"])


def task_rate(wildcards):
    """A method that does not start from the forests counts as the slowest."""
    return (
        needs.ONE_LENGTH if task_settings(wildcards).get("method") in (None, *RANKINGS) else needs.ALL_LENGTHS
    )


def ranked_cell(wildcards):
    return study_of(wildcards).grid.shown_search


def cell_points(wildcards, input):
    grid = study_of(wildcards).settings["simulation"]
    return grid["curve_length"] * len(grid["motif_sets"])


def baseline_rate(wildcards):
    return needs.ONE_LENGTH * len(study_of(wildcards).grid.cells)


def scenario_points(wildcards, input):
    study = study_of(wildcards)
    curves = sum(kind["count"] for kind in study.settings["probkma"]["curves"])
    return curves * study.scenarios[wildcards.setting]["curve_length"]


def probkma_rate(wildcards):
    protocol = study_of(wildcards).settings["probkma"]
    return needs.ONE_LENGTH * len(protocol["clusters"]) * protocol["starts"] * protocol["repetitions"]
