"""The `SheetAnswers` that `conditions` can return in place of a DataFrame, and their wording."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from clearway.formatting import format_probability
from clearway.inputs.sheets.answer_columns import NO_ANSWER
from clearway.inputs.sheets.sheet import Sheet, SheetRow
from clearway.questions.conditions.measure import joined
from clearway.questions.display import ERRORS_LINE, Printed, Row, aligned, as_text

_OWN_COLUMNS = 2  # of the user's, that are printed to tell the rows apart
_WIDEST = 24  # characters of each


def _short(cell: object) -> str:
    """Write a cell on one short line, with nothing in it that a terminal would obey."""
    text = " ".join("".join(c if c.isprintable() else " " for c in str(cell)).split())
    return text if len(text) <= _WIDEST else f"{text[: _WIDEST - 1]}…"


def _cells(sheet: Sheet, row: SheetRow, answer: dict[str, Any]) -> dict[str, str]:
    own = zip(sheet.headings[:_OWN_COLUMNS], row.cells, strict=False)
    # The spaces keep our headings apart from any of the user's.
    cells = {"Row ": str(row.number)} | {_short(heading): _short(cell) for heading, cell in own}
    cells["Mean time "] = answer["answer"]
    if "chance_by_deadline" in answer:
        probability = answer["chance_by_deadline"]
        text = (
            "" if probability is None else format_probability(probability, answer["chance_stderr"])
        )
        cells["Probability by the deadline "] = text
    return cells | {"Method ": answer["method"]}


@dataclass(frozen=True)
class SheetAnswers(Printed):
    """The answers to a table's rows. Printing them gives what `clearway conditions` would say.

    Attributes
    ----------
    answers : list of dict
        Our columns for each row that has a system.
    seed : int
        The seed with which they were drawn.
    """

    answers: list[Row]
    seed: int
    sheet: Sheet = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self.text()

    def text(self, most_rows: int | None = None) -> str:
        """Write the answers as a table. Rows past `most_rows` are counted, as being in a file."""
        shown = zip(self.sheet.rows[:most_rows], self.answers, strict=False)
        lines = [_cells(self.sheet, row, answer) for row, answer in shown]
        text = aligned(lines)
        if more := len(self.answers) - len(lines):
            text += f"\nand {more:,} more, which are in the file"
        return f"{text}\n\n{as_text(({}, ERRORS_LINE))}"

    @cached_property
    def rows(self) -> list[Row]:
        """Each row, with the table's own columns and then ours."""
        return joined(self.sheet, self.answers)

    @property
    def warnings(self) -> list[str]:
        """The reasons not to trust some rows, each with the row's number."""
        return [
            f"in row {row.number}, {answer['warning']}"
            for row, answer in zip(self.sheet.rows, self.answers, strict=True)
            if answer["warning"]
        ]

    @property
    def unanswered(self) -> int:
        """The number of rows that were too costly to answer."""
        return sum(answer["answer"] == NO_ANSWER for answer in self.answers)
