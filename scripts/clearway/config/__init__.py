"""Reads and merges config files, and names the file and line of a mistake.

`yaml_file` reads one file, and `origins` says which files and flags make up a config. `layers`
merges them and words the errors. `sections` and `values` have the types that the studies build
their own sections from, and `folder` checks the results folder. config/README.md lists the keys.
"""
