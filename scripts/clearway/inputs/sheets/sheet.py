"""A sheet of conditions, from a file or a DataFrame: its own cells, and the values of each row."""

import shlex
from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from clearway.errors import InputError, as_used
from clearway.formatting import format_count, format_unit
from clearway.inputs import grammar
from clearway.inputs.encodings import decoded, first_bytes
from clearway.inputs.sheets import answer_columns, frames, headings, limits
from clearway.inputs.sheets.accounting import Say, with_only_systems
from clearway.inputs.sheets.grid import Cell, Formatted, GridReader
from clearway.inputs.sheets.layout import Layout, layout_of
from clearway.inputs.sheets.rows import Condition, RowReader
from clearway.inputs.sheets.text_files import text_readings
from clearway.inputs.sheets.workbooks import workbook_readings

if TYPE_CHECKING:
    import pandas as pd

_FIRST_LINES = 300  # that are read, to choose a separator or a workbook's sheet


class SheetRow(NamedTuple):
    """One row of a sheet."""

    number: int  # as a spreadsheet shows it
    cells: list[str | int | float]  # the user's own, in order
    values: dict[str, str]  # the parameters that it sets, each with its unit


class Sheet(NamedTuple):
    """A sheet as it was read."""

    headings: list[str]
    rows: list[SheetRow]
    summary: str = ""  # which columns are used, and for what
    replaced: Collection[int] = ()  # the source's columns that held an earlier answer


def _distinct(texts: Sequence[str]) -> list[str]:
    """Add spaces to a heading that is there twice, so that each column has a name of its own."""
    found: dict[str, None] = {}
    for text in texts:
        while text in found:
            text += " "
        found[text] = None
    return list(found)


def _mapped(heading: str, key: str) -> str:
    """Write the argument that uses a column for a parameter."""
    return as_used(f"column={ {heading: key}!r}", f"--column {shlex.quote(f'{heading}={key}')}")


def _remarks(layout: Layout, mapping: Mapping[str, str]) -> Iterator[str]:
    """Warn of each heading that looks like a parameter, and was not used or kept out."""
    for index, heading in enumerate(layout.headings):
        is_settled = index in layout.columns or answer_columns.has_our_name(heading)
        if is_settled or any(headings.is_named(heading, name) for name in mapping):
            continue
        if key := headings.looks_like(heading):
            yield (
                f"the column {heading!r} looks like a parameter, and was not used: map it, as in "
                f"{_mapped(heading, key)}, or to none to keep it out"
            )


def _summary(layout: Layout, source: str) -> str:
    uses = (
        f"{layout.headings[index]!r} as {column.parameter}"
        + (f", {format_unit(column.unit)}" if column.unit else "")
        for index, column in layout.columns.items()
    )
    sheet = f", sheet {layout.grid.name!r}" if layout.grid.name else ""
    return f"{format_count(len(layout.rows), 'row')} of {source}{sheet}, with {'; '.join(uses)}."


def _chosen_layout(
    readings: Sequence[GridReader], source: str, mapping: Mapping[str, str], say: Say, warn: Say
) -> Layout | None:
    """Read a source in the way that finds its headings, and name a workbook's other sheets.

    That is the first sheet that has parameters, or the separator that gives the most.
    """
    chosen = readings[0]
    if len(readings) > 1:
        looks = [read(_FIRST_LINES) for read in readings]
        layouts = {i: found for i, grid in enumerate(looks) if (found := layout_of(grid, mapping))}
        usable = [i for i, found in layouts.items() if found.columns and found.rows]
        cut_short = [i for i, grid in enumerate(looks) if grid.problem]
        if usable and looks[0].name:
            best = usable[0]
        elif cut_short and not any(found.columns for found in layouts.values()):
            best = cut_short[0]
        else:
            ranks = {
                i: (len(each.columns), each.regularity, each.merit) for i, each in layouts.items()
            }
            best = max(ranks, key=ranks.__getitem__, default=0)
        chosen = readings[best]
        for i, grid in enumerate(looks):
            if grid.name and i != best and (grid.lines or grid.problem):
                tell = warn if i in usable or grid.problem else say
                tell(f"{source}, sheet {grid.name!r}: not read, since one sheet is read at a time")
    grid = chosen(None)
    if grid.problem:
        raise InputError(f"{source}: {grid.problem}")
    return layout_of(grid, mapping)


def _check_headings(layout: Layout, source: str, mapping: Mapping[str, str]) -> None:
    """Refuse a mapping of a column that is not there, and a sheet that sets no parameter."""
    listed = ", ".join(repr(heading[:40]) for heading in layout.headings if heading)[:1000]
    with_and_without_units = layout.headings + [cell.text for cell in layout.top.cells]
    for name in mapping:
        if not any(headings.is_named(text, name) for text in with_and_without_units):
            raise InputError(f"{source}: has no column {name!r} to map: its headings are {listed}")
    if not layout.columns:
        raise InputError(
            f"{source}: none of its headings ({listed}) is a parameter: name them like "
            f"'radius (nm)', or map them, as in {_mapped('CD45 density', 'density')}"
        )


