"""The cells of a sheet, whatever kind of file they came from."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import Any, NamedTuple

from clearway.inputs.sheets import limits


class Formatted(str):
    """The text that a workbook's cell shows, with the value and the format that give it.

    A workbook that we write gets those two back, so that a date or 12.5% stays what it was.
    """

    value: Any
    number_format: str

    @classmethod
    def of(cls, text: str, value: Any, number_format: str) -> "Formatted":
        """Attach a value and a number format to some text."""
        formatted = cls(text)
        formatted.value = value
        formatted.number_format = number_format
        return formatted


class Cell(NamedTuple):
    """What a cell shows, and why that cannot be a parameter's value, if it cannot."""

    text: str = ""
    number: float | None = None  # if it is stored as one, so that its point is a decimal point
    problem: str = ""  # the rest of a sentence about the cell, with the fix
    doubt: str = ""  # the same, for a cell that is used with a warning
    unit: str = ""  # one that nobody typed in this cell, such as its number format's
    merged_from: tuple[int, int] | None = None  # the row and the column whose value it repeats


BLANK = Cell()


class Line(NamedTuple):
    """A row that is not empty, with its number as a spreadsheet would show it."""

    number: int
    cells: Sequence[Cell]
    is_hidden: bool = False

    def cell(self, column: int) -> Cell:
        """Return the cell in a column, which is empty if the row ends before it."""
        return self.cells[column] if column < len(self.cells) else BLANK

    def is_spanned(self, column: int) -> bool:
        """Whether a cell is the continuation of a merged cell to its left."""
        origin = self.cell(column).merged_from
        return origin is not None and origin[1] != column

    @property
    def texts(self) -> list[str]:
        """The text of each cell that is not empty. A merged one counts once."""
        own = (cell for column, cell in enumerate(self.cells) if not self.is_spanned(column))
        return [text for cell in own if (text := cell.text.strip())]


class Grid(NamedTuple):
    """The rows of a source that are not empty."""

    lines: Sequence[Line]
    name: str = ""  # of a workbook's sheet
    separator: str = ""  # of a text file
    problem: str = ""  # why it could not be read to its end: the rest of a sentence, with the fix
    row_labels: Sequence[object] | None = None  # a DataFrame's index, by which its rows are known
    hidden_columns: frozenset[int] = frozenset()


# One way to read a source: a sheet of a workbook, or a text file with one separator. It is asked
# for its first rows, to choose among several, or with None for all of them.
GridReader = Callable[[int | None], Grid]


def column_letters(column: int) -> str:
    """Return a spreadsheet's name for a column, such as A for 0 and AA for 26."""
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def collected(lines: Iterable[Line], first: int | None) -> tuple[list[Line], str]:
    """Gather the first lines, or all, and say what stopped that, if anything did."""
    found: list[Line] = []
    cells = 0
    try:
        for line in islice(lines, first):
            cells += len(line.cells) - line.cells.count(BLANK)
            if cells > limits.MAX_CELLS:
                raise limits.too_many_cells()
            if len(found) == limits.MAX_LINES:
                raise limits.too_many_rows()
            found.append(line)
    except limits.UnreadableError as error:
        return found, str(error)
    return found, ""
