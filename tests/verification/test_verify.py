"""`clearway verify` passes a finished run, and fails with the true cause on any other."""

import json
import os
import random
import shutil
import sys

import openpyxl
import pytest

from clearway import ShardError, read_shard
from clearway.pipeline.records import Records, record_name
from clearway.verification.comparison import OF_ANOTHER_CONFIG, Expected, compare
from clearway.verification.expected import expected_files
from support import ROOT, ask, require, run, snakemake

QUICK = "--configfile", ROOT / "config/quick.yaml"
POINTER = "version https://git-lfs.github.com/spec/v1\noid sha256:4d7a21\nsize 12345\n"


def a_shard(results, index=5):
    return sorted(results.glob("samples/*/*/*.parquet"))[index]


def tables_in(results):
    return [name for name in Records(results).by_output if name.startswith("tables/")]


def verify(folder, *flags, status):
    return ask("verify", *flags, folder, status=status).stdout


def test_no_folder_passes_with_a_file_removed_cut_short_or_hidden(results):
    expected, generator = expected_files(results), random.Random(25)
    assert compare(results, expected).passes
    kinds = [
        sorted(name for name in expected.files if name.startswith(start))
        for start in ("samples/", "tables/", "figures/", ("config", "prov", "report", "tables.x"))
    ]
    for attempt in range(24):
        path = results / generator.choice(kinds[attempt % 4])
        contents, hidden = path.read_bytes(), path.rename(path.with_name(f".{path.name}.hidden"))
        if attempt % 3 == 0:
            path.write_bytes(contents[: generator.randrange(len(contents) - 20)])
        elif attempt % 3 == 1:
            hidden.unlink()
        # Only config.json and the report have a say in what is expected, and that is slow.
        found = compare(results, expected if path.parent != results else expected_files(results))
        assert not found.passes, path
        assert "All " not in found.line
        path.write_bytes(contents)


def test_what_is_missing_is_counted_and_partial_checks_the_rest(results):
    for path in (a_shard(results, 5), a_shard(results, 90), results / "tables/fit.json"):
        path.unlink()
    assert "2 shards and 1 table are missing" in verify(results, status=1)
    printed = verify(results, "--partial", status=0)
    assert "partial" in printed
    assert "All " not in printed


def test_an_interrupted_run_is_unfinished(results):
    tables = tables_in(results)
    for name in ("tables", "figures", "samples/rare"):
        shutil.rmtree(results / name)
    for name in ("report.html", "tables.xlsx"):
        (results / name).unlink()
    printed = verify(results, status=1)
    assert "unfinished" in printed
    assert f"{len(tables)} tables and " in printed


def test_a_file_with_no_record_or_of_other_code_is_out_of_date(results):
    record = results / "tables/.fit.json.record"
    values = json.loads(record.read_bytes())
    values["software"]["clearway/studies/paper/fit/likelihood.py"] = "edited"
    record.write_text(json.dumps(values))
    assert "tables/fit.json is out of date, since clearway/studies" in verify(results, status=1)
    record.unlink()
    assert "tables/fit.json is out of date, since it has no record" in verify(results, status=1)


def test_tables_that_were_sent_alone_are_checked_with_partial(results, tmp_path):
    sent = tmp_path / "sent"
    shutil.copytree(results / "tables", sent / "tables", ignore=shutil.ignore_patterns(".*"))
    assert "--partial" in verify(sent, status=1)
    count = len(tables_in(results))
    assert f"0 shards and {count} tables match" in verify(sent, "--partial", status=0)
    claims = sent / "tables/claims.csv"
    claims.write_text(claims.read_text().replace(",too few samples,", ",reproduced,", 1))
    assert "tables/claims.csv, which was edited" in verify(sent, "--partial", status=1)


@pytest.mark.thorough
@pytest.mark.parametrize("target", ["fig4", "results/quick/tables/fit.json"])
def test_a_finished_run_of_one_target_passes_as_partial(quick, tmp_path, target):
    results = tmp_path / "results/quick"
    shutil.copytree(quick / "results/quick/samples/direct", results / "samples/direct")
    printed = snakemake(tmp_path, target, *QUICK)
    line = verify(tmp_path, status=0).partition(": ")[2].strip()
    assert "partial" in line
    assert "All " not in line
    assert (line in printed) == (target != "fig4")
    (results / "tables/points/density.csv").unlink()
    shutil.rmtree(results / "samples/direct/d1_n10_L10")
    assert "1 shard and 1 table are missing" in verify(tmp_path, status=1)


@pytest.mark.parametrize("name", ["shard", "tables/points/fit.csv"])
@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.symlink_to("gone"), "is a link whose target is gone"),
        (lambda path: path.write_text(POINTER), "is a Git LFS pointer"),
    ],
)
def test_the_true_cause_is_given_and_the_rest_is_checked(results, name, spoil, cause):
    path = a_shard(results) if name == "shard" else results / name
    before = compare(results, Expected(), is_partial=True)
    path.unlink()
    spoil(path)
    printed = verify(results, "--partial", status=1)
    assert f"{path.relative_to(results)} {cause}" in printed
    assert "delete" not in printed.lower()
    after = compare(results, Expected(), is_partial=True)
    assert after.shards + after.tables == before.shards + before.tables - 1
    if name == "shard":  # as a job would report it
        with pytest.raises(ShardError, match=cause) as error:
            read_shard(path)
        assert "delete" not in str(error.value)


