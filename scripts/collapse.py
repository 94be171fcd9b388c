"""The rule `collapse`."""

from pathlib import Path

from clearway.pipeline.settings import Settings
from clearway.pipeline.tables import read_csv, write_json
from clearway.studies.extensions.high_density.analysis import collapse
from clearway.studies.extensions.high_density.study import HighDensity
from clearway.workflow.script import run


def main(points: Path, settings: Path, output: Path) -> None:
    """Find the limit of the prefactor at high density, in each dimension."""
    given = Settings.read(settings)
    write_json(output, collapse(read_csv(points), given.section("high_density", HighDensity)))


if __name__ == "__main__":
    run(main)
