"""The rule `aggregate`."""

from pathlib import Path

from clearway.methods.measurement import EXTENSION_COLUMNS, GENERAL_MODEL_COLUMNS
from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.job import Job
from clearway.pipeline.tables import write_csv
from clearway.workflow.script import run


def main(settings: Path, results: Path, output: Path, latency: float = 0.0) -> None:
    """Check a study's shards, and write the mean time at each of its points."""
    samples = StoredSamples.of(Job.read(settings), results, latency)
    rows = (estimate.as_row() for estimate in samples.estimates())
    write_csv(output, rows, GENERAL_MODEL_COLUMNS, EXTENSION_COLUMNS)


if __name__ == "__main__":
    run(main)
