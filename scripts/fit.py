"""The rule `fit`."""

from pathlib import Path

from clearway.pipeline.settings import Settings
from clearway.pipeline.tables import read_csv, write_json
from clearway.studies.paper.density.study import Density
from clearway.studies.paper.fit.analysis import fit
from clearway.studies.paper.fit.study import Fit
from clearway.workflow.script import run


def main(points: Path, densities: Path, settings: Path, output: Path) -> None:
    """Fit β, κ and α₂ to the mean times, by maximum likelihood."""
    given = Settings.read(settings)
    study, fig4 = given.section("fit", Fit), given.section("density", Density)
    write_json(output, fit(read_csv(points), read_csv(densities), study, fig4))


if __name__ == "__main__":
    run(main)
