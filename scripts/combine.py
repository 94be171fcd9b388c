"""The rule `combine`, which writes tables/mfpt.csv."""

from pathlib import Path
from typing import Any

from clearway.methods.measurement import EXTENSION_COLUMNS, GENERAL_MODEL_COLUMNS
from clearway.model.specification import SITE_OPTIONS
from clearway.pipeline.tables import Row, read_csv, write_csv
from clearway.workflow.script import run


def main(points: list[Path], output: Path) -> None:
    """Gather the points of all the studies, once each, with the studies that use each point."""
    rows: dict[tuple[Any, ...], Row] = {}
    for table in points:
        for row in read_csv(table).to_dict("records"):
            count = row["particles"]  # one mean under turnover would make floats of them all
            particles = int(count) if count == int(count) else count
            options = (row[name] for name in SITE_OPTIONS)
            others = (value if isinstance(value, str) else f"{value:.12g}" for value in options)
            key = (row["dim"], count, row["half_width"], *others, row["method"])
            users = f"{rows[key]['studies']} {table.stem}" if key in rows else table.stem
            rows[key] = {**row, "particles": particles, "studies": users}
    write_csv(output, (rows[key] for key in sorted(rows)), GENERAL_MODEL_COLUMNS, EXTENSION_COLUMNS)


if __name__ == "__main__":
    run(main)
