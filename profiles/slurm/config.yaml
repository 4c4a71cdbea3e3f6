# snakemake all --workflow-profile profiles/slurm
# Add your site's `slurm_account` and `slurm_partition` under default-resources (docs/cluster.md).
executor: slurm
jobs: 100
# The most that one group of small jobs asks for.
cores: 2
# A shared file system may be slow to show a node's files to the others.
latency-wait: 60

# For each job: megabytes, and minutes. A group asks for the sum over its jobs.
default-resources:
  mem_mb: 1000
  runtime: 5
set-resources:
  ingest_table: {mem_mb: 1000, runtime: 2}
  ingest_survey: {mem_mb: 4000, runtime: 10}
  assemble_sam: {mem_mb: 1000, runtime: 5}
  balance_sam: {mem_mb: 2000, runtime: 10}
  estimate_demand: {mem_mb: 4000, runtime: 20}
  fit_inputs: {mem_mb: 4000, runtime: 60}
  score_fit: {mem_mb: 2000, runtime: 10}
  calibrate_model: {mem_mb: 4000, runtime: 15}
  solve_scenario: {mem_mb: 4000, runtime: 15}
  sweep_scenario: {mem_mb: 4000, runtime: 60}
  collect_indicators: {mem_mb: 2000, runtime: 10}
  explain_shocks: {mem_mb: 4000, runtime: 30}
  explain_data: {mem_mb: 4000, runtime: 30}
  solve_draws: {mem_mb: 2000, runtime: 60}
  summarise_draws: {mem_mb: 2000, runtime: 30}
  write_tables: {mem_mb: 1000, runtime: 5}
  draw_figures: {mem_mb: 1000, runtime: 10}
  write_report: {mem_mb: 2000, runtime: 10}

# Most jobs take seconds, so those of one study share a place in the queue. Each chunk of draws
# has a place of its own.
groups:
  ingest_table: prepare
  ingest_survey: prepare
  assemble_sam: prepare
  balance_sam: prepare
  estimate_demand: prepare
  calibrate_model: prepare
  solve_scenario: solve
  sweep_scenario: solve
  collect_indicators: solve
  score_fit: solve
  explain_shocks: solve
  explain_data: solve
  summarise_draws: report
  write_equations: report
  write_tables: report
  draw_figures: report
  write_report: report

# The rest is as in profiles/default, which this profile replaces.
keep-going: true
force-use-threads: true
scheduler: greedy
rerun-incomplete: true
nolock: true
quiet: [reason, host]
