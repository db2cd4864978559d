"""Build one forest for each curve of a cell."""

from funbialign import Curves
from funbialign.api.forest import USUAL_MIN_OCCURRENCES, grow_forest
from study.experiments.cases import forest_file
from study.experiments.simulations import simulated_curves
from study.jobs.frame import job

with job(globals()) as snakemake:
    curves, length = Curves.load(snakemake.input[0]), snakemake.params.grid["motif_length"]
    for motif_set, values in zip(curves.names, curves.values, strict=True):
        curve = simulated_curves({0: values[:, 0]})
        forest = grow_forest(curve, length, USUAL_MIN_OCCURRENCES, threads=snakemake.threads)
        forest.save(forest_file(snakemake.output[0], motif_set))
