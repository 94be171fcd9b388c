"""The T cell's wait when its molecules have a size, and cannot overlap.

`study` has an equivalent system of points for each diameter, `analysis` writes their times, and
`new_size` is the figure. See "Particles with a size" in docs/extended-methods.md.
"""
