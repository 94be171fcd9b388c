# Snakemake applies this profile to every run of the workflow.
# A job that a crash cut short is run again, and keeps the shards it had finished.
rerun-incomplete: true
# All jobs take one core, so the integer-programming scheduler would only add delay.
scheduler: greedy
# Snakemake tells a file that was only touched by its checksum, but by default only up to 1 MB.
max-checksum-file-size: 50MB
