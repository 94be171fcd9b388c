"""Predictions by formula, which decide how to sample and never bias an estimate.

`guess` predicts the mean time, and `costs` the CPU time of each kernel. `slow/` does the same for a
system with a slow species. `constants` has every fitted number. See "What is exact, controlled and
heuristic" in docs/methods.md.
"""
