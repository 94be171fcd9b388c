"""The rule `weigh_durations`."""

from pathlib import Path

from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.settings import Settings
from clearway.pipeline.tables import write_csv
from clearway.studies.extensions.durations.analysis import time_by_duration
from clearway.studies.extensions.durations.study import Durations
from clearway.studies.extensions.many_sites.study import ManySites
from clearway.workflow.script import run


def main(settings: Path, results: Path, output: Path, latency: float = 0.0) -> None:
    """Write the T cell's mean time for a clear frame, and for a patch that must stay clear."""
    given = Settings.read(settings)
    samples = StoredSamples.of(given, results, latency)
    study, contact = given.section("durations", Durations), given.section("many_sites", ManySites)
    write_csv(output, time_by_duration(samples, study, contact))


if __name__ == "__main__":
    run(main)
