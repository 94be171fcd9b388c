"""The T cell's wait for the first of many receptors, and for a hole anywhere.

See "Many sites" in docs/extended-methods.md.
"""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Annotated

from pydantic import Field

from clearway.config.sections import Section, attribute_errors_to
from clearway.config.values import NUMBER, WHOLE, SetOf
from clearway.derived.sites.anywhere import equivalent_sites
from clearway.derived.steps import affordable_order, derived_answer
from clearway.methods.measurement import Measurement
from clearway.methods.method import RARE, TooFewError
from clearway.methods.point import Order, point_of
from clearway.model.limits import MAX_SITES
from clearway.model.system import System
from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.job import Analysis
from clearway.pipeline.tables import Row
from clearway.portable import whole_power
from clearway.questions.mean_time.site_wording import log_clear_time
from clearway.studies.extensions.sizes.study import Diameter, Sizes, of_size
from clearway.studies.paper.t_cell.study import DEADLINE, T_CELL, TIME_SCALE
from clearway.studies.parts import Figure, Study
from clearway.theory import published

SiteCount = Annotated[int, Field(ge=1, le=MAX_SITES), WHOLE]

PATCH_AREA = whole_power(published.T_CELL_RADIUS * 1e6, 2)  # L0² in µm²
_KEPT = (
    "sites", "method", "samples", "mfpt", "stderr", "log10_mfpt", "relative_error", "model_error",
    "clear_at_start", "warning",
)  # fmt: skip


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

    def at_any_receptor(self, system: System) -> System:
        """Return a system in the T cell's units, with a site for each receptor."""
        return replace(system, sites=self.receptors)

    def anywhere(self, system: System, widening: float = 1.0) -> System:
        """Let a system's hole open anywhere. `widening` is its L0 over the T cell's."""
        return replace(system, anywhere=self.area / (PATCH_AREA * widening * widening))


def one_site_orders(study: ManySites, sizes: Sizes) -> dict[float, Order]:
    """Order what is simulated for each diameter in nm. All numbers of sites share it.

    The studies t_cell and sizes order the same points, and all share the most samples.
    """
    orders = {0.0: Order(point_of(T_CELL, RARE).for_count(RARE.least_samples), RARE.least_samples)}
    if study.size:
        with attribute_errors_to("many_sites", "size"):
            orders[study.size] = affordable_order(of_size(T_CELL, study.size), sizes.precision)
    return orders


def _row(question: str, size: float, area: float | None, estimate: Measurement) -> Row:
    values = estimate.as_dict(TIME_SCALE) | estimate.site_columns()
    probability, probability_error = estimate.distribution.chance_within(DEADLINE)
    log_open = log_clear_time(estimate)
    return {
        "question": question,
        "size_nm": size,
        "area_um2": area,
        **{column: values[column] for column in _KEPT},
        "chance_by_deadline": probability,
        "chance_stderr": probability_error,
        "clear_time": None if log_open is None else TIME_SCALE * math.exp(log_open),
    }


def time_by_site_count(samples: StoredSamples, study: ManySites, sizes: Sizes) -> list[Row]:
    """Return a row for each diameter and number of sites, and one for a hole anywhere.

    `area_um2` is the area in which a hole anywhere amounts to that many sites, for points.
    """
    contact = study.anywhere(T_CELL)
    area_of_a_site = study.area / (equivalent_sites(contact) - 1)
    orders = one_site_orders(study, sizes)
    one_site = dict(zip(orders, samples.estimates(orders.values()), strict=True))
    rows = []
    for size, measured in one_site.items():
        for count in sorted({1, study.receptors, *study.counts}):
            system = replace(of_size(T_CELL, size), sites=count)
            area = None if size else count * area_of_a_site
            with suppress(TooFewError):  # a config with very few trials loses its last rows
                rows.append(_row("sites", size, area, derived_answer(system, measured)))
    rows.append(_row("anywhere", 0.0, study.area, derived_answer(contact, one_site[0.0])))
    return rows


_HEADING = "The first of many sites"
ANALYSIS = Analysis("weigh_sites", {"sites": "sites.csv"}, "study:time_by_site_count", revision=1)
STUDY = Study(
    sections={"many_sites": ManySites},
    borrows=["sizes"],
    points=lambda study, sizes: one_site_orders(study, sizes).values(),
    analyses=[ANALYSIS],
    figures=[Figure("new_sites", "The wait against the number of sites", _HEADING, ["sites.csv"])],
    chapter=_HEADING,
    is_combined=False,
    optional=True,
    extras="the wait for the first of many sites, and for a hole anywhere",
)
