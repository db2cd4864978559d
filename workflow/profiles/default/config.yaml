# The options that ./run gives Snakemake, unless you name a profile of your own.
keep-going: true # one data set's failure is no reason to drop the others
rerun-incomplete: true
scheduler: greedy # finding the best order takes longer than it saves
max-jobs-per-timespan: 10/100ms # Snakemake's own rate, but it waits out the last timespan before it exits
