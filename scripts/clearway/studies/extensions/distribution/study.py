"""The study distribution. Its points are other studies', so it simulates nothing new."""

from collections.abc import Iterator
from itertools import groupby

from clearway.methods.order import Order
from clearway.pipeline.analysis import Analysis
from clearway.studies.paper.density.study import Density, density_points
from clearway.studies.paper.fit.study import Fit, fit_points
from clearway.studies.parts import NEW, Figure, Study


def chosen_densities(density: Density) -> list[Order]:
    """Return the lowest, the middle and the highest direct point of Fig. 4's largest box."""
    orders = dict.fromkeys(
        order
        for order in density_points(density)
        if order.point.method.draws_passage_times
        and order.point.system.half_width == max(density.half_widths)
    )
    chosen = []
    for _, group in groupby(orders, lambda order: order.point.system.dim):
        own = sorted(group, key=lambda order: order.point.system.occupancy)
        chosen += [own[0], own[len(own) // 2], own[-1]]
    return list(dict.fromkeys(chosen))


def _points(fit: Fit, density: Density) -> Iterator[Order]:
    yield from fit_points(fit, density)
    yield from chosen_densities(density)


ANALYSIS = Analysis("tabulate_survival", {"survival": "survival.csv"}, "survival_functions")
STUDY = Study(
    borrows=["fit", "density"],
    points=_points,
    analyses=[ANALYSIS],
    text_columns=["study"],
    figures=[
        Figure(
            "new_distribution",
            "The distribution of the times",
            NEW,
            ANALYSIS.tables,
            shows="The survival function of the first-passage time over its mean, for the fit and "
            "for three of Fig. 4's densities, beside the exponential.",
        )
    ],
    is_combined=False,
    optional=True,
)
