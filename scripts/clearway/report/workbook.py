"""tables.xlsx: the main tables for spreadsheets, which guess a CSV's encoding and decimal mark."""

import math
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

import xlsxwriter

from clearway.files import as_utf8, atomic
from clearway.inputs.sheets.grid import Formatted
from clearway.pipeline.tables import Row

_OPTIONS = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
_LARGEST_WHOLE = 999_999_999_999_999  # a cell keeps 15 digits
_CREATED = datetime(1980, 1, 1, tzinfo=UTC)  # so that the same tables give the same file


def _is_text(value: object) -> bool:
    """Whether a value is text, or a number that no cell holds, as infinity or a long seed."""
    if isinstance(value, int):
        return abs(value) > _LARGEST_WHOLE
    return isinstance(value, str) or value in (math.inf, -math.inf)


def write_workbook(path: Path, tables: Mapping[str, Sequence[Row]]) -> None:
    """Write a sheet for each table. Text stays text."""
    with atomic(path) as scratch, scratch.open("wb") as file:
        book = xlsxwriter.Workbook(file, _OPTIONS)
        book.set_properties({"created": _CREATED})
        bold = book.add_format({"bold": True})
        format_of = cache(lambda number_format: book.add_format({"num_format": number_format}))
        for name, rows in tables.items():
            sheet = book.add_worksheet(name[:31])
            columns = list(rows[0])
            for row, values in enumerate([columns, *(record.values() for record in rows)]):
                for column, value in enumerate(values):
                    if value == "":
                        continue
                    if isinstance(value, Formatted):
                        sheet.write(row, column, value.value, format_of(value.number_format))
                    elif _is_text(value):
                        text = as_utf8(str(value)).decode(errors="replace")
                        sheet.write_string(row, column, text, None if row else bold)
                    elif value is not None and value == value:  # NaN leaves the cell empty
                        sheet.write(row, column, value)
            sheet.freeze_panes(1, 0)
            sheet.autofit(400)
        book.close()
