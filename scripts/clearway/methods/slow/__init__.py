"""The two estimators for a system in which a few slow particles carry much of the mean.

`stratified` stands in for `direct`: it draws the starts that hold a slow particle more often, and
weights them back. `method` stands in for `rare`: it measures the fast species alone, and puts a
Poisson clock in their place. `clock` measures that clock and gives its error (Eq. M8), and `law`
gives the chance by a time.

tuning/slow/ finds the slow species. See "A slow species" in docs/methods.md.
"""
