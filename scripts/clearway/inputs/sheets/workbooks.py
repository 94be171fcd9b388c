"""XLSX files, which openpyxl reads: which are refused first, and which sheets may be read."""

import io
import re
import warnings
import zipfile
from typing import Any

from clearway.errors import InputError
from clearway.inputs.sheets import limits
from clearway.inputs.sheets.grid import GridReader
from clearway.inputs.sheets.worksheet import Worksheet

_ELEMENTS_PER_CELL = 4  # the cell, its formula, and its value or its text
_LONGEST_TEXT = 1 << 20  # bytes. No cell within the limit takes this many, however it is escaped.
# openpyxl makes a cell for each place that one of these covers.
_AREA = re.compile(rb'(?:mergeCell|hyperlink) [^<>]*?ref="([$A-Z\d]+:[$A-Z\d]+)"')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_NOT_CALCULATED = re.compile(
    rb'calcPr [^<>]*(?:fullCalcOnLoad="(?:1|true)"|calcMode="manual"[^<>]*calcOnSave="(?:0|false)")'
)
# openpyxl leaves out the newer kind of conditional format.
_UNSEEN_FORMAT = re.compile(
    rb"<x14:dxf>(?:<font>(?:<[^/][^<>]*>)*?<strike|(?:<font>.{0,500}?)?<numFmt)"
)


def _parts(raw: bytes) -> dict[str, bytes]:
    """Return a workbook's XML by name. zipfile never gives more than a part's stated size."""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > limits.MAX_EXPANDED_BYTES:
            raise limits.UnreadableError(
                f"expands to more than {limits.MAX_EXPANDED_BYTES // 10**6} MB, which is the "
                "limit: copy the rows and columns that are needed to a new file"
            )
        return {name: archive.read(name) for name in archive.namelist() if name.endswith(".xml")}


def _check_size(parts: list[bytes], sheets: list[bytes]) -> None:
    """Refuse a workbook that is past a limit, which counting shows far sooner than reading."""
    from openpyxl.utils.cell import range_boundaries  # slow to import

    for xml in parts:
        starts = range(0, len(xml) - _LONGEST_TEXT, _LONGEST_TEXT)
        if any(xml.find(b"<", start, start + _LONGEST_TEXT) < 0 for start in starts):
            raise limits.too_long("one of its cells")
        if xml.count(b"<") - xml.count(b"</") > _ELEMENTS_PER_CELL * limits.MAX_CELLS:
            raise limits.too_many_cells()
    if sum(xml.count(b"mergeCell ") for xml in sheets) > limits.MAX_MERGES:
        raise limits.UnreadableError(
            f"has more than {limits.MAX_MERGES:,} merges, which is the limit: unmerge them"
        )
    cells = sum(xml.count(b"<c ") for xml in sheets)
    for area in (area for xml in sheets for area in _AREA.findall(xml)):
        left, top, right, bottom = (edge or 0 for edge in range_boundaries(area.decode()))
        cells += (right - left + 1) * (bottom - top + 1) - 1
    if cells > limits.MAX_CELLS:
        raise limits.too_many_cells()
    if min(xml.count(b"</v></c></row>") for xml in sheets) > limits.MAX_LINES:
        raise limits.too_many_rows()


def _loaded(raw: bytes, *, as_values: bool) -> Any:
    import openpyxl  # slow to import

    with warnings.catch_warnings(action="ignore"):  # of what it would lose if it saved the file
        return openpyxl.load_workbook(
            io.BytesIO(raw), data_only=as_values, rich_text=as_values, keep_links=False
        )


def _worksheets(raw: bytes, source: str) -> list[Worksheet]:
    parts = _parts(raw)
    sheets = [xml for xml in parts.values() if b"sheetData" in xml]
    _check_size(list(parts.values()), sheets)
    if any(b"<!DOCTYPE" in xml for xml in parts.values()):
        raise ValueError("its entities could expand without limit")
    if b"styles+xml" in parts["[Content_Types].xml"] and "xl/styles.xml" not in parts:
        raise ValueError("openpyxl would not find the number formats")
    if any(map(_UNSEEN_FORMAT.search, sheets)):
        raise InputError(
            f"{source}: has a conditional format that can change how a value reads: clear it"
        )
    values = _loaded(raw, as_values=True)
    formulas = _loaded(raw, as_values=False) if any(map(_FORMULA.search, sheets)) else values
    is_calculated = not any(map(_NOT_CALCULATED.search, parts.values()))
    if not values.worksheets:
        raise ValueError("a workbook has at least one sheet")
    return [Worksheet(own, formulas[own.title], is_calculated) for own in values.worksheets]


def workbook_readings(raw: bytes, source: str, wanted: str | None) -> list[GridReader]:
    """Return a way to read the sheet that is wanted, or else each one that is not hidden."""
    try:
        every = _worksheets(raw, source)
    except InputError:
        raise
    except Exception:  # zipfile and openpyxl have many errors, and all mean the same here
        raise InputError(
            f"{source}: is damaged, or is not an ordinary XLSX workbook: open it in a spreadsheet "
            "program, and save it again as XLSX (not Strict) or CSV"
        ) from None
    if wanted is None:
        sheets = [sheet for sheet in every if not sheet.is_hidden] or every
    else:
        key = wanted.strip().casefold()
        sheets = [sheet for sheet in every if sheet.name.strip().casefold() == key]
    if not sheets:
        names = ", ".join(sheet.name for sheet in every)
        raise InputError(f"{source}: has no sheet named {wanted!r}: use {names}")
    return [sheet.grid for sheet in sheets]
