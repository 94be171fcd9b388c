"""The paper's T cell: its mean time, and the density at which that is 5 s.

`study` has the system and its points, and `claims` holds them against the paper. See "`rare`" in
docs/methods.md, and "Thresholds" in docs/extended-methods.md.
"""
