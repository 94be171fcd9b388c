"""The T cell's wait when its molecules have a size, and cannot overlap.

See "Particles with a size" in docs/extended-methods.md.
"""

import math
from dataclasses import replace
from typing import Annotated

from pydantic import Field

from clearway.config.sections import Section, attribute_errors_to
from clearway.config.values import NUMBER, Fraction, SetOf
from clearway.derived.steps import affordable_order
from clearway.methods.point import Order
from clearway.model.system import System
from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.job import Analysis
from clearway.pipeline.listed import stored_answer
from clearway.pipeline.tables import Row
from clearway.studies.paper.t_cell.study import T_CELL, TIME_SCALE
from clearway.studies.parts import NEW, Figure, Study
from clearway.theory import published

# In nm. At 20 the T cell's molecules reach the highest coverage that is supported.
Diameter = Annotated[float, Field(ge=0, le=20), NUMBER]
_KEPT = (
    "coverage", "method", "samples", "mfpt", "stderr", "log10_mfpt", "relative_error",
    "model_error", "warning",
)  # fmt: skip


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


def time_by_diameter(samples: StoredSamples, study: Sizes) -> list[Row]:
    """Return a row for each diameter. The first is for points."""
    rows: list[Row] = []
    found = {size: stored_answer(samples, order) for size, order in orders(study).items()}
    for size, estimate in found.items():
        values = estimate.as_dict(TIME_SCALE)
        row = {"size_nm": size} | {column: values[column] for column in _KEPT}
        row["sampling_error"] = estimate.sampling_error
        row["factor_over_points"] = math.exp(estimate.log_mfpt - found[0].log_mfpt)
        rows.append(row | {"log_empty_probability": estimate.system.log_empty_probability})
    return rows


ANALYSIS = Analysis("weigh_sizes", {"sizes": "sizes.csv"}, "study:time_by_diameter")
STUDY = Study(
    sections={"sizes": Sizes},
    points=lambda study: orders(study).values(),
    analyses=[ANALYSIS],
    figures=[Figure("new_size", "Molecules with a size", NEW, ["sizes.csv"])],
    has_summary=True,
    is_combined=False,
    optional=True,
    extras="the wait for molecules with a size",
)
