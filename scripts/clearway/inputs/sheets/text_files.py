"""CSV and TSV files, with any of the usual separators."""

import csv
import re
from collections.abc import Iterator
from functools import partial

from clearway.inputs.sheets import limits
from clearway.inputs.sheets.grid import (
    BLANK,
    Cell,
    Grid,
    GridReader,
    Line,
    collected,
    column_letters,
)

_SEPARATORS = ",;\t|"
_NAMED_SEPARATOR = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)  # a first line that Excel heeds
_ERROR = re.compile(r"#(?:N/A|DIV/0!|[A-ZÀ-Þ]+[!?])|Err:\d+")  # as a spreadsheet exports one
_LINE = re.compile(r"[^\n]*\n|[^\n]+")
# A spreadsheet can export all of its blank columns, or all of its blank rows. Those are read.
_WIDEST_EXPORT = 16_384
_LONGEST_EXPORT = 1_048_576


def _cell(text: str) -> Cell:
    if text.startswith("="):
        return Cell(text, problem="is a formula with no stored value: put its value there")
    if text.startswith(("#", "Err")) and _ERROR.fullmatch(text.strip()):
        return Cell(text, problem=f"has the error {text.strip()}: fix its formula")
    return Cell(text)


def _split_leniently(line: str, separator: str) -> list[str] | None:
    """Split a line in which a cell may only begin with a quotation, as in: "wild type" cells.

    Returns None if a quotation mark is not closed within its cell.
    """
    end = re.escape(separator)
    field = re.compile(rf' *+(?:"((?:[^"]++|"")*+)" *+|([^{end}]*+))(?:({end})|$)')
    texts = []
    place = 0
    while match := field.match(line, place):
        quoted, plain, more = match.groups()
        if quoted is None and plain.startswith('"') and plain.count('"') % 2:
            break
        texts.append(plain if quoted is None else quoted.replace('""', '"'))
        if not more:
            return texts
        place = match.end()
    return None


def _records(text: str, separator: str) -> Iterator[list[str]]:
    """Yield the cells of each row, blank or not."""
    number = 1
    consumed: list[str] = []  # the lines of the row that is being read

    def lines() -> Iterator[str]:
        width = 0
        for match in _LINE.finditer(text):
            width = match[0].count(separator) + (width if consumed else 0)
            # Text in quotation marks can have separators too, up to the length of a cell.
            if width > _WIDEST_EXPORT + limits.MAX_CELL_LENGTH:
                raise limits.too_many_columns(f"row {number}")
            consumed.append(match[0])
            yield match[0]

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=True)
    while True:
        texts: list[str] | None
        try:
            texts = next(reader)
        except StopIteration:
            return
        except csv.Error as error:
            if len(consumed) > 1 and "limit" in str(error):
                cell = f"a cell of row {number}, whose quotation mark may not be closed"
                raise limits.too_long(cell) from None
            is_one_line = len(consumed) == 1
            texts = _split_leniently(consumed[0].rstrip("\n"), separator) if is_one_line else None
        if texts is None:
            raise limits.UnreadableError(
                f"has a quotation mark in row {number} that is not closed in its cell: close it"
            )
        yield texts
        number += 1
        consumed.clear()


def _line(number: int, texts: list[str]) -> Line:
    """Make a line, or refuse one that is past a limit."""
    if "".join(texts[limits.MAX_COLUMNS :]).strip():
        column = next(i for i in range(limits.MAX_COLUMNS, len(texts)) if texts[i].strip())
        raise limits.too_many_columns(f"{column_letters(column)}{number}")
    texts = texts[: limits.MAX_COLUMNS]
    longest = max(texts, key=len)
    if len(longest) > limits.MAX_CELL_LENGTH:
        raise limits.too_long(f"{column_letters(texts.index(longest))}{number}", len(longest))
    return Line(number, [_cell(text) if text else BLANK for text in texts])


def _grid(text: str, separator: str, first: int | None) -> Grid:
    records = enumerate(_records(text, separator), 1)
    lines = (_line(number, texts) for number, texts in records if "".join(texts).strip())
    found, problem = collected(lines, first)
    return Grid(found, separator=separator, problem=problem)


def text_readings(text: str) -> list[GridReader]:
    """Return a way to read a text file with each separator that it may have."""
    if text.count("\n") > _LONGEST_EXPORT + 1:
        raise limits.too_many_rows()
    if named := _NAMED_SEPARATOR.match(text):
        return [partial(_grid, "\n" + text[named.end() :], named[1])]
    separators = [separator for separator in _SEPARATORS if separator in text]
    return [partial(_grid, text, separator) for separator in separators or ","]
