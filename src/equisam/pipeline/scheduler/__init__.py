"""Which jobs a run holds, and running them under Snakemake."""
