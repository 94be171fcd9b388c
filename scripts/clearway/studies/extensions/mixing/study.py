"""The mixing law: at high density, a mixture clears as one species would.

See "Several species" in docs/extended-methods.md.
"""

import math
from itertools import product
from typing import Annotated

from pydantic import Field

from clearway.config.sections import Section, attribute_errors_to
from clearway.config.values import NUMBER, Occupancy, SetOf, Trials
from clearway.methods.method import RARE
from clearway.methods.point import Order, point_of
from clearway.model.geometry import DEFAULT_HALF_WIDTH, particles_for
from clearway.model.species import Species
from clearway.model.system import System
from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.job import Analysis
from clearway.pipeline.tables import Row
from clearway.studies.parts import NEW, Figure, Study

Ratio = Annotated[float, Field(ge=1e-4, lt=1), NUMBER]


class Mixing(Section):
    """The test of T ∝ 1/(Σ ρ_i √D_i)², on two species in equal numbers in 2D."""

    occupancies: SetOf[Occupancy] = [30.0, 300.0]
    """The values of N0, for both species together."""
    diffusivities: SetOf[Ratio] = [0.003, 0.01, 0.03, 0.1, 0.3]
    """Those of the second species, over the first's. 1 is added, as the reference."""
    trials: Trials = 25_000
    """Trials at each point."""


def mixtures(study: Mixing) -> dict[tuple[float, float], Order]:
    """Order each mixture's trials, by its occupancy and its second diffusivity."""
    orders = {}
    for occupancy, ratio in product(study.occupancies, sorted({1.0, *study.diffusivities})):
        with attribute_errors_to("mixing", "occupancies"):
            half = particles_for(2, occupancy / 2, DEFAULT_HALF_WIDTH, whole=True)
            system = System.from_species(2, [Species(half), Species(half, diffusivity=ratio)])
            point = point_of(system, RARE).for_count(study.trials)
        orders[occupancy, ratio] = Order(point, study.trials)
    return orders


def compare_mixtures(samples: StoredSamples, study: Mixing) -> list[Row]:
    """Return a row for each mixture, with its time over that of one species."""
    orders = mixtures(study)
    found = dict(zip(orders, samples.estimates(orders.values()), strict=True))
    rows: list[Row] = []
    for (occupancy, ratio), mixed in found.items():
        if (alike := found[occupancy, 1.0]) is not mixed:
            slower = math.exp(mixed.log_mfpt - alike.log_mfpt)
            rows.append({
                "occupancy": occupancy,
                "diffusivity": ratio,
                "time_ratio": slower,
                "stderr": slower * math.hypot(mixed.relative_error, alike.relative_error),
                "law": (alike.system.boundary_density / mixed.system.boundary_density) ** 2,
                "method": mixed.method,
                "warning": mixed.warning or alike.warning,
            })  # fmt: skip
    return rows


ANALYSIS = Analysis("compare_mixtures", {"mixing": "mixing.csv"}, "study:compare_mixtures")
STUDY = Study(
    sections={"mixing": Mixing},
    points=lambda study: mixtures(study).values(),
    analyses=[ANALYSIS],
    figures=[Figure("mixing_law", "The mixing law", NEW, ["mixing.csv"])],
    is_combined=False,
    optional=True,
)
