"""Simulate the curves of one setting of the comparison with probKMA."""

from study.job import job
from study.simulations import save_scenario, scenario_curves, scenario_design

with job(globals()) as snakemake:
    params = snakemake.params
    plan = scenario_design(params.shortest, **params.grid, **params.scenario)
    save_scenario(scenario_curves(plan, params.grid["seed"], **params.setting), snakemake.output[0])
