"""tables/durations.csv: the T cell's mean time, in seconds, for each of the two times."""

from clearway.methods.measurement import Measurement
from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.listed import stored_answer
from clearway.pipeline.tables import Row
from clearway.studies.extensions.durations.study import Durations, orders
from clearway.studies.extensions.many_sites.study import ManySites, at_any_receptor
from clearway.studies.paper.t_cell.study import TIME_SCALE

_KEPT = (
    "method", "samples", "mfpt", "stderr", "log10_mfpt", "relative_error", "model_error", "warning",
)  # fmt: skip


def _row(parameter: str, time: float, estimate: Measurement) -> Row:
    values = estimate.as_dict(TIME_SCALE)
    place = {"parameter": parameter, "time_ms": time, "sites": estimate.system.sites}
    return place | {column: values[column] for column in _KEPT}


def time_by_duration(samples: StoredSamples, study: Durations, contact: ManySites) -> list[Row]:
    """Return a row for each parameter and time. The last is for the first of many receptors."""
    placed = orders(study)
    rows = [_row(*place, stored_answer(samples, order)) for place, order in placed.items()]
    quoted = placed["clear_for", study.clear_for]
    assert quoted.asked
    many = quoted._replace(asked=at_any_receptor(quoted.asked, contact))
    return [*rows, _row("clear_for", study.clear_for, stored_answer(samples, many))]
