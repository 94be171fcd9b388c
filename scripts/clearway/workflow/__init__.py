"""What the rules in workflow/ and the scripts in scripts/ call.

`snakefile.Run` is the config and the plan as the rules see them, which `configuration` and
`arguments` read, and `outline` keeps. `freshness` tells from the records what is out of date.
`hooks` has a run's last lines, and `notices` what it moved aside or left out of date. `script`
gives a script its command line, `recording` puts its outputs in place, and `startup` sets up its
process. `adapter` holds the names that Snakemake does not document. See docs/architecture.md.
"""
