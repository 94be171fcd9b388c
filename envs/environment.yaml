# The environment that the rules name, for `snakemake --sdm conda`. Snakemake copies this file
# elsewhere before it builds it, so the pins of requirements.txt are repeated here.
