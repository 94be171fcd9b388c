"""tables/sites.csv: the T cell's wait, in seconds, for the first of each number of sites."""

import math
from contextlib import suppress
from dataclasses import replace

from clearway.derived.sites.anywhere import equivalent_sites
from clearway.derived.steps import derived_answer
from clearway.methods.measurement import Measurement
from clearway.methods.method import TooFewError
from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.tables import Row
from clearway.questions.mean_time.site_wording import log_clear_time
from clearway.studies.extensions.many_sites.study import (
    ManySites,
    anywhere_in_the_contact,
    one_site_orders,
)
from clearway.studies.extensions.sizes.study import Sizes, of_size
from clearway.studies.paper.t_cell.study import DEADLINE, T_CELL, TIME_SCALE

_KEPT = (
    "sites", "method", "samples", "mfpt", "stderr", "log10_mfpt", "relative_error", "model_error",
    "clear_at_start", "warning",
)  # fmt: skip


def _row(question: str, size: float, area: float | None, estimate: Measurement) -> Row:
    values = estimate.as_dict(TIME_SCALE) | estimate.site_columns()
    probability, probability_error = estimate.distribution.chance_within(DEADLINE)
    log_open = log_clear_time(estimate)
    return {
        "question": question,
        "size_nm": size,
        "area_um2": area,
        **{column: values[column] for column in _KEPT},
        "chance_by_deadline": probability,
        "chance_stderr": probability_error,
        "clear_time": None if log_open is None else TIME_SCALE * math.exp(log_open),
    }


def time_by_site_count(samples: StoredSamples, study: ManySites, sizes: Sizes) -> list[Row]:
    """Return a row for each diameter and number of sites, and one for a hole anywhere.

    `area_um2` is the area in which a hole anywhere amounts to that many sites, for points.
    """
    contact = anywhere_in_the_contact(T_CELL, study)
    area_of_a_site = study.area / (equivalent_sites(contact) - 1)
    orders = one_site_orders(study, sizes)
    one_site = dict(zip(orders, samples.estimates(orders.values()), strict=True))
    rows = []
    for size, measured in one_site.items():
        for count in sorted({1, study.receptors, *study.counts}):
            system = replace(of_size(T_CELL, size), sites=count)
            area = None if size else count * area_of_a_site
            with suppress(TooFewError):  # a config with very few trials loses its last rows
                rows.append(_row("sites", size, area, derived_answer(system, measured)))
    rows.append(_row("anywhere", 0.0, study.area, derived_answer(contact, one_site[0.0])))
    return rows
