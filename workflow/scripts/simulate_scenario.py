"""Simulate the curves of one setting of the comparison with probKMA."""

from study.experiments.simulations import save_scenario, scenario_curves, scenario_design
from study.jobs.frame import job

with job(globals()) as snakemake:
    params = snakemake.params
    base = scenario_design(params.shortest, **params.grid, **params.scenario)
    save_scenario(scenario_curves(base, params.grid["seed"], **params.setting), snakemake.output[0])
