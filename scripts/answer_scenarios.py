"""The rule `answer_scenarios`."""

from pathlib import Path

from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.settings import Settings
from clearway.studies.extensions.scenarios.analysis import write_scenarios, write_sweeps
from clearway.studies.extensions.scenarios.study import Scan, Scenarios
from clearway.workflow.script import run


def main(settings: Path, results: Path, curves: Path, sweeps: Path, latency: float = 0.0) -> None:
    """Write each scenario's curve with its answers, and its sweep."""
    given = Settings.read(settings)
    samples = StoredSamples.of(given, results, latency)
    scenarios, scan = given.section("scenarios", Scenarios), given.section("scan", Scan)
    write_scenarios(curves, samples, scenarios, scan)
    write_sweeps(sweeps, samples, scenarios, scan)


if __name__ == "__main__":
    run(main)
