"""The study many_sites: its config section, its points, and what is made from them."""

from dataclasses import replace
from typing import Annotated

from pydantic import Field

from clearway.config.sections import Section, attribute_errors_to
from clearway.config.values import NUMBER, WHOLE, SetOf
from clearway.derived.steps import affordable_order
from clearway.methods.method import RARE
from clearway.methods.order import Order
from clearway.methods.point import point_of
from clearway.model.limits import MAX_SITES
from clearway.model.system import System
from clearway.pipeline.analysis import Analysis
from clearway.portable import whole_power
from clearway.studies.extensions.sizes.study import Diameter, Sizes, of_size
from clearway.studies.paper.t_cell.study import T_CELL
from clearway.studies.parts import Figure, Study
from clearway.theory import published

SiteCount = Annotated[int, Field(ge=1, le=MAX_SITES), WHOLE]

PATCH_AREA = whole_power(published.T_CELL_RADIUS * 1e6, 2)  # L0² in µm²


class ManySites(Section):
    """The paper's T cell, where any one of many receptors will do, or a hole anywhere."""

    receptors: SiteCount = 10_000
    """The number of receptors in the contact, each with its own patch. It is illustrative."""
    area: Annotated[float, Field(ge=0.25, le=1e6), NUMBER] = 100.0
    """The area of the contact, in µm², in which a hole may open anywhere. It is illustrative."""
    counts: SetOf[SiteCount] = [10**power for power in range(13)]
    """The numbers of sites in the figure. 1 and `receptors` are added."""
    size: Diameter = 12.0
    """The figure also has molecules this many nm across, unless it is 0."""


def at_any_receptor(system: System, study: ManySites) -> System:
    """Return a system in the T cell's units, with a site for each receptor."""
    return replace(system, sites=study.receptors)


def anywhere_in_the_contact(system: System, study: ManySites, widening: float = 1.0) -> System:
    """Return a system in which a hole may open anywhere. `widening` is its L0 over the T cell's."""
    return replace(system, anywhere=study.area / (PATCH_AREA * widening * widening))


def one_site_orders(study: ManySites, sizes: Sizes) -> dict[float, Order]:
    """Order what is simulated for each diameter in nm. All numbers of sites share it.

    The studies t_cell and sizes order the same points, and all share the most samples.
    """
    orders = {0.0: Order(point_of(T_CELL, RARE).for_count(RARE.least_samples), RARE.least_samples)}
    if study.size:
        with attribute_errors_to("many_sites", "size"):
            orders[study.size] = affordable_order(of_size(T_CELL, study.size), sizes.precision)
    return orders


_HEADING = "The first of many sites"
ANALYSIS = Analysis("weigh_sites", {"sites": "sites.csv"}, "time_by_site_count", revision=1)
STUDY = Study(
    sections={"many_sites": ManySites},
    borrows=["sizes"],
    points=lambda study, sizes: one_site_orders(study, sizes).values(),
    analyses=[ANALYSIS],
    figures=[
        Figure(
            "new_sites",
            "The wait against the number of sites",
            _HEADING,
            ["sites.csv"],
            shows="The T cell's mean time until the first of M independent patches is empty. The "
            "upper axis has the area in which a hole anywhere amounts to so many.",
        )
    ],
    chapter=_HEADING,
    is_combined=False,
    optional=True,
    extras="the wait for the first of many sites, and for a hole anywhere",
)
