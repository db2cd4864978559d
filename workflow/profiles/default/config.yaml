# The options that ./run gives Snakemake, unless you name a profile of your own.
keep-going: true # one data set's failure is no reason to drop the others
rerun-incomplete: true
scheduler: greedy # finding the best order takes longer than it saves
