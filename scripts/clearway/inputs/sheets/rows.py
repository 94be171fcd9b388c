"""The system that each row of a sheet describes, and what is wrong with any that describes none."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from clearway.errors import InputError, argument
from clearway.inputs.description import Description, Place, species_values
from clearway.inputs.keys import DEADLINE, rivals
from clearway.inputs.sheets import values
from clearway.inputs.sheets.accounting import listed
from clearway.inputs.sheets.grid import Line
from clearway.inputs.sheets.layout import Layout
from clearway.inputs.sheets.worksheet import UNCALCULATED
from clearway.inputs.units import Quantity


class Condition(NamedTuple):
    """A system, and the time by which its wait should end, if there is one."""

    description: Description
    deadline: Quantity | None


def unused_values(rows: Sequence[Mapping[str, str]], shared: Condition) -> list[str]:
    """Return a warning for each shared value that every row replaces with its own."""
    given = [*shared.description.values, *([] if shared.deadline is None else [DEADLINE])]
    unused = (key for key in given if all(own.keys() & rivals(key) for own in rows))
    return [f"{argument(key)} is not used, since every row has its own" for key in unused]


def condition(own: Mapping[str, str], shared: Condition) -> Condition:
    """Return what a row asks about: its own values, and the shared ones where it has none.

    A column NAME.KEY is a species' own value, and adds that species if there is none of its name.
    """
    description = shared.description
    if "species" in own:
        description = description.with_more_species([species_values(own["species"])])
    labels = [label.casefold() for label in description.labels]
    changes = {}
    for parameter, value in own.items():
        label, _, key = parameter.rpartition(".")
        if label and label.casefold() not in labels:
            labels.append(label.casefold())
            changes[Place(len(labels), "name")] = label
        if parameter not in (DEADLINE, "species"):
            changes[Place(labels.index(label.casefold()) + 1 if label else 0, key)] = value
    return Condition(description.replace(changes), own.get(DEADLINE, shared.deadline))


class RowReader:
    """Reads the rows of a layout, and keeps every problem with its places."""

    def __init__(self, layout: Layout, shared: Condition) -> None:
        self._layout = layout
        self._shared = shared
        self.problems: dict[str, list[str]] = defaultdict(list)
        self._doubts: dict[str, list[str]] = defaultdict(list)
        cells = (row.cell(index) for row in layout.rows for index in layout.columns)
        self._mark = values.decimal_mark(cells, layout.grid.separator)

    def check_headings(self) -> None:
        """Note each unit that does not suit its column, and each parameter with two columns."""
        top = self._layout.top
        for index, cell in enumerate(top.cells):
            # What a formula gives is not known, so it may be a parameter's name.
            if cell.problem == UNCALCULATED or (cell.problem and index in self._layout.columns):
                self.problems[f"it {cell.problem}"].append(self._layout.place(top, index))
        seen: dict[str, int] = {}
        for index, column in self._layout.columns.items():
            first = seen.setdefault(column.parameter.casefold(), index)
            problem = column.problem
            if first != index:
                problem = f"{self._layout.headings[first]!r} sets {column.parameter} already"
            if problem:
                fix = "correct the heading, or keep the column out by mapping it to none"
                self.problems[f"{problem}: {fix}"].append(self._layout.place(top, index))

    def _check_system(self, line: Line, own: Mapping[str, str]) -> None:
        """Note why a row's values make no system. The cell that is named is blamed, if one is."""
        try:
            description, deadline = condition(own, self._shared)
            _ = description.system
            if deadline is not None:
                description.scale.duration(deadline, "the deadline")
        except InputError as error:
            words = str(error).partition(":")[0].replace("-", " ").replace("dimension", "dim")
            named = (
                index
                for index, column in self._layout.columns.items()
                if column.parameter in own and column.key.replace("_", " ") in words
            )
            self.problems[str(error)].append(self._layout.place(line, next(named, None)))

    def values_of(self, line: Line) -> dict[str, str]:
        """Read the parameters that a row sets."""
        layout = self._layout
        if layout.grid.separator and Line(0, line.cells[len(layout.top.cells) :]).texts:
            fix = f"put quotation marks around a cell that has a {layout.grid.separator!r} in it"
            self.problems[f"it has more cells than the headings: {fix}"].append(
                self._layout.place(line)
            )
            return {}
        own = {}
        is_sound = True
        for index, column in layout.columns.items():
            if doubt := line.cell(index).doubt:
                self._doubts[doubt].append(layout.place(line, index))
            try:
                if (value := values.cell_value(line.cell(index), column, self._mark)) is not None:
                    own[column.parameter] = value
            except InputError as error:
                self.problems[str(error)].append(self._layout.place(line, index))
                is_sound = False
        if is_sound:
            self._check_system(line, own)
        return own

    def warnings(self, source: str) -> list[str]:
        """List the doubts about cells that were used, each with its places."""
        return [f"{source}, {listed(places)}: it {doubt}" for doubt, places in self._doubts.items()]

    def refuse_if_any_is_bad(self, source: str) -> None:
        """Raise InputError with all the problems so far, each with its places."""
        lines = [f"{listed(places)}: {problem}" for problem, places in self.problems.items()]
        if len(lines) == 1:
            raise InputError(f"{source}, {lines[0]}")
        if lines:
            raise InputError("\n  ".join([f"{source} has {len(lines)} problems:", *lines]))
