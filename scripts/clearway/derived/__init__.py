"""Answers that are derived from the measurement of a simpler system.

Particles with a size, the first of many sites and a hole anywhere are never simulated. Each is one
step above the methods, which know nothing of them: replace the system, measure that, and transform
the result.

- `steps` does the replacing and the transforming, in the right order.
- `size` adds the model's error to the time of a twin system of points. theory/twin.py finds that
  twin, and model/hard.py has the physics. See "Particles with a size" in docs/methods.md.
- `first_of` integrates one site's law to the mean time of the first of many, and `site_effort`
  chooses how that law is to be measured. See "Many sites" there.
- `anywhere` turns an area into a number of sites. See "A hole anywhere" there.
"""
