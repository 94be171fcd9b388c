"""The study distribution. Its points are other studies', so it simulates nothing new."""

from itertools import groupby

from clearway.methods.point import Point
from clearway.pipeline.analysis import Analysis
from clearway.pipeline.plan import Requests
from clearway.studies.paper.density.study import Density, density_points
from clearway.studies.paper.fit.study import Fit, fit_points
from clearway.studies.parts import NEW, Figure, Study


def chosen_densities(density: Density) -> dict[Point, int]:
    """Return the lowest, the middle and the highest direct point of Fig. 4's largest box."""
    counts = {
        point: count
        for point, count in density_points(density)
        if point.method.draws_passage_times and point.system.half_width == max(density.half_widths)
    }
    chosen = []
    for _, group in groupby(counts, lambda point: point.system.dim):
        own = sorted(group, key=lambda point: point.system.occupancy)
        chosen += [own[0], own[len(own) // 2], own[-1]]
    return {point: counts[point] for point in chosen}


def _points(fit: Fit, density: Density) -> Requests:
    yield from fit_points(fit, density)
    yield from chosen_densities(density).items()


ANALYSIS = Analysis("tabulate_survival", {"survival": "survival.csv"}, reads_shards=True)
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
