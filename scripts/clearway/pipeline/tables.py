"""Writing and reading the CSV and JSON files under tables/."""

import csv
import io
import json
import re
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from clearway.files import write_text

if TYPE_CHECKING:
    import pandas as pd

Row = Mapping[Any, Any]  # by column name

_TEXT_COLUMNS = ("method", "warning", "species", "start", "held_by")  # of a measurement
_FORMULA_STARTS = ("=", "+", "-", "@", "'")
_SIGNED_NUMBER = re.compile(r"[-+][\d.,]+([eE][-+]?\d+)?%?")


def _cell(value: Any) -> Any:
    """Return a cell's value, with an apostrophe before text that a spreadsheet would run."""
    if isinstance(value, str):
        could_run = value.startswith(_FORMULA_STARTS) and not _SIGNED_NUMBER.fullmatch(value)
        return f"'{value}" if could_run else value
    return None if value != value else value


def write_csv(path: Path, rows: Iterable[Row], *last: Collection[str]) -> None:
    """Write rows atomically."""
    write_text(path, csv_text(rows, *last))


def csv_text(rows: Iterable[Row], *last: Collection[str], first: Collection[str] = ()) -> str:
    """Write rows as CSV, in which None and NaN leave a cell empty.

    Each group of `last` columns goes to the end in turn. The `first` are there even with no rows.
    """
    rows = list(rows)
    names = dict.fromkeys([*first, *(name for row in rows for name in row)])
    columns = sorted(names, key=lambda name: [name in group for group in reversed(last)])
    writer = csv.DictWriter(text := io.StringIO(), columns, lineterminator="\n")
    writer.writerow({column: _cell(column) for column in columns})  # one can name a species
    writer.writerows({column: _cell(value) for column, value in row.items()} for row in rows)
    return text.getvalue()


def frame_csv_text(table: "pd.DataFrame") -> str:
    """Write a long DataFrame as CSV, as `csv_text` would, with floats to 10 figures."""
    texts = table.select_dtypes(exclude=["number", "bool"])
    cells = {
        name: own.map({text: _cell(text) for text in own.unique()}) for name, own in texts.items()
    }
    return table.assign(**{str(name): column for name, column in cells.items()}).to_csv(
        index=False, float_format="%.10g", lineterminator="\n"
    )


def write_json(path: Path, values: Row) -> None:
    """Write a mapping atomically."""
    write_text(path, json.dumps(values, indent=2, allow_nan=False, ensure_ascii=False) + "\n")


def write_table(path: Path, table: Any) -> None:
    """Write what an analysis made: a mapping as JSON, rows as CSV, or text as it is."""
    if isinstance(table, Mapping):
        write_json(path, table)
    else:
        write_text(path, table if isinstance(table, str) else csv_text(table))


def read_csv(path: Path, text_columns: Iterable[str] = ()) -> "pd.DataFrame":
    """Read a table. A measurement's words and any `text_columns` come back as they were written.

    So a name such as "007" stays text, and an empty cell of text is "".
    """
    import pandas as pd  # slow to import, and the jobs that only write do not need it

    kinds = dict.fromkeys([*_TEXT_COLUMNS, *text_columns], str)
    # From 3.1 on, pandas reads floats back exactly without being asked, and warns if it is.
    is_old = [int(part) for part in pd.__version__.split(".")[:2]] < [3, 1]
    exactly: Any = {"float_precision": "round_trip"} if is_old else {}
    # Only an empty cell is missing: "NA" is a fine name for a scenario.
    table: pd.DataFrame = pd.read_csv(
        path, dtype=kinds, keep_default_na=False, na_values="", **exactly
    )
    for column in table.columns.intersection(list(kinds)):
        table[column] = table[column].fillna("").str.removeprefix("'")
    return table.rename(columns=lambda heading: heading.removeprefix("'"))


class Tables:
    """Some files under tables/, by their paths there. A job gets only those that it declared."""

    def __init__(self, files: Iterable[Path]) -> None:
        self.files = {
            f"points/{file.name}" if file.parent.name == "points" else file.name: file
            for file in files
        }

    @classmethod
    def in_folder(cls, results: Path) -> "Tables":
        """Return all the tables of a results folder."""
        return cls(sorted(results.glob("tables/**/[!.]*.*")))

    def _path(self, name: str) -> Path:
        if name not in self.files:
            raise LookupError(
                f"tables/{name} is not among this job's inputs: add it to its `reads`"
            )
        return self.files[name]

    def csv(self, name: str, text_columns: Iterable[str] = ()) -> "pd.DataFrame":
        """Read the CSV file that has this name, less its ending."""
        return read_csv(self._path(f"{name}.csv"), text_columns)

    def verbatim(self, name: str) -> list[dict[str, Any]]:
        """Read a table with a user's own columns. A cell is a number only if that loses nothing."""
        from clearway.inputs.grammar import number_or_text  # which the paper's tables do without

        with self._path(f"{name}.csv").open(encoding="utf-8", newline="") as file:
            headings, *rows = ([cell.removeprefix("'") for cell in row] for row in csv.reader(file))
        return [dict(zip(headings, map(number_or_text, row), strict=True)) for row in rows]

    def points(self, study: str) -> "pd.DataFrame":
        """Read the measured points of a study."""
        return self.csv(f"points/{study}")

    def json(self, name: str) -> dict[str, Any]:
        """Read the JSON file that has this name, less its ending."""
        return dict(json.loads(self._path(f"{name}.json").read_bytes()))
