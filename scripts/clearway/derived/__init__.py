"""Answers that are derived from the measurement of a simpler system.

Particles with a size, the first of many sites and a hole anywhere are never simulated. Each is one
step above the methods, which know nothing of them: replace the system, measure that, and transform
the result. `steps` does those in the right order, with `size/` and `sites/`. See "Particles with a
size" and "Many sites" in docs/methods.md.
"""
