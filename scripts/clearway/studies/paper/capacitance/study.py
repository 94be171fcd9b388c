"""The capacitance of a cube, which tests Eq. 3, and the limit of κ as N → ∞.

See "Capacitance" in docs/methods.md.
"""

from collections.abc import Iterator

from clearway.config.sections import Section, attribute_errors_to
from clearway.config.values import CubeDimension, SetOf, Trials
from clearway.methods.method import MAX_SAMPLES, RARE
from clearway.methods.point import Order, point_of
from clearway.model.system import capacitance_system
from clearway.pipeline.job import Analysis
from clearway.studies.paper.small_gap.study import SmallGap
from clearway.studies.parts import NEW, PAPER, Figure, Study


class CapacitanceSection(Section):
    """The capacitance C_N, and κ as N → ∞."""

    dimensions: SetOf[CubeDimension] = [
        3, 4, 5, 6, 8, 10, 15, 20, 30, 50, 70, 100, 200, 500, 10_000,
    ]  # fmt: skip
    """The values of N. Those of Fig. 2 are added."""
    trials: Trials = 500_000
    """Trials for each N. N = 3, whose C_N is the least sensitive, gets twice as many. Those
    from 6 to below `limit_from` are only drawn, and get a fifth."""
    limit_from: CubeDimension = 50
    """κ + c/N is fitted to the values of N from this one up."""


def _points(study: CapacitanceSection, small_gap: SmallGap) -> Iterator[Order]:
    with attribute_errors_to("small_gap", "particles"):
        for n in {*study.dimensions, *(n for n in small_gap.particles if n >= 3)}:
            count = min(max(study.trials, 2 * study.trials // (n - 2)), MAX_SAMPLES)
            if 5 < n < study.limit_from:
                count = max(count // 5, RARE.least_samples)
            yield Order(point_of(capacitance_system(n), RARE).for_count(count), count)


_FITTED = ["points/fit.csv", "fit.json"]
ANALYSIS = Analysis(
    "limit",
    {"capacitances": "capacitance.csv", "limit": "limit.json"},
    reads={"points": "points/capacitance.csv"},
    reads_shards=False,
)
STUDY = Study(
    sections={"capacitance": CapacitanceSection},
    borrows=["small_gap"],
    points=_points,
    analyses=[ANALYSIS],
    figures=[
        Figure("supp_capacitance", "The capacitance of a cube", PAPER, ANALYSIS.tables + _FITTED),
        Figure("new_limit", "κ as N → ∞", NEW, ANALYSIS.tables + _FITTED),
    ],
    claims=ANALYSIS.tables + _FITTED,
)
