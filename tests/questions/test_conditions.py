"""A sheet's answers: by the command, from Python and in the workflow."""

import json
import re

import openpyxl
import pandas as pd
import pytest

import clearway
from sheet_support import COLUMNS, SECTION, SHEET, has_the_four_times
from support import ask, read_rows, shards, snakemake, write_config

FLAGS = ["--dim", 2, *(f"--column={name}={key}" for name, key in COLUMNS.items())]
OURS = ["answer", "mfpt", "stderr", "time_unit", "log10_mfpt", "method", "warning", "seed"]


@pytest.fixture
def sheet(tmp_path):
    (tmp_path / "sheet.csv").write_text(SHEET, encoding="utf-8")
    return tmp_path / "sheet.csv"


def test_the_command_gives_the_sheet_back_and_can_read_that_again(sheet):
    table, book = sheet.with_name("out.csv"), sheet.with_name("out.xlsx")
    flags = *FLAGS, "--precision", 0.03, "--time", "5s"
    done = ask("conditions", sheet, *flags, "--csv", table, "--csv", book)
    assert "'Receptors' as sites" in done.stderr
    rows = read_rows(table)
    assert has_the_four_times(rows)
    assert list(rows[0])[7:] == [*OURS, "chance_by_deadline", "chance_stderr"]
    given = read_rows(sheet)
    given[0]["Notes"] = "'=the paper's cell"  # so that a spreadsheet does not run it
    assert [dict(list(row.items())[:7]) for row in rows] == given
    first = openpyxl.load_workbook(book).active[2]
    assert (first[0].value, first[1].value, first[6].data_type) == ("007", 955, "s")
    for path in (table, book):
        assert ask("conditions", path, *flags, "--csv", "-").stdout == table.read_text()


def test_a_row_is_what_mfpt_gives_wherever_it_stands():
    table = pd.DataFrame({"N0": [3, None, 9, 3], "method": list("abcd")}, index=list("wxyz"))
    shared = {"dim": 1, "half_width": 10, "occupancy": 6, "precision": 0.05, "seed": 4}
    found = clearway.conditions(table, **shared)
    assert found[["N0", "method"]].equals(table)
    assert found.clearway_method.tolist() == ["direct", "direct", "rare", "direct"]
    for label, occupancy in zip("wxyz", (3, 6, 9, 3), strict=True):
        alone = clearway.mfpt(
            clearway.System.from_occupancy(1, occupancy, 10), precision=0.05, seed=4
        )
        assert found.mfpt[label] == alone.mfpt
    assert clearway.conditions(found.iloc[::-1], **shared).equals(found.iloc[::-1])


def test_a_costly_row_loses_no_other(tmp_path):
    (tmp_path / "sheet.csv").write_text("N0,deadline\n2,1\n40,1\n3,\n")
    flags = "--dim", 1, "--method", "direct", "--precision", 0.1, "--json"
    done = ask("conditions", tmp_path / "sheet.csv", *flags, status=1)
    rows = json.loads(done.stdout)["rows"]
    assert [row["mfpt"] is None for row in rows] == [False, True, False]
    assert [row["chance_by_deadline"] is None for row in rows] == [False, True, True]
    assert "use --method rare" in rows[1]["warning"]
    assert "warning: in row 3, this would take" in done.stderr


def test_it_never_writes_over_its_input(sheet):
    sheet.with_name("link.csv").symlink_to(sheet)
    for name in ("sheet.csv", "link.csv"):
        done = ask("conditions", sheet, *FLAGS, "--csv", name, cwd=sheet.parent, status=2)
        assert "is the sheet that is being read" in done.stderr
    assert sheet.read_text(encoding="utf-8") == SHEET


@pytest.mark.thorough
def test_in_the_workflow_a_new_row_is_all_that_is_simulated_and_changes_no_other(finished):
    path = finished / "config/my sheet.csv"
    lines = SHEET.splitlines(keepends=True)
    path.write_text("".join([*lines[:2], lines[3]]), encoding="utf-8")
    write_config(finished, conditions=SECTION)
    snakemake(finished, "results/tables/conditions.csv")
    before, drawn = read_rows(finished / "results/tables/conditions.csv"), shards(finished)

    path.write_text(SHEET, encoding="utf-8")
    snakemake(finished)
    rows = read_rows(finished / "results/tables/conditions.csv")
    assert has_the_four_times(rows)
    assert [rows[0], rows[2]] == before
    assert shards(finished).items() > drawn.items()
    assert len({name.rpartition("/")[0] for name in shards(finished).keys() - drawn}) <= 2
    book = openpyxl.load_workbook(finished / "results/tables.xlsx")
    assert [cell.value for cell in book["conditions"]["A"]][:3] == ["Label", "007", "008"]
    page = (finished / "results/report.html").read_text(encoding="utf-8")
    assert rows[0]["answer"] in re.sub("</?span[^>]*>", "", page)
    path.unlink()  # the folder's config has the sheet's contents
    assert "is missing" not in ask("verify", cwd=finished, status=1).stdout
    assert "conditions.file: config/my sheet.csv: cannot be read" in snakemake(finished, status=2)


@pytest.mark.thorough
def test_in_the_workflow_a_costly_row_is_left_without_an_answer(finished):
    (finished / "sheet.csv").write_text("name,N0,at most\ncheap,2,\ncostly,145,100\n")
    write_config(finished, conditions={"file": "sheet.csv", "dim": 2, "most_seconds": 1})
    assert "at costly: this would take" in snakemake(finished)
    rows = read_rows(finished / "results/tables/conditions.csv")
    assert [row["method"] for row in rows] == ["direct", ""]
