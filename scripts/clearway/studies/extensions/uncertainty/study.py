"""The scenarios that have uncertain values: how far their waits may lie from the middle ones.

See "Uncertain inputs" in docs/extended-methods.md.
"""

import math
from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import Field

from clearway.config.sections import KeyedError, Section, attribute_errors_to
from clearway.config.values import WHOLE, Fraction, Positive
from clearway.methods.point import Order
from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.job import Analysis
from clearway.pipeline.listed import planned_order, stored_answers
from clearway.pipeline.tables import Row, Tables
from clearway.questions.sampling.many import Refusal, accepted
from clearway.questions.uncertainty.draws import DEFAULT_DRAWS, FEWEST_DRAWS, MOST_DRAWS, Draws
from clearway.questions.uncertainty.measure import (
    DRAW_PRECISION,
    check_enough_are_simulated,
    summarised,
)
from clearway.studies.extensions.scenarios.scenario import Scenario
from clearway.studies.extensions.scenarios.study import Scenarios
from clearway.studies.parts import Figure, Study

MAX_TOTAL_DRAWS = 30_000  # The most scenarios that a config can have fit, at the default number.


class UncertaintySection(Section):
    """How the scenarios that have uncertain values are drawn."""

    draws: Annotated[int, Field(ge=FEWEST_DRAWS, le=MOST_DRAWS), WHOLE] = DEFAULT_DRAWS
    """The systems that are drawn for each. A power of 2 is best."""
    precision: Fraction = DRAW_PRECISION
    """The relative error to aim for in each draw."""
    seconds_per_point: Positive = 1.2
    """A draw gets fewer samples if they would take more CPU time, but enough for a 10% error."""
    most_seconds: Positive = 60.0
    """A draw that would take more CPU time even so is only guessed, and is counted."""


def uncertain_scenarios(scenarios: Scenarios) -> list[Scenario]:
    """List the scenarios that have an uncertain value."""
    return [scenario for scenario in scenarios if scenario.as_given().uncertain]


def orders(draws: Draws, study: UncertaintySection) -> Iterator[Order | Refusal]:
    """Yield what to simulate for each distinct system among some draws, or why it is left out."""
    way_out = "raise uncertainty.most_seconds"
    for system, precision in draws.precisions(study.precision).items():
        yield planned_order(system, precision, study.seconds_per_point, study.most_seconds, way_out)


def _check_total(study: UncertaintySection, scenarios: Scenarios, _seed: int) -> None:
    count = len(uncertain_scenarios(scenarios))
    if count * study.draws > MAX_TOTAL_DRAWS:
        raise KeyedError(
            ("uncertainty", "draws"),
            f"makes {count * study.draws:,} draws for the {count} uncertain scenarios, and the "
            f"limit is {MAX_TOTAL_DRAWS:,} in all: use at most {MAX_TOTAL_DRAWS // count:,}",
        )


def _points(study: UncertaintySection, scenarios: Scenarios, seed: int) -> Iterator[Order]:
    for scenario in uncertain_scenarios(scenarios):
        with attribute_errors_to("scenarios", scenarios.index(scenario)):
            draws = Draws.of(scenario.as_given(), study.draws, seed)
            planned = list(orders(draws, study))
            check_enough_are_simulated(draws, planned)
        yield from accepted(planned)


def _stems(_study: UncertaintySection, scenarios: Scenarios, _seed: int) -> dict[str, str]:
    return {f"uncertainty_{each.slug}": each.slug for each in uncertain_scenarios(scenarios)}


def spread_by_scenario(
    samples: StoredSamples, study: UncertaintySection, scenarios: Scenarios, seed: int
) -> tuple[list[Row], list[Row], list[Row]]:
    """Return a row for each uncertain scenario, for each of its inputs, and for each draw."""
    summaries: list[Row] = []
    inputs: list[Row] = []
    drawn: list[Row] = []
    for scenario in uncertain_scenarios(scenarios):
        draws = Draws.of(scenario.as_given(), study.draws, seed)
        answers = stored_answers(samples, orders(draws, study))
        summary, rows = summarised(draws, answers, scenario.deadline, seed)
        named = {"scenario": scenario.name, "slug": scenario.slug}
        inputs += [named | each for each in summary.pop("inputs")]
        summaries.append(named | summary)
        drawn += [named | row for row in rows]
    return summaries, inputs, drawn


def stored_summary(tables: Tables, slug: str) -> dict[str, Any]:
    """Read a scenario's summary back from the tables, as `clearway uncertainty --json` has it."""

    def rows_of(name: str) -> list[dict[Any, Any]]:
        table = tables.csv(name, TEXT_COLUMNS)
        return table[table.slug == slug].to_dict("records")

    (row,) = rows_of("uncertainty")
    summary = {k: None if isinstance(v, float) and math.isnan(v) else v for k, v in row.items()}
    return summary | {"inputs": rows_of("uncertain_inputs")}


_HEADING = "How sure is the answer?"
TEXT_COLUMNS = ("scenario", "slug", "parameter", "reading")
ANALYSIS = Analysis(
    "weigh_uncertainty",
    {"summaries": "uncertainty.csv", "inputs": "uncertain_inputs.csv", "draws": "draws.csv"},
    "study:spread_by_scenario",
)
STUDY = Study(
    sections={"uncertainty": UncertaintySection},
    borrows=["scenarios", "seed"],
    points=_points,
    check=_check_total,
    analyses=[ANALYSIS],
    text_columns=TEXT_COLUMNS,
    figures=[
        Figure(
            "uncertainty",
            "The distribution over uncertain inputs",
            _HEADING,
            ANALYSIS.tables,
            _stems,
        )
    ],
    chapter=_HEADING,
    is_combined=False,
    if_idle="give a scenario an uncertain value, such as 80 to 120 nm",
    is_idle=lambda _study, scenarios, _seed: not uncertain_scenarios(scenarios),
)
