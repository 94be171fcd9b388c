"""The studies that go past the paper. They may use the paper's studies, which never use them.

The distribution of the wait               distribution/
A film of a clearing                       film/
Frames, and a time to stay clear           durations/
Densities up to the T cell's, and past it  high_density/
Molecules with a size                      sizes/
Many receptors, and a hole anywhere        many_sites/
What would let the T cell clear in time    mechanisms/
Its radius against its density             margins/
Two diffusivities                          mixing/
The config's own systems                   scenarios/, uncertainty/, conditions/
"""
