"""The rule `limit`."""

from pathlib import Path

from clearway.pipeline.job import Job
from clearway.pipeline.tables import read_csv, write_csv, write_json
from clearway.studies.paper.capacitance import analysis
from clearway.workflow.script import run


def main(points: Path, settings: Path, capacitances: Path, limit: Path) -> None:
    """Work out the capacitance of each cube, and the limit of κ as N → ∞."""
    least = Job.read(settings).config["capacitance"]["limit_from"]
    table = analysis.capacitances(read_csv(points))
    write_csv(capacitances, table.to_dict("records"))
    write_json(limit, analysis.limit(table, least))


if __name__ == "__main__":
    run(main)
