"""What the rules in workflow/ and the scripts in scripts/ call.

`snakefile.Run` is the config and the plan, as the rules see them. `freshness` works out the
settings files, by which results follow the config and the code. `hooks` has a run's first and last
lines, and `progress` the short log. `script` gives a script its command line. `adapter` holds the
names that Snakemake does not document. docs/architecture.md explains how these fit together.
"""
