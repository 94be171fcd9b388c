"""Users' own systems, in physical units, from the config's `scenarios`.

See docs/sweeps.md, and "Thresholds" in docs/extended-methods.md.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from clearway.config.sections import Section, attribute_errors_to
from clearway.config.values import Fraction, Positive, as_list
from clearway.derived.steps import affordable_order
from clearway.errors import InputError
from clearway.inputs.variation import Sweep
from clearway.methods.point import Order
from clearway.model.system import System
from clearway.pipeline.job import Analysis
from clearway.questions.sweep.measure import MAP_PRECISION
from clearway.questions.threshold.families import bracketing
from clearway.studies.extensions.scenarios.scenario import Scenario
from clearway.studies.parts import Figure, Study

MAX_SCENARIOS = 100
MAX_VARIED = 1000
# The guess is good to a factor of 2, so factors of 4 either way enclose the deadline.
_STEPS = (-4, -2, -1, 0, 1, 2, 4)


def _distinct_names(scenarios: list[Scenario]) -> list[Scenario]:
    names = [scenario.name for scenario in scenarios]
    for name in names:
        if names.count(name) > 1:
            raise ValueError(f"two scenarios are named {name!r}: rename one")
    return scenarios


def _few_enough(given: Any) -> Any:
    """Refuse too many varied values before they are read, which takes milliseconds for each."""
    listed = as_list(given)
    values = 0
    for vary in (scenario.get("vary") for scenario in listed if isinstance(scenario, dict)):
        with suppress(InputError):  # which is reported later, with its line
            values += len(Sweep.parse(vary)) if isinstance(vary, str | dict) else 0
    if values > MAX_VARIED:
        raise ValueError(
            f"they vary {values:,} values in all, and the limit is {MAX_VARIED:,}: "
            "shorten the lists, or divide the scenarios among several configs"
        )
    return listed


Scenarios = Annotated[
    list[Scenario],
    Field(max_length=MAX_SCENARIOS),
    BeforeValidator(_few_enough),
    AfterValidator(_distinct_names),
]


class Scan(Section):
    """How each scenario's curve is measured."""

    precision: Fraction = 0.01
    """The relative error to aim for at each point."""
    seconds_per_point: Positive = 1.2
    """A point gets fewer samples if they would take more CPU time, but enough for a 10% error."""

    def orders(self, systems: Iterable[System], is_map: bool = False) -> list[Order]:
        """Order the samples for some systems. A map's many points need only be rough."""
        precision = max(self.precision, MAP_PRECISION) if is_map else self.precision
        return [affordable_order(system, precision, self.seconds_per_point) for system in systems]


def curve_systems(scenario: Scenario) -> list[System]:
    """List a scenario's own system, some that bracket its deadline and some between, by density."""
    physical = scenario.physical()
    own = physical.system
    around = bracketing(own, scenario.deadline_seconds() / physical.time_scale, _STEPS)
    counts = [system.particles for system in around]
    nearest = counts[-1] if own.particles > counts[-1] else counts[0]
    between = [round(nearest + (own.particles - nearest) * k / 4) for k in range(1, 4)]
    below = [counts[0] - 1 if counts[0] < 100 else counts[0], counts[0] // 2]
    return sorted({own, *around, *(own.with_particles(max(n, 1)) for n in (*between, *below))})


def sweep_orders(scenario: Scenario, scan: Scan) -> list[Order]:
    """Order the samples for each value that a scenario varies."""
    return scan.orders((each.system for each in scenario.varied), len(scenario.vary or {}) > 1)


def clearing_systems(scenario: Scenario) -> list[System]:
    """List a scenario's own system with a wait for the first clearing, if it has another."""
    own = scenario.physical().system
    return [] if own == own.at_first_clearing else [own.at_first_clearing]


def _points(scenarios: Scenarios, scan: Scan) -> Iterator[Order]:
    for index, scenario in enumerate(scenarios):
        with attribute_errors_to("scenarios", index):
            yield from scan.orders(curve_systems(scenario) + clearing_systems(scenario))
            yield from sweep_orders(scenario, scan)


def _stems(scenarios: Scenarios, _: Scan) -> dict[str, str]:
    return {f"scenario_{scenario.slug}": scenario.slug for scenario in scenarios}


def _sweep_stems(scenarios: Scenarios, _: Scan) -> dict[str, str]:
    return {f"sweep_{scenario.slug}": scenario.slug for scenario in scenarios if scenario.vary}


TEXT_COLUMNS = (
    "scenario", "slug", "threshold_warning", "parameter", "unit", "parameter_2", "unit_2",
)  # fmt: skip
_HEADING = "Scenarios"
ANALYSIS = Analysis(
    "answer_scenarios",
    {"curves": "scenarios.csv", "sweeps": "sweeps.csv"},
    "analysis:answer_scenarios",
)
STUDY = Study(
    sections={"scenarios": Scenarios, "scan": Scan},
    points=_points,
    analyses=[ANALYSIS],
    text_columns=TEXT_COLUMNS,
    figures=[
        Figure("scenarios", "Time against density", _HEADING, ["scenarios.csv"], _stems),
        Figure("sweeps", "A sweep", _HEADING, ["sweeps.csv"], _sweep_stems),
    ],
    chapter=_HEADING,
    if_idle="give the key scenarios an entry, which for a sweep needs `vary`",
)
