"""The rule `workbook`."""

from collections.abc import Sequence
from pathlib import Path

from clearway.pipeline.tables import Row, read_verbatim
from clearway.report.workbook import sheet_rows, write_workbook
from clearway.studies.registry import STUDIES
from clearway.studies.verdicts import TEXT_COLUMNS
from clearway.workflow.script import run


def main(tables: list[Path], output: Path) -> None:
    """Write a spreadsheet with a sheet for each table."""
    text_columns = [*TEXT_COLUMNS, *(name for own in STUDIES.values() for name in own.text_columns)]
    sheets: dict[str, Sequence[Row]] = {}
    for table in tables:
        is_users = any(table.name in study.verbatim for study in STUDIES.values())
        sheets[table.stem] = read_verbatim(table) if is_users else sheet_rows(table, text_columns)
    write_workbook(output, sheets)


if __name__ == "__main__":
    run(main)
