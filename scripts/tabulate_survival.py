"""The rule `tabulate_survival`."""

from pathlib import Path

from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.settings import Settings
from clearway.pipeline.tables import write_csv
from clearway.studies.extensions.distribution.analysis import survival_functions
from clearway.studies.paper.density.study import Density
from clearway.studies.paper.fit.study import Fit
from clearway.workflow.script import run


def main(settings: Path, results: Path, output: Path, latency: float = 0.0) -> None:
    """Write the survival functions of the fit's times, and of some of Fig. 4's."""
    given = Settings.read(settings)
    samples = StoredSamples.of(given, results, latency)
    sections = given.section("fit", Fit), given.section("density", Density)
    write_csv(output, survival_functions(samples, *sections))


if __name__ == "__main__":
    run(main)
