"""tables/scenarios.csv: each scenario's curve in physical units, and its answers."""

from collections.abc import Iterator

from clearway.estimates.estimate import Estimate
from clearway.estimates.threshold import first_crossing
from clearway.model.physical import DENSITY_UNITS
from clearway.pipeline.aggregate import estimates
from clearway.pipeline.config import Scenario
from clearway.pipeline.plan import Plan
from clearway.pipeline.studies import scenario_points
from clearway.pipeline.tables import Row, Tables, write_csv

_ANSWERS = (
    "chance_by_deadline", "chance_stderr", "threshold_occupancy", "threshold_stderr",
    "threshold_density", "dilution", "dilution_stderr",
)  # fmt: skip


def _answers(scenario: Scenario, own: Estimate, curve: list[Estimate]) -> Row:
    physical = scenario.physical()
    deadline = scenario.deadline_seconds() / physical.time_scale
    values: list[float] = [*own.chance_within(deadline)]
    if found := first_crossing([point.reading for point in curve], deadline):
        values += [found.occupancy, found.stderr, physical.density(found.occupancy)]
        values += found.dilution(own.system.occupancy)
    return dict(zip(_ANSWERS, values, strict=False))


def _rows(plan: Plan, scenario: Scenario) -> Iterator[Row]:
    physical = scenario.physical()
    curve = list(estimates(plan, scenario_points(scenario)))
    for estimate in curve:
        is_given = estimate.system == physical.system
        yield {
            "scenario": scenario.name,
            "slug": scenario.slug,
            "given": is_given,
            "density": physical.density(estimate.system.occupancy),
            "density_unit": DENSITY_UNITS[scenario.dim],
            **estimate.as_dict(physical.time_scale),
            "time_unit": "s",
            "deadline": scenario.deadline_seconds(),
            **dict.fromkeys(_ANSWERS),
            **(_answers(scenario, estimate, curve) if is_given else {}),
        }


def scenarios(plan: Plan) -> None:
    """Write the table. The answers stand on the row of the density that the config gives."""
    rows = (row for scenario in plan.config.scenarios for row in _rows(plan, scenario))
    write_csv(Tables(plan.results).folder / "scenarios.csv", rows)
