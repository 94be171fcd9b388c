"""The `clearway` command.

`main` is its entry point. `ask` has mfpt, threshold and capacitance, `tables` has sweep,
conditions and uncertainty, and `project` has init and plan. `options` has the flags that several
share, and `output` writes the files that they ask for.
"""
