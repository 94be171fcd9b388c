"""The paper's T cell: its mean time, and the density at which that is 5 s.

See "`rare`" in docs/methods.md, and "Thresholds" in docs/extended-methods.md.
"""

import math
from collections.abc import Iterator

from clearway.config.sections import Section, attribute_errors_to
from clearway.config.values import AnySetOf, Fraction, Occupancy, Samples, Trials
from clearway.methods import budget as cost
from clearway.methods.choice import choose_point
from clearway.methods.point import Order
from clearway.model.system import System
from clearway.portable import whole_power
from clearway.questions.threshold.families import bracketing
from clearway.studies.parts import Study
from clearway.theory import published

TIME_SCALE = whole_power(published.T_CELL_RADIUS, 2) / published.T_CELL_DIFFUSIVITY  # L0²/D, in s
DEADLINE = published.T_CELL_DEADLINE_SECONDS / TIME_SCALE
T_CELL = System.from_occupancy(2, published.T_CELL_OCCUPANCY, published.LARGE_BOX)


class TCell(Section):
    """The paper's T cell, for the claims table."""

    scan: AnySetOf[Occupancy] = []
    """The values of N0 among which the 5 s threshold is sought. If there are none, it takes those
    that a scenario would, so that the T cell's scenario has the same threshold."""
    precision: Fraction = 0.008
    """The relative error to aim for at each of those, if `scan` is empty."""
    samples: Samples = 1000
    """First-passage times at each value of `scan` that is sampled directly."""
    trials: Trials = 250_000
    """Trials at each of the others, and at N0 = 30."""


def _points(study: TCell) -> Iterator[Order]:
    with attribute_errors_to("t_cell", "scan"):
        systems = [System.from_occupancy(2, n0, published.LARGE_BOX) for n0 in study.scan]
    for system in [*systems, T_CELL]:
        point = choose_point(system)
        count = study.samples if point.method.draws_passage_times else study.trials
        yield Order(point.for_count(count), count)
    for system in [] if systems else bracketing(T_CELL, DEADLINE, (-1, 0, 1)):
        yield cost.affordable(system, study.precision, math.inf, choose_point(system).method.name)


STUDY = Study(
    sections={"t_cell": TCell},
    points=_points,
    claims=["points/t_cell.csv", "fit.json"],
    has_summary=True,
)
