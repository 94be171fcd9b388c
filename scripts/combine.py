"""The rule `combine`."""

from pathlib import Path

from clearway.pipeline.points_table import combine_points, write_points
from clearway.pipeline.tables import read_csv
from clearway.workflow.script import run


def main(points: list[Path], output: Path) -> None:
    """Gather the studies' tables of points into one."""
    studies = {table.stem: read_csv(table).to_dict("records") for table in points}
    write_points(output, combine_points(studies))


if __name__ == "__main__":
    run(main)
