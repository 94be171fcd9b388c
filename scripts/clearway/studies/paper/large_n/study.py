"""Fig. 3: the mean time of many particles on a line, at a fixed gap.

See "`direct`" in docs/methods.md.
"""

from collections.abc import Iterator
from itertools import product

from clearway.config.sections import Section, attribute_errors_to
from clearway.config.values import Count, Fraction, Samples, SetOf
from clearway.errors import InputError
from clearway.methods.method import DIRECT
from clearway.methods.point import Order, point_of
from clearway.model.system import System
from clearway.portable import power
from clearway.studies.parts import PAPER, Figure, Study


class LargeN(Section):
    """Fig. 3: the mean time in 1D against N."""

    gaps: SetOf[Fraction] = [0.5, 0.7, 0.8, 0.9]
    """The values of ε = 1 - L0/L."""
    particles: SetOf[Count] = [5, 10, 15, 20, 25, 30, 35, 40, 50, 60, 80, 100, 120]
    """The values of N."""
    rarest: Fraction = 5e-7
    """Points with ε^N below this are left out, because the cost goes as its inverse."""
    samples: Samples = 1000
    """First-passage times at each point."""


def _points(study: LargeN) -> Iterator[Order]:
    with attribute_errors_to("large_n", "gaps"):
        if power(max(study.gaps), min(study.particles)) < study.rarest:
            raise InputError("every point has ε^N below large_n.rarest: lower that, or N")
        for gap, n in product(study.gaps, study.particles):
            if power(gap, n) >= study.rarest:
                yield Order(point_of(System.from_gap(n, gap), DIRECT), study.samples)


STUDY = Study(
    sections={"large_n": LargeN},
    points=_points,
    figures=[Figure("fig3", "Fig. 3: many particles", PAPER, ["points/large_n.csv", "fit.json"])],
    optional=True,
)
