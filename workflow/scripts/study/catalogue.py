"""The list of figures and tables: for each its kind, inputs, options and caption."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from study.grid import MIXED

if TYPE_CHECKING:
    from study.plan import Plan

METHOD, SIMULATIONS, COMPARISONS = "The method", "Simulations", "Comparisons"
CASE_STUDIES, EXTENSION = "Case studies", "Beyond the paper"
# The paper's numbers for the figures of the first and of the second count of occurrences, by noise.
SHARED_NUMBERS = (
    {"by_set": "S2", "by_n_min": "S3", "ranks": "S4", "details": ("3", "4")},
    {
        "pooled": "S5",
        "by_set": "S6",
        "by_n_min": "S7",
        "ranks": "S8",
        "dots": "S9",
        "details": ("S10", "S11"),
    },
)
MIXED_NUMBERS = (
    {"pooled": "S12", "by_set": "S13", "by_n_min": "S14", "ranks": "S15", "dots": "S16", "details": ("S17",)},
    {"pooled": "S18", "by_set": "S19", "by_n_min": "S20", "ranks": "S21", "details": ("S22",)},
)
PAIRS = "Cells are (correct, extra); bold means that every occurrence was found, with no extra."


class Item(NamedTuple):
    name: str
    section: str
    kind: str
    caption: str
    inputs: dict[str, Any]
    options: dict[str, Any]
    datasets: tuple[str, ...] = ()


def list_figures(plan: "Plan") -> Iterator[Item]:
    grid = plan.grid
    caption = (
        "Four kinds of ideal motif, all with an fMSR of 0: identical constants (A), identical shapes (B), "
        "parallel constants (C) and parallel shapes (D). The dashed line is the mean of the portions."
    )
    yield Item("figure_1", METHOD, "ideal", caption, {}, {})
    caption = (
        "Steps 1 to 3, from a real run on a tiny curve. A: the curve, whose every window is a "
        "portion. B: the "
        "forest; overlapping portions never share a tree. Dots mark seeds, and two candidates are coloured. "
        "C: their portions."
    )
    yield Item("figure_S1", METHOD, "steps", caption, {}, {})
    cell = grid.occurrences[0], grid.shared_noise[0]
    caption = (
        f"Simulations with {cell[0]} occurrences per motif. A: correct and extra portions by noise, "
        "over all motif "
        f"sets and n_min. B: the first half of the curve of motif set {grid.shown_set} at σ = "
        f"{cell[1]}, with the "
        "embedded occurrences. C: the counts for that set's motifs, by n_min."
    )
    inputs = {
        "curves": plan.cell_file("curves", cell, ".npz"),
        "truth": plan.cell_file("truth", cell, ".csv"),
    }
    inputs["grid"] = plan.table_file("simulation_grid")
    yield Item(
        "figure_2",
        SIMULATIONS,
        "overview",
        caption,
        inputs,
        {"occurrences": cell[0], "motif_set": grid.shown_set},
    )
    for place, occurrences in enumerate(grid.occurrences):
        # Counts beyond the paper's two get the figures of the second, under longer names.
        suffix = f"_occurrences{occurrences}" * (place > 1)
        yield from _grid_figures(plan, occurrences, False, SHARED_NUMBERS[min(place, 1)], suffix)
        if grid.mixed_sigmas:
            yield from _grid_figures(plan, occurrences, True, MIXED_NUMBERS[min(place, 1)], suffix)
    yield from _comparison_figures(plan)
    yield from (item for item in _case_figures(plan) if item)


def _grid_figures(
    plan: "Plan", occurrences: int, mixed: bool, numbers: dict[str, Any], suffix: str
) -> Iterator[Item]:
    grid = plan.grid
    scope = (
        f"{occurrences} occurrences per motif, and "
        f"{'a σ for each motif' if mixed else 'one σ for all motifs'}."
    )
    counts = "Correct and extra portions of the found motif most like each embedded one"
    kinds: dict[str, tuple[str, dict[str, Any], str]] = {
        "pooled": ("counts", {}, f"{counts}, over all motif sets and n_min."),
        "by_set": ("counts", {"by": "motif_set"}, f"{counts}, by motif set."),
        "by_n_min": ("counts", {"by": "min_occurrences"}, f"{counts}, by n_min."),
        "ranks": ("ranks", {}, "Where the found motif most like each embedded one ranks, by n_min."),
        "dots": (
            "dots",
            {"motif_set": grid.shown_set},
            f"{counts} in set {grid.shown_set}; a dot per motif.",
        ),
    }
    for role, (kind, options, caption) in kinds.items():
        if role in numbers:
            inputs = {"grid": plan.table_file("simulation_grid")}
            options = options | {"occurrences": occurrences, "mixed": mixed}
            yield Item(
                f"figure_{numbers[role]}{suffix}", SIMULATIONS, kind, f"{caption} {scope}", inputs, options
            )
    for number, noise in zip(numbers["details"], [MIXED] if mixed else grid.shown_noise, strict=False):
        cell = occurrences, noise
        caption = (
            f"Motif set {grid.shown_set} with {occurrences} occurrences, σ = {noise} and n_min = "
            f"{grid.shown_min_occurrences}: the embedded portions (left) and those of the most "
            "similar found motif "
            "(middle), extra ones in grey, with its ranks and counts (right)."
        )
        inputs = {"forests": plan.cell_file("forests", cell), "truth": plan.cell_file("truth", cell, ".csv")}
        options = {
            "motif_set": grid.shown_set,
            "min_occurrences": grid.shown_min_occurrences,
            "noise": grid.sigmas(noise),
        }
        yield Item(f"figure_{number}{suffix}", SIMULATIONS, "details", caption, inputs, options)


def _comparison_figures(plan: "Plan") -> Iterator[Item]:
    if plan.scenarios:
        caption = "probKMA's repetitions beside funBIalign, on the curves of Table 1."
        yield Item("figure_probkma", COMPARISONS, "probkma", caption, plan.tables["table_1"].inputs, {})
    tables = [plan.table_file(name) for name in ("table_2", "table_S1") if name in plan.tables]
    caption = "funBIalign and SCRIMP-MP at each of their settings: means over the motifs of Tables 2 and S1."
    yield Item("figure_scrimp", COMPARISONS, "scrimp", caption, {"tables": tables}, {})
    caption = (
        "Our extension, not part of the paper: top-k F1 of four rankings, as means with a dot per curve."
    )
    yield Item(
        "figure_shortlist", EXTENSION, "top_k", caption, {"table": plan.table_file("table_shortlist")}, {}
    )


def _case_figures(plan: "Plan") -> Iterator[Item | None]:
    def item(number: str, kind: str, caption: str, names: tuple[str, ...], **options: Any) -> Item | None:
        datasets = plan.settings["datasets"]
        if not set(names) <= set(datasets):
            return None
        inputs = {"forests": [plan.dataset_forests(name)[0] for name in names]}
        options["cuts"] = [
            (datasets[name]["min_occurrences"][0], datasets[name].get("representative", "lowest"))
            for name in names
        ]
        return Item(
            f"figure_{number}", CASE_STUDIES, kind, f"{caption} Data: FAOSTAT.", inputs, options, names
        )

    caption = (
        "Food price inflation in the world (A) and by region (B): the motifs that rank first by fMSR and by "
        "variance, where they occur (left) and overlaid (right). The highest values of B are cut."
    )
    yield item("5", "inflation", caption, ("world_inflation", "regional_inflation"))
    caption = (
        "Temperature change by region (A), and the motifs that rank first by variance, fMSR and rank "
        "sum (B to D)."
    )
    yield item("6", "temperature", caption, ("temperature",))
    for number, column, ranking in (("S23", "rank_fmsr", "fMSR"), ("S24", "rank_variance", "variance")):
        caption = (
            f"The eight best motifs of regional food price inflation by {ranking}; their means are dashed."
        )
        yield item(number, "best", caption, ("regional_inflation",), column=column)


def list_tables(plan: "Plan") -> Iterator[Item]:
    grid, folder = plan.grid, f"{plan.root}/comparisons"
    if plan.scenarios:
        caption = (
            f"funBIalign and probKMA (medians of {plan.settings['probkma']['repetitions']} "
            f"repetitions). {PAIRS}"
        )
        caption += (
            " The L = 500 curves are regenerated: the authors' were never archived." * plan.is_published
        )
        scores = [f"{folder}/probkma_{name}.csv" for name in plan.scenarios]
        yield Item("table_1", COMPARISONS, "probkma", caption, {"scores": scores}, {})
    inputs = {"grid": plan.table_file("simulation_grid"), "scrimp": f"{folder}/scrimp.csv"}
    mixed = f"σ = {', '.join(f'{sigma:g}' for sigma in grid.mixed_sigmas)} for the motifs in turn"
    for number, noise, scope in [("2", grid.shown_noise, "one σ for all motifs"), ("S1", [MIXED], mixed)]:
        if noise != [MIXED] or grid.mixed_sigmas:
            caption = (
                "funBIalign (by n_min) and SCRIMP-MP (by neighbours k and radius R) on motif set "
                f"{grid.shown_set}, "
                f"with {grid.occurrences[0]} occurrences and {scope}. {PAIRS}"
            )
            options = {"motif_set": grid.shown_set, "occurrences": grid.occurrences[0], "noise": noise}
            yield Item(f"table_{number}", COMPARISONS, "scrimp", caption, inputs, options)
    caption = (
        "Median run times on one thread, without compilation. Unlike the other tables, they vary "
        "between runs."
    )
    times = [*(f"{folder}/probkma_{name}_times.csv" for name in plan.scenarios), f"{folder}/scrimp_times.csv"]
    yield Item("table_run_times", COMPARISONS, "times", caption, {"times": times}, {})
    caption = (
        "Our extension, not part of the paper: mean top-k F1 on the grid, at n_min = "
        f"{grid.shown_min_occurrences}. "
        "It measures how well the first k motifs reported match the k embedded ones. SCRIMP-MP is "
        "told the true "
        "number of occurrences. Bold is best."
    )
    scores = [*plan.cell_files("top_k", ".csv"), f"{folder}/scrimp_top_k.csv"]
    yield Item("table_shortlist", EXTENSION, "top_k", caption, {"scores": scores}, {})