def test_a_folder_of_shards_that_is_a_dead_link_is_named_once(results):
    shutil.rmtree(results / "samples")
    (results / "samples").symlink_to("/scratch/that/was/purged")
    for flags in ([], ["--partial"]):
        assert ": samples is a link whose target is gone" in verify(results, *flags, status=1)


def test_files_that_may_not_be_read_are_named_as_such(results):
    # Root can read anything, unless it gives that right up.
    drop = ["setpriv", "--bounding-set", "-dac_override,-dac_read_search"] * (os.geteuid() == 0)
    require(not drop or shutil.which("setpriv"), "setpriv is not installed")
    shard = a_shard(results)
    for path in (shard, results / "tables/points"):
        path.chmod(0)
    printed = run(*drop, sys.executable, "-m", "clearway", "verify", results, status=1).stdout
    (results / "tables/points").chmod(0o755)
    assert f"{shard.relative_to(results)} cannot be read (permission denied)" in printed
    assert "The same goes for 1 more" in printed
    assert "delete" not in printed.lower()


def test_a_projects_own_folders_do_not_hide_its_results(results):
    project = results.parents[1]
    for name in ("samples/a.fastq", "tables/claims.csv"):
        (project / name).parent.mkdir()
        (project / name).write_text("mine\n")
    assert ask("verify", cwd=project).stdout.startswith("results/quick: All ")


def change_config(path, section, **values):
    config = json.loads(path.read_bytes())
    (config[section] if section else config).update(values)
    path.write_text(json.dumps(config))


@pytest.fixture
def unrecorded(results):
    """The same results with no records, which are checked as those of an earlier release are."""
    for job, record in Records(results).by_job.items():
        (results / record_name(job)).unlink()
        for table in map(results.joinpath, record.outputs if record.recipe else []):
            table.with_name(f".{table.name}.recipe").write_text(f"{record.recipe}\n")
    assert verify(results, status=0).partition(": ")[2].startswith("All ")
    return results


@pytest.mark.thorough
@pytest.mark.parametrize("text", [None, "[1]", "{}", '{"seed": 7}', "{"])
@pytest.mark.parametrize("folder", ["results", "unrecorded"])
def test_a_config_that_is_not_the_runs_fails_and_so_does_what_is_missing(folder, text, request):
    results = request.getfixturevalue(folder)
    (results / "report.html").unlink()
    shutil.rmtree(results / "figures")
    if text is None:
        change_config(results / "config.json", "", seed=7)
    else:
        (results / "config.json").write_text(text)
    printed = verify(results, status=1)
    assert "config.json" in printed
    assert "files are missing" in printed
    assert "config.json" in verify(results, "--partial", status=1)


def test_with_no_records_a_report_of_another_config_fails(unrecorded):
    page = unrecorded / "report.html"
    page.write_text(page.read_text().replace("seed&#34;: 2016", "seed&#34;: 7"))
    assert f"report.html {OF_ANOTHER_CONFIG}" in verify(unrecorded, status=1)


@pytest.mark.parametrize(
    ("section", "change", "table"),
    [("fit", {"grid": 77}, "fit.json"), ("density", {"samples": 55}, "density.csv")],
)
def test_with_no_records_each_table_is_compared_with_the_folders_config(
    unrecorded, section, change, table
):
    (unrecorded / "report.html").unlink()
    for name in ("config.json", "targets/all.json"):
        change_config(unrecorded / name, section, **change)
    found = compare(unrecorded, expected_files(unrecorded))
    assert any(f"{table} {OF_ANOTHER_CONFIG}" in text for text in found.conflicts)
    assert not [text for text in found.conflicts if "capacitance" in text]
    assert "another config" in verify(unrecorded, "--partial", status=1)


@pytest.mark.parametrize(
    "name",
    ["tables.xlsx", "report.html", "figures/fig4.png", "figures/fig4.pdf", "figures/fig4.csv"],
)
def test_zeros_inside_a_file_are_found(results, name):
    contents = bytearray((results / name).read_bytes())
    middle = len(contents) // 2
    contents[middle : middle + 200] = bytes(200)
    (results / name).write_bytes(contents)
    assert f"The first is {name}" in verify(results, status=1)


@pytest.mark.parametrize("kept", [2, -1])
def test_a_figures_data_that_was_cut_at_the_end_of_a_line_is_found(results, kept):
    data = results / "figures/fig4.csv"
    data.write_text("".join(data.read_text().splitlines(keepends=True)[:kept]))
    for flags in ([], ["--partial"]):
        assert "figures/fig4.csv, which was cut short" in verify(results, *flags, status=1)


def test_with_no_records_a_workbook_with_another_number_is_found(unrecorded):
    book = openpyxl.load_workbook(unrecorded / "tables.xlsx")
    book.save(unrecorded / "tables.xlsx")
    verify(unrecorded, status=0)  # so saving it again does no harm
    book["capacitance"]["B3"] = 1.001 * book["capacitance"]["B3"].value
    book.save(unrecorded / "tables.xlsx")
    assert "does not have the numbers of tables/capacitance.csv" in verify(unrecorded, status=1)
