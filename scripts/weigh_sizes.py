"""The rule `weigh_sizes`."""

from pathlib import Path

from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.recipes import record_recipe
from clearway.pipeline.settings import Settings
from clearway.pipeline.tables import write_csv
from clearway.studies.sizes.analysis import weigh_sizes
from clearway.studies.sizes.study import Sizes
from clearway.workflow.script import run


def main(settings: Path, results: Path, output: Path, latency: float = 0.0) -> None:
    """Write the T cell's mean time for molecules of each diameter."""
    given = Settings.read(settings)
    samples = StoredSamples.of(given, results, latency)
    write_csv(output, weigh_sizes(samples, given.section("sizes", Sizes)))
    record_recipe([output], "weigh_sizes", config=given.config, samples=samples.extent())


if __name__ == "__main__":
    run(main)
