# snakemake --profile workflow/profiles/slurm \
#     --default-resources slurm_partition=PARTITION slurm_account=ACCOUNT
executor: slurm
jobs: 100
local-cores: 2
# Memory and run time double with each attempt, and finished shards are kept.
retries: 2
keep-going: true
latency-wait: 60
# sacct, the default, hangs on a cluster that keeps no accounts.
slurm-status-command: squeue
# The jobs take seconds, and the default would wait 40 s before it first looked.
slurm-init-seconds-before-status-checks: 5
