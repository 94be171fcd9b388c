"""The study margins: its config section, its points, and what is made from them."""

import math
from collections.abc import Iterator
from itertools import product
from typing import Annotated

from pydantic import Field

from clearway.config.sections import Fraction, Positive, Section, attribute_errors_to
from clearway.config.values import NUMBER, AnySetOf, at_least
from clearway.derived.steps import affordable_order
from clearway.methods.order import Order
from clearway.model.system import System
from clearway.pipeline.analysis import Analysis
from clearway.studies.extensions.many_sites.study import ManySites
from clearway.studies.parts import Figure, Study
from clearway.theory import published

Radii = AnySetOf[Annotated[float, Field(ge=10, le=1000), NUMBER]]
Densities = AnySetOf[Annotated[float, Field(ge=10, le=1e4), NUMBER]]
_DEFAULT_CELLS = 64
_FEWEST = 400  # samples, so that the first of many sites can be had from them too


class Margins(Section):
    """The paper's T cell, with other radii and densities."""

    radii: Annotated[Radii, at_least(2)] = [50, 60, 70, 80, 90, 100, 110, 120]
    """In nm."""
    densities: Annotated[Densities, at_least(2)] = [300, 450, 600, 750, 900, 1050, 1200, 1350]
    """Per µm²."""
    precision: Fraction = 0.05
    """The relative error to aim for at each point."""
    seconds_per_point: Positive = 0.5
    """A point gets fewer samples if they would take more CPU time, but enough for a 10% error."""

    @property
    def point_count(self) -> int:
        """The points past the default map's, so that a config without this section still fits."""
        return max(len(self.radii) * len(self.densities) - _DEFAULT_CELLS, 0)


def cells(study: Margins) -> Iterator[tuple[float, float, Order]]:
    """Yield each radius and density, with what is simulated there."""
    for radius, density in product(study.radii, study.densities):
        occupancy = math.pi * radius * radius * density / 1e6
        system = System.from_occupancy(2, occupancy, published.LARGE_BOX)
        order = affordable_order(system, study.precision, study.seconds_per_point)
        yield radius, density, order._replace(samples=max(order.samples, _FEWEST), is_exact=True)


def _points(study: Margins, _: ManySites) -> Iterator[Order]:
    with attribute_errors_to("margins"):
        yield from (order for _radius, _density, order in cells(study))


_HEADING = "How wide is the margin?"
ANALYSIS = Analysis("map_margins", {"times": "map.csv"}, "map_margins")
STUDY = Study(
    sections={"margins": Margins},
    borrows=["many_sites"],
    points=_points,
    analyses=[ANALYSIS],
    text_columns=["question"],
    figures=[
        Figure(
            "new_map",
            "The T cell's radius against its density",
            _HEADING,
            ["map.csv"],
            shows="One patch's mean time in colour, with the paper's T cell. The wait is 5 s on "
            "the lines: for one patch, for the first of many receptors, and for a hole anywhere.",
        )
    ],
    chapter=_HEADING,
    is_combined=False,
    optional=True,
    extras="the map of the T cell's radius against its density",
)
