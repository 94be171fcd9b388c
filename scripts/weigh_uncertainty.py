"""The rule `weigh_uncertainty`."""

from pathlib import Path

from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.settings import Settings
from clearway.pipeline.tables import write_csv
from clearway.studies.extensions.scenarios.study import Scenarios
from clearway.studies.extensions.uncertainty.analysis import spread_by_scenario
from clearway.studies.extensions.uncertainty.study import UncertaintySection
from clearway.workflow.script import run


def main(
    settings: Path, results: Path, summaries: Path, inputs: Path, draws: Path, latency: float = 0.0
) -> None:
    """Write each uncertain scenario's spread, how much its inputs matter, and its draws."""
    given = Settings.read(settings)
    samples = StoredSamples.of(given, results, latency)
    study = given.section("uncertainty", UncertaintySection)
    scenarios = given.section("scenarios", Scenarios)
    outputs = [summaries, inputs, draws]
    tables = spread_by_scenario(samples, study, scenarios, given.config["seed"])
    for output, rows in zip(outputs, tables, strict=True):
        write_csv(output, rows)


if __name__ == "__main__":
    run(main)
