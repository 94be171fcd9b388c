"""How much of each mechanism would let the paper's T cell clear in 5 s.

`study` has a curve of systems for each mechanism, `analysis` finds where each meets the deadline,
and `what_it_takes` is the figure. See "The general model" and "Thresholds" in
docs/extended-methods.md.
"""
