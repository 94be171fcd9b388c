"""The study sizes: its config section, its points, and what is made from them."""

from dataclasses import replace
from typing import Annotated

from pydantic import Field

from clearway.config.sections import Fraction, Section, attribute_errors_to
from clearway.config.values import NUMBER, SetOf
from clearway.derived.steps import affordable_order
from clearway.methods.order import Order
from clearway.model.system import System
from clearway.pipeline.analysis import Analysis
from clearway.studies.paper.t_cell.study import T_CELL
from clearway.studies.parts import NEW, Figure, Study
from clearway.theory import published

# In nm. At 20 the T cell's molecules reach the highest coverage that is supported.
Diameter = Annotated[float, Field(ge=0, le=20), NUMBER]


class Sizes(Section):
    """The paper's T cell, with molecules that cannot overlap."""

    diameters: SetOf[Diameter] = [2, 4, 6, 8, 10, 12, 14, 16]
    """In nm. 0 is added, for points."""
    precision: Fraction = 0.02
    """The relative error of sampling to aim for at each."""


def of_size(system: System, nanometres: float) -> System:
    """Give the particles of a system in the T cell's units a diameter."""
    return replace(system, size=nanometres * 1e-9 / published.T_CELL_RADIUS)


def orders(study: Sizes) -> dict[float, Order]:
    """Order the T cell with molecules of each diameter, in nm."""
    with attribute_errors_to("sizes", "diameters"):
        sizes = sorted({0.0, *study.diameters})
        return {size: affordable_order(of_size(T_CELL, size), study.precision) for size in sizes}


ANALYSIS = Analysis("weigh_sizes", {"sizes": "sizes.csv"}, "time_by_diameter")
STUDY = Study(
    sections={"sizes": Sizes},
    points=lambda study: orders(study).values(),
    analyses=[ANALYSIS],
    figures=[
        Figure(
            "new_size",
            "Molecules with a size",
            NEW,
            ["sizes.csv"],
            shows="The T cell's mean time against the diameter of molecules that cannot overlap. "
            "It is an approximation, and the errors include the model's.",
        )
    ],
    has_summary=True,
    is_combined=False,
    optional=True,
    extras="the wait for molecules with a size",
)
