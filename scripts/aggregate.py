"""The rule `aggregate`."""

from pathlib import Path

from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.job import Job
from clearway.pipeline.points_table import write_points
from clearway.workflow.script import run


def main(settings: Path, results: Path, output: Path, latency: float = 0.0) -> None:
    """Check a study's shards, and write the mean time at each of its points."""
    samples = StoredSamples.of(Job.read(settings), results, latency)
    write_points(output, (estimate.as_row() for estimate in samples.estimates()))


if __name__ == "__main__":
    run(main)
