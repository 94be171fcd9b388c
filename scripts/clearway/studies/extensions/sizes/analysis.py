"""tables/sizes.csv: the T cell's mean time, in seconds, at each diameter."""

import math

from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.listed import stored_answer
from clearway.pipeline.tables import Row
from clearway.studies.extensions.sizes.study import Sizes, orders
from clearway.studies.paper.t_cell.study import TIME_SCALE

_KEPT = (
    "coverage", "method", "samples", "mfpt", "stderr", "log10_mfpt", "relative_error",
    "model_error", "warning",
)  # fmt: skip


def time_by_diameter(samples: StoredSamples, study: Sizes) -> list[Row]:
    """Return a row for each diameter. The first is for points."""
    rows: list[Row] = []
    found = {size: stored_answer(samples, order) for size, order in orders(study).items()}
    for size, estimate in found.items():
        values = estimate.as_dict(TIME_SCALE)
        rows.append(
            {"size_nm": size}
            | {column: values[column] for column in _KEPT}
            | {
                "sampling_error": estimate.sampling_error,
                "factor_over_points": math.exp(estimate.log_mfpt - found[0].log_mfpt),
                "log_empty_probability": estimate.system.log_empty_probability,
            }
        )
    return rows
