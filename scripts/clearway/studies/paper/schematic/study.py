"""Fig. 1: a picture of the region, occupied and cleared.

See "The model" in docs/methods.md.
"""

from clearway.studies.parts import PAPER, Figure, Study

STUDY = Study(figures=[Figure("fig1", "Fig. 1: the region, occupied and cleared", PAPER)])
