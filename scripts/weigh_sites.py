"""The rule `weigh_sites`."""

from pathlib import Path

from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.settings import Settings
from clearway.pipeline.tables import write_csv
from clearway.studies.extensions.many_sites.analysis import time_by_site_count
from clearway.studies.extensions.many_sites.study import ManySites
from clearway.studies.extensions.sizes.study import Sizes
from clearway.workflow.script import run


def main(settings: Path, results: Path, output: Path, latency: float = 0.0) -> None:
    """Write the T cell's mean time for the first of many sites, and for a hole anywhere."""
    given = Settings.read(settings)
    samples = StoredSamples.of(given, results, latency)
    study, sizes = given.section("many_sites", ManySites), given.section("sizes", Sizes)
    write_csv(output, time_by_site_count(samples, study, sizes))


if __name__ == "__main__":
    run(main)
