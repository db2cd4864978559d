"""Read a data set's curves."""

import logging

from study.archive import with_months
from study.job import job

from funbialign.data import example_curves, read_curves
from funbialign.data.download import verify

with job(globals()) as snakemake:
    options = dict(snakemake.params.dataset)
    example, first_month = options.pop("example", None), options.pop("first_month", None)
    if example:
        curves = example_curves(example, **options)
        logging.getLogger("funbialign").info("%s: %s.", example, curves.describe())
    else:
        verify(snakemake.input[0], options.pop("sha256", None))
        curves = read_curves(snakemake.input[0], **options)
    (with_months(curves, first_month) if first_month else curves).save(snakemake.output[0])