def _carried(cell: Cell, is_parameter: bool, is_escaped: bool) -> str | float:
    """Return a cell as it goes into the answer. A number stays a number.

    An earlier answer in CSV `is_escaped`: it has an apostrophe before text that could be a formula.
    """
    if cell.number is not None and not cell.problem:
        if cell.text == f"{cell.number:.15g}":  # as most are, so they need no parsing
            return cell.number
        if not isinstance(cell.text, Formatted) and grammar.bare(cell.text) is not None:
            return cell.number
    if isinstance(cell.text, Formatted):
        return cell.text
    text = cell.text.removeprefix("'") if is_escaped else cell.text
    return grammar.number_or_text(text) if is_parameter else text


def _kept_columns(layout: Layout, ours: Collection[int]) -> dict[int, str]:
    """Return the heading of each column that goes into the answer, by its index."""
    width = max(len(line.cells) for line in (layout.top, *layout.rows))
    texts = layout.headings + [""] * (width - len(layout.headings))
    return {
        index: text
        for index, text in enumerate(texts)
        if index not in ours
        and (text or any(row.cell(index).text and not row.is_spanned(index) for row in layout.rows))
    }


def _sheet(
    readings: Sequence[GridReader],
    source: str,
    shared: Condition,
    mapping: Mapping[str, str],
    say: Say,
    warn: Say,
) -> Sheet:
    layout = _chosen_layout(readings, source, mapping, say, warn)
    if layout and layout.columns:
        layout = with_only_systems(layout, source, mapping, say, warn)
    if not (layout and layout.rows):
        raise InputError(f"{source}: has no rows: give it headings, and a system in each row below")
    if len(layout.rows) > limits.MAX_ROWS:
        raise limits.too_many_rows()
    for remark in _remarks(layout, mapping):
        warn(remark)

    reader = RowReader(layout, shared)
    reader.check_headings()
    reader.refuse_if_any_is_bad(source)
    _check_headings(layout, source, mapping)
    own_values = [reader.values_of(line) for line in layout.rows]
    reader.refuse_if_any_is_bad(source)

    ours = answer_columns.earlier_answers(layout)
    kept = _kept_columns(layout, ours)
    is_escaped = bool(ours and layout.grid.separator)
    names = _distinct([text.removeprefix("'") if is_escaped else text for text in kept.values()])
    if ours:
        replaced = ", ".join(layout.headings[index] for index in ours)
        say(f"{source} holds an earlier answer, whose columns are replaced: {replaced}")
    for warning in (*reader.warnings(source), *answer_columns.stale_warnings(names)):
        warn(warning)
    rows = []
    for line, own in zip(layout.rows, own_values, strict=True):
        cells = [_carried(line.cell(i), i in layout.columns, is_escaped) for i in kept]
        rows.append(SheetRow(line.number, cells, own))
    return Sheet(names, rows, _summary(layout, source), ours)


def _file_readings(path: Path, source: str, name: str | None, warn: Say) -> list[GridReader]:
    raw = first_bytes(path, limits.MAX_FILE_BYTES + 1, source)
    if len(raw) > limits.MAX_FILE_BYTES:
        megabytes = limits.MAX_FILE_BYTES // 10**6
        raise limits.UnreadableError(
            f"is larger than {megabytes} MB, which is the limit: split it up"
        )
    if raw.startswith(b"PK\x03\x04"):
        return workbook_readings(raw, source, name)
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source}: is an old or locked Excel file: save it as plain XLSX or CSV")
    if name is not None:
        raise InputError(
            f"{source}: is not a workbook, so it has no sheet {name!r}: leave that out"
        )
    text, warning = decoded(raw, source)
    if "\0" in text:
        raise InputError(f"{source}: is not text or a workbook: save it as CSV or XLSX")
    if warning:
        warn(warning)
    return text_readings(text)


def read_sheet(
    table: "Path | pd.DataFrame",
    shared: Condition,
    say: Say,
    warn: Say,
    column: Any = None,
    name: str | None = None,
) -> Sheet:
    """Read a file or a DataFrame, or raise InputError with every bad cell.

    `column` maps headings to parameters, and `name` is that of a workbook's sheet. `say` is told
    of what is plainly no system, such as a title, and `warn` of anything that may be misread.
    """
    mapping = headings.read_mapping(column)
    source = str(table) if isinstance(table, Path) else frames.SOURCE
    try:
        if isinstance(table, Path):
            readings = _file_readings(table, source, name, warn)
        else:
            readings = [lambda _: frames.frame_grid(table)]
        return _sheet(readings, source, shared, mapping, say, warn)
    except limits.UnreadableError as error:
        raise InputError(f"{source}: {error}") from None
