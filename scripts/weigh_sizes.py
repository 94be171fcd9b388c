"""The rule `weigh_sizes`."""

from pathlib import Path

from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.settings import Settings
from clearway.pipeline.tables import write_csv
from clearway.studies.extensions.sizes.analysis import time_by_diameter
from clearway.studies.extensions.sizes.study import Sizes
from clearway.workflow.script import run


def main(settings: Path, results: Path, output: Path, latency: float = 0.0) -> None:
    """Write the T cell's mean time for molecules of each diameter."""
    given = Settings.read(settings)
    samples = StoredSamples.of(given, results, latency)
    write_csv(output, time_by_diameter(samples, given.section("sizes", Sizes)))


if __name__ == "__main__":
    run(main)
