"""The tables of the uncertain scenarios: their summaries, their inputs, and their draws."""

import math
from typing import Any

from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.listed import stored_answers
from clearway.pipeline.tables import Row, Tables
from clearway.questions.uncertainty.draws import Draws
from clearway.questions.uncertainty.measure import summarised
from clearway.studies.extensions.scenarios.study import Scenarios
from clearway.studies.extensions.uncertainty.study import (
    TEXT_COLUMNS,
    UncertaintySection,
    orders,
    uncertain_scenarios,
)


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
