"""Particles that have a size and cannot overlap, measured as an equivalent system of points.

`equivalent` finds the points that are clear as seldom, and wait about as long (Eq. M10). `error`
adds the error of that approximation to their measured time. The probability that hard particles
leave the region clear (Eq. M9) is in model/hard.py, since a System needs it to check itself. See
"Particles with a size" in docs/extended-methods.md.
"""
