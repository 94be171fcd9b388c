"""The `SweepAnswers` that `sweep` can return in place of a DataFrame, and their wording."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from clearway.derived.sites.first_of import ALMOST_SURELY
from clearway.formatting import format_mean_time, format_number, format_probability
from clearway.inputs.description import Description
from clearway.inputs.sheets.answer_columns import NO_ANSWER
from clearway.questions.display import ERRORS_LINE, Printed, Row, aligned, as_text
from clearway.questions.mean_time.wording import hold_up_line
from clearway.questions.sweep.measure import is_answered
from clearway.questions.system_wording import shared_lines, why_approximate


def _place(row: Row) -> dict[str, str]:
    """Return the value of each parameter that varies, by its heading."""
    cells = {}
    for suffix in ("", "_2") if "parameter_2" in row else ("",):
        name, value, unit = (row[column + suffix] for column in ("parameter", "value", "unit"))
        text = value if isinstance(value, str) else f"{value:.10g}"
        cells[f"{name} ({unit})" if unit else name] = text
    return cells


def _is_clear(row: Row) -> bool:
    """Whether the wait is almost surely 0, so that its mean is not shown."""
    return bool((row.get("clear_at_start") or 0) > ALMOST_SURELY)


def answer_text(row: Row) -> str:
    """Write a row's mean time with its error. One in L0²/D has no unit."""
    if not is_answered(row):
        return NO_ANSWER
    return "almost surely 0" if _is_clear(row) else format_mean_time(row, row["time_unit"] == "s")


def _cells(row: Row) -> dict[str, str]:
    in_seconds = row["time_unit"] == "s"
    time = "Mean time" if in_seconds else f"Mean time ({row['time_unit']})"
    if not is_answered(row):
        return _place(row) | {time: NO_ANSWER}
    cells = _place(row) | {"Mean inside": f"{row['mean_inside']:.4g}"}
    cells[time] = answer_text(row)
    if "clear_at_start" in row:
        cells["Clear at the start"] = format_number(row["clear_at_start"], 2)
    if "deadline" in row:
        probability = format_probability(row["chance_by_deadline"], row["chance_stderr"])
        cells["Probability by the deadline"] = probability
    return cells | {"Method": row["method"]}


def _notes(rows: list[Row], descriptions: list[Description]) -> dict[str, str]:
    """Return lines on the values that all rows share, and on where a mean misleads."""
    lines = shared_lines(descriptions) | why_approximate(each.system for each in descriptions)
    for row, description in zip(rows, descriptions, strict=True):
        if row["held_share"] is not None:
            place = " and ".join(_place(row).values())
            lines[f"At {place}"] = hold_up_line(row, description.system, description)
    return lines | ERRORS_LINE


@dataclass(frozen=True)
class SweepAnswers(Printed):
    """The answers of a sweep or a map. Printing them gives what `clearway sweep` would say.

    Attributes
    ----------
    rows : list of dict
        A row for each value, as for `pandas.DataFrame`.
    seed : int
        The seed with which they were drawn.
    """

    rows: list[Row]
    seed: int
    descriptions: list[Description] = field(repr=False, compare=False)

    def __str__(self) -> str:
        table = aligned([_cells(row) for row in self.rows])
        return f"{table}\n\n{as_text(({}, _notes(self.rows, self.descriptions)))}"

    @property
    def warnings(self) -> list[str]:
        """The reasons not to trust some rows, each with the row's place."""
        found = []
        for row in self.rows:
            if row["warning"] and not _is_clear(row):
                place = f"{row['parameter']} = {row['value']}"
                if "parameter_2" in row:
                    place += f" and {row['parameter_2']} = {row['value_2']}"
                found.append(f"at {place}, {row['warning']}")
        return found

    @property
    def is_complete(self) -> bool:
        """Whether every row has a mean time. A map leaves out those that are too costly."""
        return all(is_answered(row) for row in self.rows)

    def plot(self, path: Path | str | None = None, *, ax: Any = None) -> Any:
        """Draw the mean time against the parameter, or the map, and return the Matplotlib figure.

        With a `path`, it is also saved as PNG, PDF or SVG. With `ax`, it is drawn on your own axes.
        """
        import pandas as pd  # these are slow to import

        from clearway.plotting.pictures import drawn
        from clearway.questions.sweep.plot import draw_sweep

        table = pd.DataFrame(self.rows)
        return drawn(lambda: draw_sweep(table, axes=ax).figure, path, self.seed, ax)
