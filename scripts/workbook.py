"""The rule `workbook`."""

from pathlib import Path

from clearway.report.workbook import sheet_rows, write_workbook
from clearway.studies.outputs import text_columns
from clearway.workflow.script import run


def main(tables: list[Path], output: Path) -> None:
    """Write a spreadsheet with a sheet for each table."""
    write_workbook(output, {table.stem: sheet_rows(table, text_columns()) for table in tables})


if __name__ == "__main__":
    run(main)
