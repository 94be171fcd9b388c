"""A result is made again if its record differs from the present, and nothing stale passes."""

import json
import os
import re
import shutil
import time
from fnmatch import fnmatch

import pytest

from clearway.config.origins import file_layer
from clearway.pipeline import software
from clearway.pipeline.records import Records
from clearway.studies import outlining
from clearway.studies.jobs import jobs_of
from clearway.studies.registry import Config, load_plan, make_plan
from clearway.workflow.outline import outline_of
from conftest import made_once
from support import (
    TINY,
    ask,
    copy_of_the_project,
    left_out_of_date,
    planned_rules,
    read_rows,
    run,
    shards,
    snakemake,
    snapshot,
    tables,
    write_config,
)

TABLE = "results/tables/points/density.csv"
MORE = {"occupancies": [2, 3, 4]}
FROM_THE_FIT = {"fit", "figure", "claims", "workbook", "page", "all"}


def occupancies(path):
    return [float(row["occupancy"]) for row in read_rows(path)]


def jobs_changed_by(**changes):
    before, after = (jobs_of(make_plan(Config.model_validate(c))) for c in (TINY, TINY | changes))
    return {name for name, job in after.items() if job.digest != before[name].digest}


def test_an_edit_of_the_config_changes_only_the_jobs_that_are_given_it():
    assert jobs_changed_by(fit=TINY["fit"] | {"grid": 30}) == {"config.json", "tables/fit.json"}
    assert jobs_changed_by(user={"colour": "red"}) == {"config.json"}
    styled = jobs_changed_by(figures=TINY["figures"] | {"width": "12 cm"})
    assert styled == {"config.json", "figures/fig4.pdf"}


def test_a_density_that_is_added_leaves_the_other_studies_batches():
    plan = load_plan()
    density = plan.config.density
    more = density.model_copy(update={"occupancies": [*density.occupancies, 14.0, 30.0]})
    larger = make_plan(plan.config.model_copy(update={"density": more}))
    changed = plan.batches.keys() ^ larger.batches.keys()
    assert changed
    assert not [name for name in changed if name.startswith(("fit", "capacitance", "large_n"))]


def test_each_file_of_the_package_is_a_module_or_is_declared_as_data():
    patterns = [pattern for own in software.DATA_FILES.values() for pattern in own]
    for name in software.our_files():
        assert name.endswith((".py", "py.typed")) or any(fnmatch(name, p) for p in patterns), name


def test_the_outline_is_kept_until_the_config_a_file_that_it_names_or_the_code_changes(
    tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    planned = []
    plan = outlining.outline_values
    monkeypatch.setattr(outlining, "outline_values", lambda own: planned.append(1) or plan(own))
    (tmp_path / "sheet.mplstyle").write_text("font.size: 7")
    write_config(tmp_path, figures={"style": "sheet.mplstyle"}, results_dir="$PLACE")
    present = software.our_files()

    def is_planned(**edited):
        planned.clear()
        outline_of([file_layer(tmp_path / "config/config.yaml")], present | edited)
        return bool(planned)

    for place in ("here", "there"):
        monkeypatch.setenv("PLACE", place)
        assert is_planned()
        assert not is_planned()
    assert not is_planned(**{"figure.py": "edited"})
    (tmp_path / "sheet.mplstyle").write_text("font.size: 9")
    assert is_planned()
    assert is_planned(**{"clearway/tuning/constants.py": "edited"})


@pytest.fixture(scope="module")
def with_its_own_code(tmp_path_factory):
    """A project whose jobs ran in a plain Python, and so loaded only what they need."""

    def make(folder):
        write_config(folder, figures={"only": ["fig1", "fig4"]})
        return snakemake(folder, snakefile=copy_of_the_project(folder), afresh=True)

    return made_once(tmp_path_factory, "own code", make)


@pytest.fixture
def project(with_its_own_code, tmp_path):
    run("cp", "-a", with_its_own_code, tmp_path / "project")
    return tmp_path / "project"


def edit_code(project, name):
    with (project / "scripts" / name).open("a") as file:
        file.write("\n# edited\n")
    return {"snakefile": project / "Snakefile", "afresh": True}


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("edited", "rules", "figures"),
    [
        ("clearway/cli/ask.py", set(), 0),
        ("simulate.py", set(), 0),
        ("clearway/report/templates/style.css", {"page", "all"}, 0),
        ("clearway/studies/paper/density/fig4.py", {"figure", "page", "all"}, 1),
        ("clearway/studies/paper/fit/likelihood.py", FROM_THE_FIT, 1),
        ("fit.py", FROM_THE_FIT, 1),
        ("clearway/plotting/style.py", {"figure", "page", "all"}, 2),
    ],
)
def test_an_edit_of_the_code_makes_again_only_what_it_can_reach(project, edited, rules, figures):
    planned = planned_rules(project, **edit_code(project, edited))
    assert (planned.keys(), planned["figure"]) == (rules, figures)


@pytest.mark.thorough
def test_after_an_edit_of_a_figure_it_is_drawn_and_the_report_is_named(project):
    printed = snakemake(
        project, "fig4", **edit_code(project, "clearway/studies/paper/density/fig4.py")
    )
    assert "rule figure:" in printed
    assert left_out_of_date(printed) == {"report.html"}
    assert "warning" not in printed
    assert "reference" not in printed


@pytest.mark.thorough
def test_a_record_has_only_the_libraries_that_its_job_loaded(project):
    records = Records(project / "results").by_output
    assert "matplotlib" in records["figures/fig4.png"].software
    assert "matplotlib" not in records["tables/fit.json"].software
    path = project / "results/tables/.fit.json.record"
    record = json.loads(path.read_bytes())
    path.write_text(json.dumps(record | {"software": record["software"] | {"numpy": "1.0"}}))
    planned = planned_rules(project, snakefile=project / "Snakefile", afresh=True)
    assert planned.keys() == FROM_THE_FIT


