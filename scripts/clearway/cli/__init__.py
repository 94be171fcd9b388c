"""The `clearway` command.

`main` is its entry point. `ask` has mfpt, threshold and capacitance, `project` has init, plan and
run, and `sweep` and `verify` have their own files. `options` has the flags that several share.
docs/architecture.md follows a flag to its answer.
"""
