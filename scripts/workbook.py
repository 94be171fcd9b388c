"""The rule `workbook`."""

from collections.abc import Sequence
from pathlib import Path

from clearway.pipeline.tables import Row, Tables
from clearway.report.workbook import write_workbook
from clearway.studies.registry import STUDIES
from clearway.studies.verdicts import TEXT_COLUMNS
from clearway.workflow.script import run


def main(tables: list[Path], output: Path) -> None:
    """Write a spreadsheet with a sheet for each table."""
    text_columns = [*TEXT_COLUMNS, *(name for own in STUDIES.values() for name in own.text_columns)]
    found = Tables(tables)
    sheets: dict[str, Sequence[Row]] = {}
    for table in tables:
        if any(table.name in study.verbatim for study in STUDIES.values()):
            sheets[table.stem] = found.verbatim(table.stem)
        else:  # A table with no rows still has its headings.
            contents = found.csv(table.stem, text_columns)
            sheets[table.stem] = contents.to_dict("records") or [dict.fromkeys(contents)]
    write_workbook(output, sheets)


if __name__ == "__main__":
    run(main)
