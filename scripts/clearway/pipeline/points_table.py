"""The tables with a row for each point: tables/points/STUDY.csv, and tables/mfpt.csv."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from clearway.methods.measurement import EXTENSION_COLUMNS, GENERAL_MODEL_COLUMNS
from clearway.model.specification import SITE_OPTIONS
from clearway.pipeline.tables import Row, write_csv


def write_points(path: Path, rows: Iterable[Row]) -> None:
    """Write a table of points, with its columns in their released order."""
    write_csv(path, rows, GENERAL_MODEL_COLUMNS, EXTENSION_COLUMNS)


def combine_points(studies: Mapping[str, Iterable[Row]]) -> list[Row]:
    """Return the points of all the studies, once each, with the studies that use each point."""
    rows: dict[tuple[Any, ...], Row] = {}
    for study, points in studies.items():
        for row in points:
            count = row["particles"]  # one mean under turnover would make floats of them all
            particles = int(count) if count == int(count) else count
            options = (row[name] for name in SITE_OPTIONS)
            others = (value if isinstance(value, str) else f"{value:.12g}" for value in options)
            key = (row["dim"], count, row["half_width"], *others, row["method"])
            users = f"{rows[key]['studies']} {study}" if key in rows else study
            rows[key] = {**row, "particles": particles, "studies": users}
    return [rows[key] for key in sorted(rows)]
