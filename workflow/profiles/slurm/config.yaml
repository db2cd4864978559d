# Runs the workflow's jobs on SLURM; see docs/cluster.md.
executor: slurm
jobs: 100
# The most cores that one job, or one group of small jobs, asks for.
cores: 8
local-cores: 1
latency-wait: 60
keep-going: true
rerun-incomplete: true
# Each further attempt asks for twice the memory and four times the run time.
retries: 3
# Unconnected small jobs of these groups share one submission.
group-components:
  present: 50
  prepare: 5
  experiment: 8
