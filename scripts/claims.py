"""The rule `claims`."""

from pathlib import Path

from clearway.pipeline.job import Job
from clearway.pipeline.tables import Tables, write_csv
from clearway.studies.claims_table import judge
from clearway.studies.registry import Figures
from clearway.workflow.script import run


def main(tables: list[Path], settings: Path, output: Path) -> None:
    """Judge each claim of the paper by our tables."""
    figures = Figures.model_validate(Job.read(settings).config["figures"])
    write_csv(output, judge(Tables(tables), figures))


if __name__ == "__main__":
    run(main)
