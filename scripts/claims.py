"""The rule `claims`."""

from pathlib import Path

from clearway.pipeline.settings import Settings
from clearway.pipeline.tables import Tables, write_csv
from clearway.studies.claims_table import judge
from clearway.studies.registry import Figures
from clearway.workflow.script import run


def main(tables: list[Path], settings: Path, output: Path) -> None:
    """Judge each claim of the paper by our tables."""
    given = Settings.read(settings)
    write_csv(output, judge(Tables(tables), given.section("figures", Figures)))


if __name__ == "__main__":
    run(main)
