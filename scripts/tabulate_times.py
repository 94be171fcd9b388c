"""The rule `tabulate`. A script named tabulate.py would hide a library that Snakemake imports."""

from pathlib import Path

from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.settings import Settings
from clearway.pipeline.tables import write_json
from clearway.studies.extensions.high_density.analysis import calculator_table
from clearway.studies.extensions.high_density.study import HighDensity
from clearway.workflow.script import run


def main(settings: Path, results: Path, output: Path, latency: float = 0.0) -> None:
    """Write the times and probabilities that the report's calculator interpolates."""
    given = Settings.read(settings)
    samples = StoredSamples.of(given, results, latency)
    write_json(output, calculator_table(samples, given.section("high_density", HighDensity)))


if __name__ == "__main__":
    run(main)
