"""One sheet of a workbook, from openpyxl's cells to those that a person sees."""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import groupby
from string import ascii_letters
from typing import Any

from clearway.inputs.sheets import limits, number_formats
from clearway.inputs.sheets.grid import BLANK, Cell, Formatted, Grid, Line, collected

UNCALCULATED = (
    "is a formula that was never calculated: recalculate the workbook in a spreadsheet program and "
    "save it, or write the value itself"
)
_UNCHECKED = "is a formula whose stored value no spreadsheet program has checked"
_STRUCK = "is struck through: delete what is, or clear that format"
_CONDITIONAL = "has a conditional format that can change how it reads: clear that format"

_RAISED = str.maketrans("0123456789+-−–", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_IN_SYMBOL = str.maketrans(ascii_letters, "αβχδεφγηιϕκλµνοπθρστυϖωξψζΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ")
_EASTERN_DATES = {*range(27, 37), *range(50, 59)}  # built-in formats that openpyxl does not know

_Place = tuple[int, int]  # a row and a column, counted from 1 as openpyxl does


def _as_shown(text: str, typeface: str | None, height: str | None = None) -> str:
    """Write a piece of text as its font shows it, with any raised or lowered digit marked."""
    if "_x" in text:
        from openpyxl.utils.escape import unescape  # slow to import

        # An emoji is escaped as two halves.
        text = unescape(text).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    if typeface == "Symbol":
        text = text.translate(_IN_SYMBOL)
    if height == "superscript":
        raised = text.translate(_RAISED)
        return f"^{text}" if re.search("[!-~]", raised) else raised
    return text.translate(_LOWERED) if height == "subscript" else text


def _text_of(value: Any, font: Any) -> tuple[str, bool]:
    """Return a cell's plain or rich text, and whether any of it is struck through."""
    pieces = []
    is_struck = False
    for piece in [value] if isinstance(value, str) else value:
        if isinstance(piece, str):
            pieces.append(_as_shown(piece, font.name))
        else:
            own = piece.font
            pieces.append(_as_shown(piece.text, own.rFont or font.name, own.vertAlign))
            is_struck |= bool(own.strike)
    return "".join(pieces), is_struck


def _date_cell(moment: Any, number_format: str) -> Cell:
    text = str(moment).removesuffix(" 00:00:00")
    fix = "format the cell as text or a number, and type it again"
    problem = f"is the date or time {text}, and not a number: {fix}"
    return Cell(Formatted.of(text, moment, number_format), problem=problem)


def _stored_cell(cell: Any) -> Cell:
    """Return what a cell shows of the value that is stored in it."""
    value, number_format = cell.value, cell.number_format
    is_struck = cell.font.strike
    if cell.data_type == "e":
        shown = Cell(value, problem=f"has the error {value}: fix its formula")
    elif isinstance(value, bool):
        shown = Cell(Formatted.of(str(value).upper(), value, number_formats.GENERAL))
    elif isinstance(value, str | list):
        text, is_partly_struck = _text_of(value, cell.font)
        is_struck = is_struck or is_partly_struck
        shown = number_formats.text_cell(text, number_format) if text else BLANK
    elif not isinstance(value, int | float) or number_formats.is_date(number_format):
        shown = _date_cell(value, number_format)
    elif cell.has_style and cell._style.numFmtId in _EASTERN_DATES:
        from openpyxl.utils.datetime import from_excel  # slow to import

        shown = _date_cell(from_excel(value, cell.parent.parent.epoch), "yyyy-mm-dd")
    else:
        shown = number_formats.number_cell(value, number_format)
    return shown._replace(problem=_STRUCK) if is_struck and shown.text.strip() else shown


def _covers(area: Any, place: _Place) -> bool:
    row, column = place
    return bool(area.min_row <= row <= area.max_row and area.min_col <= column <= area.max_col)


class Worksheet:
    """A sheet that openpyxl has read twice: for the stored `values`, and for the `formulas`.

    `is_calculated` says whether the stored values of the formulas are known to be right.
    """

    def __init__(self, values: Any, formulas: Any, is_calculated: bool) -> None:
        self.name = _as_shown(values.title, None)
        self.is_hidden = values.sheet_state != "visible"
        self._sheet = values
        # The public ways to go through a sheet make a cell for every place up to the last one.
        self._values: dict[_Place, Any] = values._cells
        self._formulas: dict[_Place, Any] = formulas._cells
        self._is_calculated = is_calculated

    @cached_property
    def _doubtful_areas(self) -> list[Any]:
        """The areas in which a condition sets the number format, or strikes a value through."""
        return [
            area
            for formatting in self._sheet.conditional_formatting
            for rule in formatting.rules
            if rule.dxf and (rule.dxf.numFmt or (rule.dxf.font and rule.dxf.font.strike))
            for area in formatting.sqref.ranges
        ]

    @cached_property
    def _arrays(self) -> list[Any]:
        """The areas of the array formulas that were never calculated."""
        from openpyxl.worksheet.cell_range import CellRange  # slow to import

        return [
            CellRange(cell.value.ref)
            for place, cell in self._formulas.items()
            if getattr(cell.value, "t", "") == "array" and not self._has_its_value(place)
        ]

    def _has_its_value(self, place: _Place) -> bool:
        # A formula whose value is empty text, as from IF(…, ""), has that as its type.
        cell = self._values[place]
        return self._is_calculated and (cell.value is not None or cell.data_type == "str")

    def _cell(self, place: _Place) -> Cell:
        stored, formula = self._values[place], self._formulas[place]
        cell = BLANK if stored.value is None else _stored_cell(stored)
        is_blank_or_0 = stored.value in (None, 0)  # as programs store that cannot calculate
        if formula.data_type == "f" and not self._has_its_value(place):
            if is_blank_or_0:
                return Cell(
                    str(getattr(formula.value, "text", formula.value)), problem=UNCALCULATED
                )
            cell = cell._replace(doubt=_UNCHECKED)
        if not cell.text.strip():
            return BLANK
        if len(cell.text) > limits.MAX_CELL_LENGTH:
            raise limits.too_long(stored.coordinate, len(cell.text))
        if any(_covers(area, place) for area in self._doubtful_areas):
            return cell._replace(problem=cell.problem or _CONDITIONAL)
        return cell

    def _own_lines(self) -> Iterator[Line]:
        """Yield the rows that have something of their own in them."""
        for number, places in groupby(sorted(self._values), lambda place: place[0]):
            cells: list[Cell] = []
            for place in places:
                if (cell := self._cell(place)) is BLANK:
                    continue
                if place[1] > limits.MAX_COLUMNS:
                    raise limits.too_many_columns(self._values[place].coordinate)
                cells += [*[BLANK] * (place[1] - 1 - len(cells)), cell]
            if cells:
                yield Line(number, cells, self._sheet.row_dimensions[number].hidden)

    def _with_areas(self, lines: list[Line]) -> list[Line]:
        """Give each cell of a merge its value, and mark each cell of an uncalculated array formula.

        Left blank, a merged cell would take the shared value. A row that is in nothing but merges
        from above stays empty, since a person sees one row there.
        """
        rows = {line.number: list(line.cells) for line in lines}
        width = max(map(len, rows.values()), default=0)

        def places(area: Any) -> Iterator[tuple[list[Cell], int]]:
            """Yield the row and the column's index of each cell of an area, but the first."""
            columns = range(area.min_col - 1, min(area.max_col, width))
            for number in range(area.min_row, min(area.max_row, lines[-1].number) + 1):
                if (row := rows.get(number)) is not None:
                    row += [BLANK] * (columns.stop - len(row))
                    is_first_row = number == area.min_row
                    yield from ((row, index) for index in columns[1 if is_first_row else 0 :])

        for area in self._arrays:
            for row, index in places(area):
                if row[index].number in (0, None):
                    row[index] = Cell("=", problem=UNCALCULATED)
        for area in self._sheet.merged_cells.ranges:
            origin = area.min_row, area.min_col - 1
            value = Line(0, rows.get(area.min_row, [])).cell(origin[1])
            for row, index in places(area):
                row[index] = value._replace(merged_from=origin)
        return [line._replace(cells=rows[line.number]) for line in lines]

    def grid(self, first: int | None) -> Grid:
        """Read the sheet's first rows, or with None all of them."""
        lines, problem = collected(self._own_lines(), first)
        if lines and not problem:
            lines = self._with_areas(lines)
        hidden = frozenset(
            index
            for columns in self._sheet.column_dimensions.values()
            if columns.hidden
            for index in range(columns.min - 1, min(columns.max, limits.MAX_COLUMNS))
        )
        return Grid(lines, self.name, problem=problem, hidden_columns=hidden)
