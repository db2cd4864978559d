"""Remove what is left over from earlier settings."""

import logging

from study.jobs.frame import job
from study.leftovers import find_leftovers, leftover_names, remove_leftovers

with job(globals()) as snakemake:
    leftovers = find_leftovers(snakemake.params.wanted)
    remove_leftovers(leftovers)
    names = leftover_names(leftovers, snakemake.params.wanted)
    message = f"Removed what was left over: {', '.join(names)}." if names else "Nothing is left over."
    logging.getLogger("funbialign").info(message)
