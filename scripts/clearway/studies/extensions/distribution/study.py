"""The distribution of the paper's times, which its likelihood takes as exponential.

Its points are other studies', so it simulates nothing new.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from clearway.arrays import Array
from clearway.formatting import LN_10
from clearway.methods.point import Order
from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.job import Analysis
from clearway.pipeline.tables import Row
from clearway.studies.paper.density.study import Density, density_points
from clearway.studies.paper.fit.study import Fit, fit_points
from clearway.studies.parts import NEW, Figure, Study

_MULTIPLES = np.arange(0, 20.5, 0.5)  # of the mean


def chosen_densities(density: Density) -> list[Order]:
    """Return the lowest, the middle and the highest direct point of Fig. 4's largest box."""
    direct = (order for order in density_points(density) if order.point.method.draws_passage_times)
    box = max(density.half_widths)
    orders = dict.fromkeys(order for order in direct if order.point.system.half_width == box)
    chosen = []
    for _, group in groupby(orders, lambda order: order.point.system.dim):
        own = sorted(group, key=lambda order: order.point.system.occupancy)
        chosen += [own[0], own[len(own) // 2], own[-1]]
    return list(dict.fromkeys(chosen))


def _points(fit: Fit, density: Density) -> Iterator[Order]:
    yield from fit_points(fit, density)
    yield from chosen_densities(density)


def _counts_above(times: Array) -> Array:
    """Count the times that are above each multiple of their own mean."""
    return np.array([np.count_nonzero(times > limit) for limit in _MULTIPLES * times.mean()])


def _rows(labels: Row, counts: Array, samples: int) -> Iterator[Row]:
    for multiple, survival in zip(_MULTIPLES, counts / samples, strict=True):
        yield {
            **labels,
            "samples": samples,
            "time_over_mean": multiple,
            "survival": survival,
            "stderr": np.sqrt(survival * (1 - survival) / samples),
        }


def survival_functions(samples: StoredSamples, fit: Fit, density: Density) -> Iterator[Row]:
    """Yield the table's rows. The fit's points are pooled over N, for each value of ε^N."""
    counts: dict[float, list[Array]] = defaultdict(list)
    sizes: dict[float, int] = defaultdict(int)
    for found in samples.estimates(dict.fromkeys(fit_points(fit, density))):
        power = round(found.system.log_empty_probability / LN_10, 4)
        counts[power].append(_counts_above(found.times[:, 0]))
        sizes[power] += found.samples
    for power in sorted(counts):
        labels = {"study": "fit", "dim": 1, "log10_empty_probability": power, "occupancy": None}
        yield from _rows(labels, np.sum(counts[power], axis=0), sizes[power])
    for found in samples.estimates(chosen_densities(density)):
        labels = {
            "study": "density",
            "dim": found.system.dim,
            "log10_empty_probability": found.system.log_empty_probability / LN_10,
            "occupancy": found.system.occupancy,
        }
        yield from _rows(labels, _counts_above(found.times[:, 0]), found.samples)


ANALYSIS = Analysis("tabulate_survival", {"survival": "survival.csv"}, "study:survival_functions")
STUDY = Study(
    borrows=["fit", "density"],
    points=_points,
    analyses=[ANALYSIS],
    text_columns=["study"],
    figures=[Figure("new_distribution", "The distribution of the times", NEW, ANALYSIS.tables)],
    is_combined=False,
    optional=True,
)
