"""The rule `map_margins`."""

from pathlib import Path

from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.settings import Settings
from clearway.pipeline.tables import write_csv
from clearway.studies.extensions.many_sites.study import ManySites
from clearway.studies.extensions.margins.analysis import map_margins
from clearway.studies.extensions.margins.study import Margins
from clearway.workflow.script import run


def main(settings: Path, results: Path, output: Path, latency: float = 0.0) -> None:
    """Write the T cell's mean time at each radius and density."""
    given = Settings.read(settings)
    samples = StoredSamples.of(given, results, latency)
    study, cell = given.section("margins", Margins), given.section("many_sites", ManySites)
    write_csv(output, map_margins(samples, study, cell))


if __name__ == "__main__":
    run(main)
