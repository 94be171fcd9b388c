"""Fig. 2: a few particles on a line, and a region that nearly fills the box.

See "`direct`" in docs/methods.md.
"""

from collections.abc import Iterator
from itertools import product

from clearway.config.sections import Section, attribute_errors_to
from clearway.config.values import Count, Fraction, Samples, SetOf
from clearway.methods.method import DIRECT
from clearway.methods.point import Order, point_of
from clearway.model.system import System
from clearway.studies.parts import PAPER, Figure, Study


class SmallGap(Section):
    """Fig. 2: the mean time in 1D against L0/L."""

    particles: SetOf[Count] = [3, 4, 5]
    """The values of N. Eq. 1 is drawn for those from 3 up."""
    fractions: SetOf[Fraction] = [0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98]
    """The values of L0/L."""
    samples: Samples = 10_000
    """First-passage times at each point."""


def _points(study: SmallGap) -> Iterator[Order]:
    with attribute_errors_to("small_gap", "fractions"):
        for n, fraction in product(study.particles, study.fractions):
            yield Order(point_of(System(1, n, 1 / fraction), DIRECT), study.samples)


STUDY = Study(
    sections={"small_gap": SmallGap},
    points=_points,
    figures=[
        Figure("fig2", "Fig. 2: a small gap", PAPER, ["points/small_gap.csv", "capacitance.csv"])
    ],
    optional=True,
)
