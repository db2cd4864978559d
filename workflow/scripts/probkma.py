"""Run probKMA and funBIalign on one setting."""

from funbialign.core.files import write_csv
from study.experiments.cases import Case
from study.experiments.comparisons import beside_funbialign
from study.experiments.methods.probkma import ProbKma
from study.experiments.simulations import load_scenario
from study.jobs.frame import job
from study.settings.grid import scenario_title

with job(globals()) as snakemake:
    protocol = snakemake.params.protocol | snakemake.params.grid
    length, counts = protocol.pop("motif_length"), protocol.pop("min_occurrences")
    made, title = load_scenario(snakemake.input[0]), scenario_title(**snakemake.params.setting)
    case = Case(made.values, made.truth, length, min(counts), made.derivatives)
    scores, times = beside_funbialign(ProbKma, case, protocol, counts, title)
    write_csv(scores.assign(setting=title), snakemake.output.scores)
    write_csv(times, snakemake.output.times)
