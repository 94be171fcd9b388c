"""A sheet past a limit is refused by that limit's name, and a large ordinary one is read."""

import pandas as pd
import pytest

from clearway import InputError
from clearway.inputs.sheets import limits
from sheet_support import cells, read, rewritten, saved, written

ROWS = [["id", "barrier"], ["a", 1]]


def with_more(folder, before, xml):
    """A small workbook, with more XML in its sheet."""
    path = written(folder, ROWS)
    return rewritten(path, lambda _, contents: contents.replace(before, xml + before))


def with_merges(folder, merges):
    return with_more(folder, b"<pageMargins", b"<mergeCells>" + merges + b"</mergeCells>")


def test_a_long_merge_is_read_and_a_vast_one_is_refused(tmp_path):
    assert read(with_merges(tmp_path, b'<mergeCell ref="B2:B2000"/>'))[1] == cells({"barrier": 1})
    with pytest.raises(InputError, match="600,000 cells"):
        read(with_merges(tmp_path, b'<mergeCell ref="D1:Z1048576"/>'))


def test_blank_rows_and_columns_of_an_export_are_read(tmp_path):
    text = "id,barrier" + "," * 16_382 + "\na,1" + "," * 16_382 + "\n,,\n" * 10_000
    sheet, systems = read(saved(tmp_path, text))
    assert (sheet.headings, systems) == (ROWS[0], cells({"barrier": 1}))


def test_the_widest_sheet_is_read_even_if_its_headings_are_all_alike(tmp_path):
    sheet, _ = read(saved(tmp_path, "barrier" + ",x" * 499 + "\n1" + ",2" * 499))
    assert len(set(sheet.headings)) == limits.MAX_COLUMNS


@pytest.mark.parametrize(
    ("before", "piece", "count", "said"),
    [
        (b"</sheetData>", b'<row><c s="1"/></row>', limits.MAX_CELLS + 1, "600,000 cells"),
        (b"</sheetData>", b"<row><c><v>1</v></c></row>", limits.MAX_LINES, "10,000 rows"),
        (b"</t></si></sst>", b"x", 3_000_000, "limit on a cell's length is 32,767"),
        (b"</t></si></sst>", b"x", 40_000, "40,001 characters in A2"),
        (b"<pageMargins", b'<mergeCell ref="D1:D2"/>', limits.MAX_MERGES + 9, "100,000 merges"),
        (b"</row></sheetData>", b'<c r="SG2"><v>1</v></c>', 1, "500 columns.*SG2"),
    ],
    ids=["cells", "rows", "vast cell", "long cell", "merges", "columns"],
)
def test_a_workbook_past_a_limit_is_refused(tmp_path, before, piece, count, said):
    with pytest.raises(InputError, match=f"sheet.xlsx: .*{said}"):
        read(with_more(tmp_path, before, piece * count))


def test_a_workbook_is_refused_by_its_stated_size_before_it_is_expanded(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_EXPANDED_BYTES", 1_000_000)
    with pytest.raises(InputError, match="expands to more than 1 MB"):
        read(with_more(tmp_path, b"</sheetData>", b"not even XML <" * 100_000))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("id,barrier\na,1" + "," * 100_000, "500 columns.*row 2"),
        ("barrier" + ",x" * 4000 + "\n1", "500 columns"),
        ("id\tbarrier\n" + "x" * 140_000 + "\t1", "140,000 characters in A2"),
        ('id,barrier\n"' + "x\n" * 70_000 + '",1', "too many characters in a cell of row 2"),
        ("barrier\n1" + "\n" * 1_100_000, "10,000 rows"),
    ],
    ids=["commas", "columns", "cell", "cell of many lines", "lines"],
)
def test_a_text_file_past_a_limit_is_refused(tmp_path, text, said):
    with pytest.raises(InputError, match=f"sheet.csv: .*{said}"):
        read(saved(tmp_path, text))


def test_a_frame_has_the_same_limits():
    with pytest.raises(InputError, match="500 columns"):
        read(pd.DataFrame([range(501)]))
    with pytest.raises(InputError, match="40,000 characters in a cell of 'id'"):
        read(pd.DataFrame({"id": ["x" * 40_000], "barrier": [1]}))
