"""tables/mixing.csv: how much a second diffusivity changes the mean time, beside the mixing law."""

import math

from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.tables import Row
from clearway.studies.extensions.mixing.study import Mixing, mixtures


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
