"""The scenarios that have uncertain values: how far their waits may lie from the middle ones.

`study` makes each draw a point, `analysis` summarises them, and `uncertainty` is the figure. See
"Uncertain inputs" in docs/extended-methods.md.
"""
