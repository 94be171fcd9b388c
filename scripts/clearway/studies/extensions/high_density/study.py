"""Fig. 4 at any occupancy, and one prefactor for every dimension.

See "The prefactor in d dimensions" in docs/methods.md, and "The report's calculator" in
docs/extended-methods.md.
"""

from collections.abc import Iterator
from itertools import product

from clearway.config.sections import Section, attribute_errors_to
from clearway.config.values import (
    AnySetOf,
    Dim,
    HalfWidth,
    Occupancy,
    Positive,
    Samples,
    SetOf,
    Trials,
)
from clearway.methods import budget as cost
from clearway.methods.method import DIRECT, RARE
from clearway.methods.point import Order, point_of
from clearway.model.geometry import DEFAULT_HALF_WIDTH
from clearway.model.system import System
from clearway.pipeline.job import Analysis
from clearway.studies.parts import NEW, Figure, Study

_USUAL_VARIANCE = 6.0  # of a trial, at most, except where clearing is hardly rare


class HighDensity(Section):
    """Fig. 4 carried past the paper, and the collapse."""

    dims: SetOf[Dim] = [1, 2, 3]
    """The dimensions."""
    half_width: HalfWidth = DEFAULT_HALF_WIDTH
    """The box, as L/L0."""
    direct_occupancies: AnySetOf[Occupancy] = [1.5, 2.5, 3.5, 5.5, 6.5, 7.5]
    """The values of N0 that are sampled directly. These avoid Fig. 4's, whose sample counts they
    would raise."""
    rare_occupancies: SetOf[Occupancy] = [6.5, 7.5, 8.5, 10, 12, 15, 18, 22, 30, 40, 60]
    """The values of N0 for the `rare` method."""
    limit_occupancies: AnySetOf[Occupancy] = [200.0, 400.0, 800.0]
    """More of them, for the collapse alone. They pin its limit, and get 5 times the trials."""
    samples: Samples = 9000
    """First-passage times at each direct point."""
    trials: Trials = 30_000
    """Trials at each `rare` point, or more at a low N0, where they are noisier."""
    seconds_per_point: Positive = 5.0
    """A point gets fewer samples if they would take more CPU time, but enough for a 10% error."""
    limit_from: Occupancy = 20.0
    """κ + c/N0 is fitted to the collapse from this N0 up."""

    @property
    def point_count(self) -> int:
        lists = self.direct_occupancies, self.rare_occupancies, self.limit_occupancies
        return len(self.dims) * sum(map(len, lists))


def _points(study: HighDensity) -> Iterator[Order]:
    for key, method, wanted in (
        ("direct_occupancies", DIRECT, study.samples),
        ("rare_occupancies", RARE, study.trials),
        ("limit_occupancies", RARE, 5 * study.trials),
    ):
        with attribute_errors_to("high_density", key):
            for dim, occupancy in product(study.dims, getattr(study, key)):
                system = System.from_occupancy(dim, occupancy, study.half_width)
                point = point_of(system, method).for_count(wanted)
                noisy = point.relative_variance / _USUAL_VARIANCE
                count = wanted * max(noisy, 1) if method is RARE else wanted
                yield Order(point, cost.affordable_samples(point, count, study.seconds_per_point))


_READS = ["points/high_density.csv", "limit.json", "collapse.json"]
COLLAPSE = Analysis(
    "collapse",
    {"collapse": "collapse.json"},
    "analysis:collapse",
    reads={"points": "points/high_density.csv"},
    reads_shards=False,
)
TABULATION = Analysis("tabulate", {"calculator": "calculator.json"}, "analysis:calculator_table")
STUDY = Study(
    sections={"high_density": HighDensity},
    points=_points,
    analyses=[COLLAPSE, TABULATION],
    figures=[
        Figure("new_density", "High density", NEW, _READS),
        Figure("new_collapse", "One prefactor for every dimension", NEW, _READS),
    ],
    claims=["collapse.json"],
    optional=True,
    extras="the calculator, and the test of the 2D prefactor at high density",
)
