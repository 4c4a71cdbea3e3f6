# Snakemake reads this profile by itself, so that a bare `snakemake all` works.
cores: all
# A failed scenario or study does not hold up the others.
keep-going: true
# Jobs run in Pythons of their own, so Snakemake need not start a second copy of itself for each.
force-use-threads: true
scheduler: greedy
# After a kill, your own rules' unfinished files are made again.
rerun-incomplete: true
# equisam takes a lock of its own, which a killed run cannot leave behind.
nolock: true
# Each job's first line says why it runs.
quiet: [reason, host]
