# The functions that give the inputs, params and resources of ../simulation.smk and ../comparisons.smk.


def cell_minutes(*, forests=0, shortlists=0):
    """For so many forests and shortlists on each curve of a cell."""

    def runtime(wildcards, attempt):
        grid = study_of(wildcards).settings["simulation"]
        seconds = needs.search_seconds(
            grid["curve_length"], grid["motif_length"], forests=forests, shortlists=shortlists
        )
        return needs.minutes(seconds * len(grid["motif_sets"]), attempt)

    return runtime


def cell_memory(wildcards):
    return needs.curves_memory(study_of(wildcards).settings["simulation"]["curve_length"], 1)


def baseline_minutes(wildcards, attempt):
    study = study_of(wildcards)
    grid = study.settings["simulation"]
    return needs.baseline_minutes(
        len(study.grid.cells) * len(grid["motif_sets"]), grid["curve_length"], attempt
    )


def probkma_minutes(wildcards, attempt):
    study = study_of(wildcards)
    curve_length = study.scenarios[wildcards.setting]["curve_length"]
    return needs.probkma_minutes(study.settings["probkma"], curve_length, attempt)
