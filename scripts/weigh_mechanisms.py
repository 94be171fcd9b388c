"""The rule `weigh_mechanisms`."""

from pathlib import Path

from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.settings import Settings
from clearway.pipeline.tables import read_csv, write_csv
from clearway.studies.extensions.many_sites.study import ManySites
from clearway.studies.extensions.mechanisms.analysis import amounts_that_meet_the_deadline
from clearway.studies.extensions.mechanisms.study import Mechanisms
from clearway.workflow.script import run


def main(
    t_cell: Path, settings: Path, results: Path, curves: Path, amounts: Path, latency: float = 0.0
) -> None:
    """Write the T cell's mean time with each mechanism, and the amount of each that meets 5 s."""
    given = Settings.read(settings)
    samples = StoredSamples.of(given, results, latency)
    study, cell = given.section("mechanisms", Mechanisms), given.section("many_sites", ManySites)
    curve_rows, amount_rows = amounts_that_meet_the_deadline(samples, read_csv(t_cell), study, cell)
    write_csv(curves, curve_rows)
    write_csv(amounts, amount_rows)


if __name__ == "__main__":
    run(main)
