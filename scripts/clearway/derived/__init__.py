"""Answers that are derived from the measurement of a simpler system.

Particles with a size, a region that must stay clear, the first of many sites and a hole anywhere
are never simulated. Each is one step above the methods, which know nothing of them: replace the
system, measure that, and transform the result. `steps` does those in the right order, with `size`,
`lasting` and `sites/`. docs/extended-methods.md has a section on each.
"""
