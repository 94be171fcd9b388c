"""Every output follows from the present config and code, whatever Snakemake remembers."""

import shutil

import pytest
from clearway.pipeline.sources import source_files
from clearway.workflow.steps import steps

from clearway.location import PACKAGE
from clearway.pipeline.tables import Tables
from clearway.studies.registry import Config, load_plan, make_plan
from support import TINY, copy_of_the_project, read_rows, shards, snakemake, tables, write_config

TABLE = "results/tables/points/density.csv"
MORE = {"occupancies": [2, 3, 4]}


def occupancies(path):
    return [float(row["occupancy"]) for row in read_rows(path)]


def test_without_snakemakes_records_the_report_follows_the_config(finished):
    shutil.rmtree(finished / ".snakemake")
    write_config(finished, density=MORE)
    snakemake(finished)
    assert occupancies(finished / TABLE) == [2, 3, 4]
    drawn = [row["x"] for row in read_rows(finished / "results/figures/fig4.csv") if row["method"]]
    assert drawn == ["2.0", "3.0", "4.0"]
    assert "      3.0,\n      4.0" in (finished / "results/report.html").read_text()


def test_by_file_times_alone_a_table_follows_the_seed_there_and_back(finished):
    before = (finished / TABLE).read_bytes()
    snakemake(finished, TABLE, "--config", "seed=7", "--rerun-triggers", "mtime")
    assert (finished / TABLE).read_bytes() != before
    snakemake(finished, TABLE, "--rerun-triggers", "mtime")  # all of these shards are older
    assert (finished / TABLE).read_bytes() == before


def test_the_run_after_a_touch_mends_it(finished):
    write_config(finished, density=MORE)
    snakemake(finished, TABLE, "--touch")
    assert occupancies(finished / TABLE) == [2, 4]
    snakemake(finished, TABLE)
    assert occupancies(finished / TABLE) == [2, 3, 4]


def test_a_run_in_a_copied_folder_leaves_the_original_alone(finished, undisturbed):
    shutil.copytree(finished / "results", finished / "2026_12_21")
    write_config(finished, density=MORE)
    table = "2026_12_21/tables/points/density.csv"
    snakemake(finished, table, "--config", "results_dir=2026_12_21")
    assert occupancies(finished / table) == [2, 3, 4]
    assert (tables(finished), shards(finished)) == (tables(undisturbed), shards(undisturbed))


def test_a_dry_run_lists_its_jobs_and_loses_nothing(finished, undisturbed):
    printed = snakemake(finished, "--dry-run", "--config", "seed=7")
    assert "rule simulate:" in printed
    assert "rule page:" in printed
    assert tables(finished) == tables(undisturbed)
    assert "Nothing to be done" in snakemake(finished)


def test_a_table_that_was_overwritten_is_made_again(finished, undisturbed):
    (finished / TABLE).write_text("dim\n1\n")
    snakemake(finished, TABLE)
    assert tables(finished) == tables(undisturbed)


def test_editing_a_figure_redraws_it_and_nothing_else(finished):
    snakefile = copy_of_the_project(finished)
    with (finished / "scripts/clearway/studies/density/fig4.py").open("a") as file:
        file.write("# edited\n")
    shutil.rmtree(finished / ".snakemake")
    printed = snakemake(finished, "fig4", "--dry-run", snakefile=snakefile, afresh=True)
    assert [line for line in printed.splitlines() if "rule " in line and line.endswith(":")] == [
        "rule figure:",
        "rule fig4:",
    ]


def test_a_jobs_code_is_all_that_it_imports():
    files = source_files(["clearway.studies.high_density.new_density"])
    names = {path.relative_to(PACKAGE).as_posix() for path in files}
    assert {"studies/density/fig4.py", "plotting/style.py", "theory/asymptotics.py"} <= names
    assert "studies/large_n/fig3.py" not in names
    assert PACKAGE / "kernels/crowd/run.py" in source_files(["clearway.methods.direct"])  # lazily


def test_an_edit_changes_only_the_tickets_of_the_jobs_that_read_it():
    def digests(**changes):
        plan = make_plan(Config.model_validate(TINY | changes))
        return {(name, ticket.digest) for name, ticket in steps(plan).items()}

    changed = digests(fit=TINY["fit"] | {"grid": 30}) - digests()
    assert {name for name, _ in changed} == {"resolve", "fit"}


def test_a_job_cannot_read_a_table_that_it_did_not_declare(undisturbed):
    declared = Tables(undisturbed / "results", steps(load_plan())["fit"].inputs)
    assert len(declared.points("fit")) == 2
    with pytest.raises(LookupError, match=r"claims\.csv is not among this job's inputs"):
        declared.csv("claims")
