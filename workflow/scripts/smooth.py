"""Smooth a data set's curves, if its entry asks for it."""

from study.job import job

from funbialign import Curves
from funbialign.data import smooth

with job(globals()) as snakemake:
    curves, smoothing = Curves.load(snakemake.input[0]), snakemake.params.dataset.get("smoothing")
    (smooth(curves, **smoothing) if smoothing else curves).save(snakemake.output[0])
