# The functions that give the inputs, params and resources of ../experiments.smk.
from study.settings.experiments import cell_name, forest_settings


def cell_of(wildcards):
    return OURS.experiments[wildcards.experiment].cells[wildcards.cell]


def forests_of_cell(wildcards):
    settings = forest_settings(cell_of(wildcards))
    return OURS.experiment_file(wildcards.experiment, f"forests/{cell_name(settings)}") if settings else []


def forest_cell_of(wildcards):
    return OURS.experiments[wildcards.experiment].forests[wildcards.cell]


def experiment_parts(wildcards):
    """For each point, its cell's file and the settings that become columns."""
    experiment = OURS.experiments[wildcards.experiment]
    return [
        (
            OURS.experiment_file(wildcards.experiment, f"cells/{cell_name(experiment.cell(point))}.csv"),
            {key: point[key] for key in ["method", *experiment.varied]},
        )
        for point in experiment.points
    ]


def experiment_page(wildcards):
    experiment = OURS.experiments[wildcards.experiment]
    return {
        "settings": experiment.axes | experiment.shared,
        "varied": experiment.varied,
        "suffix": OURS.looks.web_suffix,
    }
