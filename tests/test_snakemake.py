"""Snakemake's own options, its API, and a later version that has lost our private names."""

import logging
import sys
from types import SimpleNamespace

import pytest
from clearway.pipeline.job import Job
from clearway.pipeline.tickets import seal_name
from clearway.workflow.steps import steps, with_software

from clearway.location import PROJECT
from clearway.studies.registry import load_plan
from clearway.workflow import jobs
from clearway.workflow.adapter import Snakemake
from clearway.workflow.pace import Forecast
from clearway.workflow.progress import Watcher
from clearway.workflow.snakefile import Run
from support import ROOT, ask, run, snakemake, write_config

API = """
import pathlib, sys
from snakemake import api
from snakemake.exceptions import WorkflowError

python = sys.executable
for config in ({"sed": 1}, {"seed": 1}):
    with api.SnakemakeApi() as snakemake:
        settings = api.ResourceSettings(cores=1), api.ConfigSettings(config=config)
        workflow = snakemake.workflow(*settings, snakefile=pathlib.Path(sys.argv[1]))
        try:
            workflow.dag(api.DAGSettings(targets=["resolve"])).execute_workflow()
        except WorkflowError as error:
            print("caught", error)
print(sys.executable == python)
"""


def test_a_program_that_calls_the_api_gets_an_exception_and_goes_on(tmp_path):
    printed = run(sys.executable, "-c", API, ROOT / "Snakefile", cwd=write_config(tmp_path)).stdout
    assert "did you mean 'seed'" in printed
    assert printed.endswith("True\n")
    assert '"seed": 1,' in (tmp_path / "results/config.json").read_text()


def test_with_no_private_name_the_config_is_heeded_and_stale_outputs_are_marked(
    finished, monkeypatch
):
    monkeypatch.chdir(finished)
    table, seal = (
        finished / "results" / name
        for name in ("tables/points/fit.csv", seal_name("aggregate/fit"))
    )
    for config, is_stale in (({}, False), ({"seed": 7}, True), ({}, False)):
        bare = Run(SimpleNamespace(basedir=PROJECT), config)
        assert bare.plan.config.seed == config.get("seed", 2016)
        assert (seal.stat().st_mtime > table.stat().st_mtime) == is_stale
    watcher = Watcher(bare)
    watcher.start()
    watcher.finish()


def test_the_chain_of_rules_is_spelled_out():
    text = "".join(path.read_text() for path in ROOT.glob("workflow/rules/*.smk"))
    assert all(
        f"rule {name}:" in text for name in ("simulate", "aggregate", "fit", "figure", "page")
    )
    fit, rule = steps(load_plan())["fit"], text.partition("rule fit:")[2].partition("log:")[0]
    assert rule.count("RUN.path(") == len(fit.inputs + fit.outputs)
    assert all(f'"{name}"' in rule for name in fit.inputs + fit.outputs)


@pytest.mark.parametrize(
    "flags", ["--shared-fs-usage none", "--shared-fs-usage persistence sources"]
)
def test_jobs_without_a_shared_file_system_are_refused_at_once(tmp_path, flags):
    assert "need a shared file system" in snakemake(tmp_path, *flags.split(), status=2)
    assert not (tmp_path / "results").exists()


def test_quiet_prints_less_and_deleting_all_output_keeps_the_shards(finished):
    usual, quiet = (snakemake(finished, "resolve", "--force", *flag) for flag in ([], ["--quiet"]))
    assert set(quiet.splitlines()) < set(usual.splitlines())
    snakemake(finished, "--delete-all-output")
    assert not list(finished.glob("results/tables/*.csv"))
    assert "Still to run: 0 shards" in ask("plan", cwd=finished).stdout


@pytest.mark.parametrize(("profile", "is_added"), [("cores: 1", False), ("retries: 1", True)])
def test_the_cores_of_a_profile_in_the_environment_stand(tmp_path, monkeypatch, profile, is_added):
    (write_config(tmp_path) / "mine").mkdir()
    (tmp_path / "mine/config.yaml").write_text(profile)
    monkeypatch.setenv("SNAKEMAKE_PROFILE", "mine")
    monkeypatch.setattr("os.execv", lambda _, words: print(*words, flush=True))
    assert ("--cores all" in ask("run", cwd=tmp_path).stdout) == is_added


def test_under_conda_a_job_records_its_own_libraries(tmp_path, monkeypatch):
    ticket = with_software(steps(load_plan())["record"], uses_conda=True)
    monkeypatch.setattr("clearway.pipeline.provenance.libraries", lambda: {"numpy": "the job's"})
    jobs.run(Job(ticket, tmp_path))
    for name in ("provenance.json", seal_name("record")):
        assert "the job's" in (tmp_path / name).read_text()


def test_the_notice_of_a_conda_environment_is_shown(finished, monkeypatch):
    monkeypatch.chdir(finished)
    monkeypatch.setattr(Snakemake, "is_plain_run", True)
    watcher = Watcher(Run(SimpleNamespace(basedir=PROJECT), {}))
    notices = "Creating conda environment envs/environment.yaml...", "Select jobs to execute..."
    records = (logging.makeLogRecord({"msg": text, "levelno": logging.INFO}) for text in notices)
    assert [*map(watcher.filter, records)] == [True, False]


def test_the_first_jobs_correct_the_forecast():
    forecast = Forecast(cores=2)
    for job in range(20):
        forecast.add(job, "simulate", 100)
    each = 3 * forecast.left(0) / 10  # three times what was predicted
    for job in range(4):
        forecast.begin(job, job // 2 * each)
        forecast.end(job, (job // 2 + 1) * each)
    assert forecast.left(2 * each) == pytest.approx(8 * each, rel=0.1)
