"""Flags and output files lose nothing."""

import json
import os
import stat
import subprocess
import threading

import openpyxl
import pytest

import clearway
from clearway import InputError
from clearway.pipeline.tables import read_csv, write_csv
from clearway.studies.registry import load_plan
from support import BIN, ask, read_rows, write_config

SYSTEM = ("--dim", 1, "--half-width", 2, "--precision", 0.1)
SWEEP = ("sweep", *SYSTEM, "--vary", "particles=2,3")


def test_a_flag_that_is_given_twice_warns_and_the_last_wins():
    once = ask("mfpt", *SYSTEM, "--particles", 3)
    twice = ask("mfpt", *SYSTEM, "--particles", 5, "--particles", 3)
    assert (twice.stdout, once.stderr) == (once.stdout, "")
    assert "--particles is given 2 times" in twice.stderr
    assert "--species" in twice.stderr


def test_every_file_is_written_and_has_its_seed(tmp_path):
    seed = 2**62 + 1  # which a spreadsheet would round as a number
    files = "--csv a.csv --csv a.xlsx --plot a.png --plot a.svg"
    ask(*SWEEP, "--seed", seed, *files.split(), cwd=tmp_path)
    assert read_rows(tmp_path / "a.csv")[0]["seed"] == str(seed)
    headings, first, _ = openpyxl.load_workbook(tmp_path / "a.xlsx").active.values
    assert first[headings.index("seed")] == str(seed)
    for picture in ("a.png", "a.svg"):
        assert f"seed {seed}".encode() in (tmp_path / picture).read_bytes()


def test_a_picture_that_fails_costs_no_answer(tmp_path):
    words = "mfpt", "--dim", 1, "--occupancy", 900, "--samples", 500, "--plot", "a.png"
    done = ask(*words, cwd=tmp_path, status=2)
    assert "Mean time" in done.stdout
    assert "too long to draw" in done.stderr


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_a_pipe_is_written_to_and_stays(tmp_path, name):
    os.mkfifo(tmp_path / name)
    received = []
    reader = threading.Thread(
        target=lambda: received.append((tmp_path / name).read_bytes()), daemon=True
    )
    reader.start()
    ask(*SWEEP, "--csv", name, "--csv", f"plain-{name}", cwd=tmp_path)
    reader.join(10)
    assert received == [(tmp_path / f"plain-{name}").read_bytes()]
    assert stat.S_ISFIFO((tmp_path / name).stat().st_mode)


def test_an_open_file_that_is_named_by_its_number_is_added_to(tmp_path):
    with (tmp_path / "log.txt").open("a") as log:
        log.write("before\n")
        log.flush()
        write_csv(tmp_path / f"/dev/fd/{log.fileno()}", [{"a": 1}])
    assert (tmp_path / "log.txt").read_text() == "before\na\n1\n"


def test_a_file_is_written_though_nobody_reads_what_is_printed(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    words = [BIN / "clearway", *map(str, SWEEP), "--csv", "h.csv"]
    subprocess.run(words, cwd=tmp_path, stdout=writing, stderr=subprocess.DEVNULL)
    os.close(writing)
    assert len(read_rows(tmp_path / "h.csv")) == 2


@pytest.mark.parametrize(
    "words",
    [
        ("mfpt", *SYSTEM, "--particles", 3),
        ("threshold", *SYSTEM, "--time", 2),
        ("capacitance", 4, "--precision", 0.05),
        SWEEP,
    ],
    ids=lambda words: words[0],
)
def test_json_says_how_to_get_it_again(words):
    values = json.loads(ask(*words, "--seed", 41, "--json").stdout)
    assert (values["seed"], values["version"]) == (41, clearway.__version__)
    for row in values.get("rows", [values]):
        assert (row["seed"], bool(row["estimator"])) == (41, True)


def test_a_heading_reaches_the_workbook_as_it_was_given(tmp_path):
    write_csv(tmp_path / "table.csv", [{"=2+2.barrier": 1, "'quoted": 2}])
    assert list(read_csv(tmp_path / "table.csv")) == ["=2+2.barrier", "'quoted"]


def test_the_plan_keeps_its_columns_apart(tmp_path):
    scenario = {"name": "a", "dim": 2, "radius": "100 nm", "diffusivity": "0.1 um^2/s"}
    scenario |= {"occupancy": 3.3333, "off_rate": "1/s", "deadline": "1 s"}
    (tmp_path / "mine.json").write_text(json.dumps({"scenarios": [scenario]}))
    printed = ask("plan", "--configfile", "mine.json", cwd=write_config(tmp_path)).stdout
    rows = [line.split() for line in printed.splitlines() if line.startswith("scenarios")]
    assert {(row[1], row[3]) for row in rows} == {("2", "33.3")}


def test_studies_that_are_left_out_do_not_count_towards_the_limit(tmp_path, monkeypatch):
    monkeypatch.chdir(write_config(tmp_path))
    monkeypatch.setattr("clearway.studies.registry.MAX_POINTS", 20)
    assert len(load_plan().samples) < 20
    (tmp_path / "all.yaml").write_text("figures: {only: [fig3, what_it_takes]}")
    with pytest.raises(InputError, match="the limit is 20"):
        load_plan([tmp_path / "all.yaml"])


@pytest.mark.parametrize("vary", ["occupancy=2:2.01:5", "{at_most: '0%:10%:3'}"])
def test_a_scenarios_range_that_repeats_a_system_is_refused(tmp_path, vary):
    keys = "name: a, dim: 1, radius: 1 um, diffusivity: 1 um2/s, occupancy: 2, deadline: 1 s"
    (tmp_path / "mine.yaml").write_text(f"scenarios: [{{{keys}, vary: {vary}}}]")
    with pytest.raises(InputError, match="give the same system"):
        load_plan([tmp_path / "mine.yaml"])