def test_a_partial_run_names_what_it_leaves_out_of_date_and_its_command_renews_that(finished):
    before = tables(finished)
    (finished / "more.yaml").write_text(json.dumps({"density": MORE}))
    printed = snakemake(finished, "fig4", "--configfile", "more.yaml", command="clearway run")
    assert tables(finished).keys() == before.keys()
    stale = {"report.html", "tables.xlsx", "tables/claims.csv", "tables/mfpt.csv"}
    assert left_out_of_date(printed) == stale
    assert "is out of date" in ask("verify", cwd=finished, status=1).stdout

    assert "run `clearway run all --configfile more.yaml`" in printed
    printed = snakemake(finished, "all", "--configfile", "more.yaml", command="clearway run")
    assert not left_out_of_date(printed)
    assert "out of date" not in printed
    assert 3 in occupancies(finished / "results/tables/mfpt.csv")
    assert not [*finished.glob("results/**/*.bak")]


@pytest.mark.thorough
@pytest.mark.parametrize("flags", [["resolve"], ["resolve", "--no-hooks"], ["--touch"], ["limit"]])
def test_what_is_out_of_date_is_named_with_no_hook_and_with_nothing_to_do(finished, flags):
    write_config(finished, fit={"grid": 30})
    assert {"tables/fit.json", "figures/fig4.*"} < left_out_of_date(snakemake(finished, *flags))
    assert planned_rules(finished).keys() >= FROM_THE_FIT


def renew_dates(folder):
    """Date the files as a copy might: with each input newer than what was made from it."""
    order = ("receipts", "points", "tables", "figures")
    for path in folder.glob("results/**/*"):
        age = order.index(path.parent.name) if path.parent.name in order else len(order)
        os.utime(path, (time.time() - age,) * 2)
    shutil.rmtree(folder / ".snakemake")


def test_neither_dates_nor_snakemakes_own_records_decide_what_is_run(finished):
    renew_dates(finished)
    assert not planned_rules(finished, "all", "fig4", "tables", "fit", "refresh")
    write_config(finished, fit={"grid": 30})
    assert planned_rules(finished).keys() == FROM_THE_FIT | {"resolve", "announce"}


@pytest.mark.thorough
def test_a_file_as_the_target_follows_the_seed_there_and_back(finished):
    before = (finished / TABLE).read_bytes()
    shutil.rmtree(finished / ".snakemake")
    snakemake(finished, TABLE, "--rerun-triggers", "mtime", "--config", "seed=7")
    assert (finished / TABLE).read_bytes() != before
    assert "another config" in ask("verify", cwd=finished, status=1).stdout
    printed = snakemake(finished, TABLE, "--rerun-triggers", "mtime")  # these shards are all older
    assert (finished / TABLE).read_bytes() == before
    assert not left_out_of_date(printed)


@pytest.mark.thorough
def test_a_run_in_a_copied_folder_leaves_the_original_alone(finished, undisturbed):
    shutil.copytree(finished / "results", finished / "2026_12_21")
    write_config(finished, density=MORE)
    table = "2026_12_21/tables/points/density.csv"
    snakemake(finished, table, "--config", "results_dir=2026_12_21", command="clearway run")
    assert occupancies(finished / table) == [2, 3, 4]
    assert (tables(finished), shards(finished)) == (tables(undisturbed), shards(undisturbed))


@pytest.mark.thorough
def test_a_forced_simulation_draws_nothing_and_a_deleted_shard_is_drawn_again(finished):
    before = shards(finished)
    receipts = {path: path.read_text() for path in finished.glob("results/receipts/*")}
    snakemake(finished, TABLE, "--forcerun", "simulate")
    assert shards(finished) == before
    lost = next(finished.glob("results/samples/direct/d1_n40_L10/*.parquet"))
    contents = lost.read_bytes()
    lost.unlink()
    snakemake(finished, "fig4")
    assert lost.read_bytes() == contents
    assert len(shards(finished).items() - before.items()) == 1
    assert {path: path.read_text() for path in receipts} == receipts  # so they hold no time


@pytest.mark.thorough
def test_the_rules_of_earlier_releases_are_targets_that_change_nothing(finished):
    before = snapshot(finished / "results")
    snakemake(finished, "settings", "refresh")
    assert snapshot(finished / "results") == before


@pytest.mark.thorough
def test_what_the_config_no_longer_makes_is_left_and_named(finished):
    write_config(finished, figures={"only": ["scenarios"]})
    assert re.search("left as they were: figures/fig4.png$", snakemake(finished, "resolve"), re.M)
    assert (finished / "results/figures/fig4.png").exists()


@pytest.mark.thorough
def test_files_from_the_future_lose_nothing(finished):
    later = time.time() + 5 * 3600
    for index, path in enumerate(sorted(finished.glob("results/**/*"))):
        os.utime(path, (later + index,) * 2)  # which leaves tables newer than their figures
    assert "Nothing to be done" in snakemake(finished)

    write_config(finished, fit={"grid": 30})
    before = snapshot(finished / "results")
    printed = snakemake(finished, "fit", "--no-hooks", status=2)
    assert "ahead of the clock" in printed
    assert snapshot(finished / "results") == before
    run("sh", "-c", printed.split("`")[1], cwd=finished)
    snakemake(finished, "fit")
    assert '"size": 30' in (finished / "results/tables/fit.json").read_text()
    assert "Still to run: 0 shards" in ask("plan", cwd=finished).stdout
