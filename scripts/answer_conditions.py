"""The rule `answer_conditions`."""

from pathlib import Path

from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.settings import Settings
from clearway.pipeline.tables import write_csv
from clearway.studies.extensions.conditions.analysis import answer_conditions
from clearway.studies.extensions.conditions.section import Conditions
from clearway.workflow.script import run


def main(settings: Path, results: Path, output: Path, latency: float = 0.0) -> None:
    """Write the sheet of conditions again, with each row's answer."""
    given = Settings.read(settings)
    samples = StoredSamples.of(given, results, latency)
    study = given.section("conditions", Conditions)
    write_csv(output, answer_conditions(samples, study, given.config["seed"]))


if __name__ == "__main__":
    run(main)
