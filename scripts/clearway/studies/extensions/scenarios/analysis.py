"""tables/scenarios.csv and tables/sweeps.csv: each scenario's curves, and its answers."""

from collections.abc import Iterator

from clearway.inputs.physical import DENSITY_UNITS
from clearway.methods.measurement import EXTENSION_COLUMNS, GENERAL_MODEL_COLUMNS, Measurement
from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.listed import stored_answer
from clearway.pipeline.tables import Row, csv_text
from clearway.questions.sweep.measure import sweep_rows
from clearway.questions.threshold.crossing import OCCUPANCY
from clearway.studies.extensions.scenarios.scenario import Scenario
from clearway.studies.extensions.scenarios.study import (
    Scan,
    Scenarios,
    clearing_systems,
    curve_systems,
    sweep_orders,
)

_ANSWERS = (
    "chance_by_deadline", "chance_stderr", "threshold_occupancy", "threshold_stderr",
    "threshold_density", "dilution", "dilution_stderr", "threshold_warning",
)  # fmt: skip
_CLEARING = {"log10_clearing_time": "log10_mfpt", "clearing_relative_error": "relative_error"}


def _answers(scenario: Scenario, own: Measurement, curve: list[Measurement]) -> Row:
    physical = scenario.physical()
    deadline = scenario.deadline_seconds() / physical.time_scale
    values: list[float | str] = [*own.distribution.chance_within(deadline)]
    if found := OCCUPANCY.first_crossing([point.curve_point for point in curve], deadline):
        values += [found.at, found.stderr, physical.density(found.at)]
        values += [*found.dilution(own.system.occupancy), found.warning]
    return dict(zip(_ANSWERS, values, strict=False))


def _rows(
    samples: StoredSamples, scenario: Scenario, scan: Scan, with_sites: bool
) -> Iterator[Row]:
    physical = scenario.physical()
    curve = [stored_answer(samples, order) for order in scan.orders(curve_systems(scenario))]
    clearing = dict.fromkeys(_CLEARING)
    for order in scan.orders(clearing_systems(scenario)):
        values = stored_answer(samples, order).as_dict(physical.time_scale)
        clearing = {column: values[source] for column, source in _CLEARING.items()}
    for estimate in curve:
        is_given = estimate.system == physical.system
        yield {
            "scenario": scenario.name,
            "slug": scenario.slug,
            "given": is_given,
            "density": physical.density(estimate.system.occupancy),
            "density_unit": DENSITY_UNITS[scenario.dim],
            **estimate.as_dict(physical.time_scale),
            **(estimate.site_columns() if with_sites else {}),
            "time_unit": "s",
            "deadline": scenario.deadline_seconds(),
            **dict.fromkeys(_ANSWERS),
            **(_answers(scenario, estimate, curve) if is_given else {}),
            **(clearing if is_given else dict.fromkeys(_CLEARING)),
        }


def _sweep(samples: StoredSamples, scenario: Scenario, scan: Scan) -> Iterator[Row]:
    if sweep := scenario.sweep():
        found = (stored_answer(samples, order) for order in sweep_orders(scenario, scan))
        named = {"scenario": scenario.name, "slug": scenario.slug}
        for row in sweep_rows(sweep, scenario.varied, found, scenario.deadline):
            yield named | row | {"studies": "scenarios"}


def answer_scenarios(samples: StoredSamples, scenarios: Scenarios, scan: Scan) -> tuple[str, str]:
    """Return the text of both tables. A scenario's answers stand on the row of its own density."""
    with_sites = any(scenario.physical().system.has_many_sites for scenario in scenarios)
    curves = (row for scenario in scenarios for row in _rows(samples, scenario, scan, with_sites))
    sweeps = (row for scenario in scenarios for row in _sweep(samples, scenario, scan))
    return (
        csv_text(curves, (*GENERAL_MODEL_COLUMNS, *_CLEARING), EXTENSION_COLUMNS),
        csv_text(sweeps, first=("scenario", "slug", "parameter", "value", "unit")),
    )
