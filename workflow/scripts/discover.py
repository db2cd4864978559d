"""Build one forest for each curve of a cell."""

from pathlib import Path

from study.job import job

from funbialign import Curves, build_forest

with job(globals()) as snakemake:
    curves, length = Curves.load(snakemake.input[0]), snakemake.params.grid["motif_length"]
    for motif_set, values in zip(curves.names, curves.values, strict=True):
        forest = build_forest({motif_set: values[:, 0]}, length, threads=snakemake.threads)
        forest.save(Path(snakemake.output[0]) / f"set{motif_set}.npz")
