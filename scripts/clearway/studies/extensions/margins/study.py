"""How near the T cell is to clearing in 5 s, over a plane of its radius and its density."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import Annotated

from pydantic import Field

from clearway.config.sections import Section, attribute_errors_to
from clearway.config.values import NUMBER, AnySetOf, Fraction, Positive, at_least
from clearway.derived.steps import affordable_order, derived_answer, has_no_wait_to_speak_of
from clearway.errors import InputError
from clearway.methods.measurement import Measurement
from clearway.methods.point import Order
from clearway.model.system import System
from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.job import Analysis
from clearway.pipeline.listed import stored_answer
from clearway.pipeline.tables import Row
from clearway.studies.extensions.many_sites.study import ManySites
from clearway.studies.paper.t_cell.study import TIME_SCALE
from clearway.studies.parts import Figure, Study
from clearway.theory import published

Radii = AnySetOf[Annotated[float, Field(ge=10, le=1000), NUMBER]]
Densities = AnySetOf[Annotated[float, Field(ge=10, le=1e4), NUMBER]]
_DEFAULT_CELLS = 64
_FEWEST = 400  # samples, so that the first of many sites can be had from them too
_KEPT = ("method", "samples", "mfpt", "log10_mfpt", "relative_error", "model_error", "warning")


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


def _time(one_site: Measurement, asked: Callable[[System], System], time_scale: float) -> Row:
    """Return the columns of one question's answer. A wait that is almost surely 0 is given as 0."""
    try:
        system = asked(one_site.system)
        if has_no_wait_to_speak_of(system):
            return {"mfpt": 0.0}
        values = derived_answer(system, one_site).as_dict(time_scale)
    except InputError as error:  # as for too few samples, or too small an area
        return {"warning": str(error)}
    return {column: values[column] for column in _KEPT}


def map_margins(samples: StoredSamples, study: Margins, cell: ManySites) -> Iterator[Row]:
    """Yield a row for each radius, density and question. All three use one site's samples."""
    for radius, density, order in cells(study):
        one_site = stored_answer(samples, order)
        widening = radius / (1e9 * published.T_CELL_RADIUS)
        in_the_area = partial(cell.anywhere, widening=widening)
        questions: dict[str, tuple[str, Callable[[System], System]]] = {
            "patch": ("one patch", lambda system: system),
            "sites": (f"{cell.receptors:,} receptors", cell.at_any_receptor),
            "anywhere": (f"a hole anywhere in {cell.area:g} µm²", in_the_area),
        }
        for key, (question, asked) in questions.items():
            place = {"radius_nm": radius, "density_per_um2": density}
            time = _time(one_site, asked, TIME_SCALE * widening**2)
            yield {"key": key, "question": question, **place, **dict.fromkeys(_KEPT), **time}


_HEADING = "How wide is the margin?"
ANALYSIS = Analysis("map_margins", {"times": "map.csv"}, "study:map_margins")
STUDY = Study(
    sections={"margins": Margins},
    borrows=["many_sites"],
    points=_points,
    analyses=[ANALYSIS],
    text_columns=["question"],
    figures=[Figure("new_map", "The T cell's radius against its density", _HEADING, ["map.csv"])],
    chapter=_HEADING,
    is_combined=False,
    optional=True,
    extras="the map of the T cell's radius against its density",
)
