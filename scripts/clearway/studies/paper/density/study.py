"""Fig. 4: the mean time against the occupancy, in 1D and 2D.

See "`direct`" in docs/methods.md.
"""

from collections.abc import Iterator
from itertools import product
from typing import Literal

from clearway.config.sections import Section, attribute_errors_to
from clearway.config.values import Dim, HalfWidth, Occupancy, Samples, SetOf, Trials
from clearway.methods.choice import choose_point
from clearway.methods.method import CHOICES, DIRECT
from clearway.methods.point import Order
from clearway.model.geometry import DEFAULT_HALF_WIDTH
from clearway.model.system import System
from clearway.studies.parts import PAPER, Figure, Study
from clearway.theory import published

# Small boxes are rarer at the same N0. This -ln P(A) is that of N0 = 13 at L/L0 = 2.7 in 1D.
_RAREST_OF_THE_PAPER = 16.5


class Density(Section):
    """Fig. 4: the mean time against the occupancy N0."""

    occupancies: SetOf[Occupancy] = [float(n) for n in range(1, 14)]
    """The values of N0. Each is rounded to a whole number of particles."""
    dims: SetOf[Dim] = [1, 2]
    """The dimensions."""
    half_widths: SetOf[HalfWidth] = [3.0, 10.0, DEFAULT_HALF_WIDTH]
    """The boxes, as L/L0."""
    method: Literal[CHOICES] = "auto"  # type: ignore[valid-type]
    """`auto` is `direct` up to N0 = 13, unless a small box makes the probability of an empty
    region less than exp(-16.5). Elsewhere it is the cheaper of `direct` and `rare`."""
    samples: Samples = 1000
    """First-passage times at each point that is sampled directly."""
    trials: Trials = 10_000
    """Trials at each point of the `rare` method."""


def density_points(study: Density) -> Iterator[Order]:
    """Order the samples of each point of Fig. 4."""
    for dim, box, occupancy in product(study.dims, study.half_widths, study.occupancies):
        with attribute_errors_to("density", "half_widths"):
            System(dim, 1, box)
        with attribute_errors_to("density", "occupancies"):
            system = System.from_occupancy(dim, occupancy, box)
        is_too_rare = -system.log_empty_probability > _RAREST_OF_THE_PAPER
        in_the_paper = occupancy <= published.HIGHEST_OCCUPANCY and not is_too_rare
        method = DIRECT.name if study.method == "auto" and in_the_paper else study.method
        point = choose_point(system, method=method)
        count = study.samples if point.method.draws_passage_times else study.trials
        yield Order(point.for_count(count), count)


STUDY = Study(
    sections={"density": Density},
    points=density_points,
    figures=[Figure("fig4", "Fig. 4: density", PAPER, ["points/density.csv", "fit.json"])],
)
