"""Fig. 4 at any occupancy, and one prefactor for every dimension.

`study` has the points, `analysis` extrapolates them and makes the calculator's table, and `claims`
holds the 2D limit against the paper. The figures are `new_density` and `new_collapse`. See "The
prefactor in d dimensions" in docs/methods.md, and "The report's calculator" in
docs/extended-methods.md.
"""
