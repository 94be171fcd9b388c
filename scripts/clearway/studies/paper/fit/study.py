"""The supplement's likelihood fit of β and κ, and the prefactor of Eq. 5.

See "The fit" in docs/methods.md.
"""

from collections.abc import Iterator
from itertools import product
from typing import Annotated

from pydantic import Field

from clearway.config.sections import Section, attribute_errors_to
from clearway.config.values import (
    WHOLE,
    CubeDimension,
    Fraction,
    Occupancy,
    Samples,
    SetOf,
    at_least,
)
from clearway.methods.method import DIRECT
from clearway.methods.point import Order, point_of
from clearway.model.system import System
from clearway.pipeline.job import Analysis
from clearway.portable import power
from clearway.studies.paper.density.study import Density
from clearway.studies.parts import PAPER, Figure, Study
from clearway.theory import published


class Fit(Section):
    """The likelihood fit of β and κ, and the 2D prefactor."""

    particles: Annotated[SetOf[CubeDimension], at_least(2)] = list(published.FIT_PARTICLES)
    """The values of N."""
    empty_probabilities: SetOf[Fraction] = list(published.FIT_EMPTY_PROBABILITIES)
    """The values of ε^N, which set ε for each N."""
    samples: Samples = published.FIT_SAMPLES
    """First-passage times at each point."""
    grid: Annotated[int, Field(ge=10, le=2000), WHOLE] = 500
    """Nodes on each side of the likelihood grid."""
    prefactor_range: SetOf[Occupancy] = [10.0, 13.0]
    """The least and greatest N0 of Fig. 4's largest box to which Eq. 5's prefactor is fitted."""

    @property
    def point_count(self) -> int:
        return len(self.particles) * len(self.empty_probabilities)


def fit_points(study: Fit, _: Density) -> Iterator[Order]:
    """Order the samples of each point of the fit."""
    with attribute_errors_to("fit", "empty_probabilities"):
        for probability, n in product(study.empty_probabilities, study.particles):
            system = System.from_gap(n, power(probability, 1 / n))
            yield Order(point_of(system, DIRECT), study.samples)


_FITTED = ["points/fit.csv", "fit.json"]
ANALYSIS = Analysis(
    "fit",
    {"fit": "fit.json"},
    reads={"points": "points/fit.csv", "densities": "points/density.csv"},
    reads_shards=False,
)
STUDY = Study(
    sections={"fit": Fit},
    borrows=["density"],
    points=fit_points,
    analyses=[ANALYSIS],
    figures=[
        Figure("supp_fit", "The fit and the sample means", PAPER, _FITTED),
        Figure("supp_likelihood", "The likelihood", PAPER, _FITTED),
    ],
    claims=["fit.json"],
    has_summary=True,
)
