"""Tables 2 and S1: funBIalign beside SCRIMP-MP."""

from collections.abc import Iterator

import pandas as pd

from study.experiments.scores import COUNTS, read_scores
from study.items import Item, Section
from study.paths import Study
from study.settings.grid import MIXED
from study.tables.typesetting import PAIRS_EXPLAINED, Display, Text, pair

CAPTION = """funBIalign (by n_min) and SCRIMP-MP (by neighbours k and radius R) on motif set {motif_set},
with {occurrences} occurrences and {noise}. {pairs}"""


def items(study: Study) -> Iterator[Item]:
    if not study.switched_on(["scrimp"]):
        return
    grid = study.grid
    yield _item(study, "table_2", grid.shown_noise, "one σ for all motifs")
    if grid.mixed_sigmas:
        sigmas = ", ".join(f"{sigma:g}" for sigma in grid.mixed_sigmas)
        yield _item(study, "table_S1", [MIXED], f"σ = {sigmas} for the motifs in turn")


def _item(study: Study, name: str, noise: list[str], noise_in_words: str) -> Item:
    shown = {"motif_set": study.grid.shown_set, "occurrences": study.grid.occurrences[0]}
    caption = CAPTION.format(**shown, noise=noise_in_words, pairs=PAIRS_EXPLAINED)
    inputs = {"grid": study.table_file("simulation_grid"), "scrimp": study.comparison_file("scrimp.csv")}
    return Item(name, Section.COMPARISONS, tidy, caption, inputs, shown | {"noise": noise})


def tidy(grid: str, scrimp: str, motif_set: int, occurrences: int, noise: list[str]) -> pd.DataFrame:
    ours = read_scores(grid)
    ours = ours[(ours.motif_set == motif_set) & (ours.occurrences == occurrences)].assign(method="funBIalign")
    both = pd.concat([ours, read_scores(scrimp)])
    keys = ["noise", "motif", "method", "min_occurrences", "neighbours", "radius"]
    return both[both.noise.isin(noise)][keys + COUNTS].convert_dtypes()


def display(table: pd.DataFrame) -> Display:
    rows = []
    for (noise, motif), group in table.groupby(["noise", "motif"], sort=False):
        lead = [Text(noise), Text(str(motif)), *map(pair, group[group.method == "funBIalign"].itertuples())]
        for k, theirs in group.groupby("neighbours"):
            rows.append([*lead, Text(str(k)), *map(pair, theirs.itertuples())])
            lead = [Text("")] * len(lead)
    ours = [f"n_min = {count}" for count in table.min_occurrences.dropna().unique()]
    radii = [f"R = {radius:g}" for radius in table.radius.dropna().unique()]
    return Display(
        ["σ", "Motif", *ours, "k", *radii],
        rows,
        (("", 2), ("funBIalign", len(ours)), ("SCRIMP-MP", 1 + len(radii))),
    )
