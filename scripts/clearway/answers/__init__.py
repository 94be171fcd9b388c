"""A result in words for people, and as a mapping for `--json`.

`mean_time` and `threshold` write the two kinds of answer. `system` adds the values that were used,
and `sites` the lines about many sites. `display` lays an answer out for a terminal or a notebook.
Nothing is measured here. docs/outputs.md lists the keys.
"""
