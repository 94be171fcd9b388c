"""The rule `fit`."""

from pathlib import Path

from clearway.pipeline.job import Job
from clearway.pipeline.tables import read_csv, write_json
from clearway.studies.paper.fit.analysis import fit
from clearway.workflow.script import run


def main(points: Path, densities: Path, settings: Path, output: Path) -> None:
    """Fit β, κ and α₂ to the mean times, by maximum likelihood."""
    config = Job.read(settings).config
    write_json(output, fit(read_csv(points), read_csv(densities), config["fit"], config["density"]))


if __name__ == "__main__":
    run(main)
