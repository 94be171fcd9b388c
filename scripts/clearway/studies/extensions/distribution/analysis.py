"""tables/survival.csv: the fraction of the times that are above each multiple of their mean."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from clearway.arrays import Array
from clearway.formatting import LN_10
from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.tables import Row
from clearway.studies.extensions.distribution.study import chosen_densities
from clearway.studies.paper.density.study import Density
from clearway.studies.paper.fit.study import Fit, fit_points

_MULTIPLES = np.arange(0, 20.5, 0.5)  # of the mean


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
