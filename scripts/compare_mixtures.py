"""The rule `compare_mixtures`."""

from pathlib import Path

from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.settings import Settings
from clearway.pipeline.tables import write_csv
from clearway.studies.extensions.mixing.analysis import compare_mixtures
from clearway.studies.extensions.mixing.study import Mixing
from clearway.workflow.script import run


def main(settings: Path, results: Path, output: Path, latency: float = 0.0) -> None:
    """Write how much a second diffusivity changes the mean time, beside the mixing law."""
    given = Settings.read(settings)
    samples = StoredSamples.of(given, results, latency)
    write_csv(output, compare_mixtures(samples, given.section("mixing", Mixing)))


if __name__ == "__main__":
    run(main)
