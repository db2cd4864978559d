"""Where the files of a run go."""

from typing import Any

from study.settings.grid import Cell, Grid, label

OURS_ROOT = "results"
PUBLISHED_ROOT = "results/published"


class Study:
    """One set of settings, and the folder for its results."""

    def __init__(self, root: str, settings: dict[str, Any]) -> None:
        self.root = root
        self.settings = settings
        self.datasets: dict[str, dict[str, Any]] = settings["datasets"]
        self.is_published = root == PUBLISHED_ROOT
        self.grid = Grid.of(settings["simulation"])
        self.scenarios = {
            f"length{setting['curve_length']}_noise{label(setting['noise'])}": setting
            for setting in settings["probkma"]["settings"]
        }

    def cell_file(self, folder: str, cell: Cell, suffix: str = "") -> str:
        return f"{self.root}/simulation/{folder}/occurrences{cell[0]}_noise{cell[1]}{suffix}"

    def cell_files(self, folder: str, suffix: str = "") -> list[str]:
        return [self.cell_file(folder, cell, suffix) for cell in self.grid.cells]

    def comparison_file(self, name: str) -> str:
        return f"{self.root}/comparisons/{name}"

    def dataset_file(self, dataset: str, name: str) -> str:
        return f"{self.root}/datasets/{dataset}/{name}"

    def dataset_forests(self, dataset: str) -> list[str]:
        lengths = self.datasets[dataset].get("length", [])
        return [self.dataset_file(dataset, f"work/forest_{length}.npz") for length in lengths]

    def figure_file(self, name: str, suffix: str = ".png") -> str:
        return f"{self.root}/figures/{name}{suffix}"

    def table_file(self, name: str, suffix: str = ".csv") -> str:
        return f"{self.root}/tables/{name}{suffix}"
