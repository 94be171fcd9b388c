"""Snakemake's own options, its API, and a later version that has lost our private names."""

import json
import logging
import re
import sys
from importlib import metadata
from types import SimpleNamespace

import pytest
from snakemake.settings.types import OutputSettings
from snakemake_interface_logger_plugins.common import LogEvent

from clearway.location import PACKAGE, PROJECT
from clearway.pipeline import software
from clearway.pipeline.job import Job
from clearway.workflow.hooks import Hooks
from clearway.workflow.snakefile import Run
from snakemake_logger_plugin_clearway import LogHandler
from support import ROOT, ask, run, script, snakemake, write_config

pytestmark = pytest.mark.thorough

API = """
import pathlib, sys
from snakemake import api
from snakemake.exceptions import WorkflowError

python = sys.executable
user = {"pair": (1, 2), "none": None, "text": "007"}
for config in ({"sed": 1}, {"seed": 1, "results_dir": pathlib.Path("out"), "user": user}):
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
    config = json.loads((tmp_path / "out/config.json").read_text())
    assert (config["seed"], config["user"]) == (1, {"pair": [1, 2], "none": None, "text": "007"})


PROBE = """
from operator import attrgetter

module probe:
    snakefile: "inner.smk"
    config: config
    prefix: "sub"

use rule * from probe

onstart:
    for name in {names!r}:
        if not name.startswith("modifier."):
            attrgetter(name)(workflow)
    print("all are there")
"""
INNER_PROBE = """
from operator import attrgetter

for name in {names!r}:
    if name.startswith("modifier."):
        attrgetter(name)(workflow)

rule probe:
    output: touch("probed")
"""


def test_every_private_name_is_still_in_snakemake(tmp_path):
    source = (PACKAGE / "workflow/adapter.py").read_text()
    names = [*re.findall(r'_private\("([\w.]+)"', source), "default_target"]
    assert len(names) == source.count("self._private(") + 1
    page = (ROOT / "docs/architecture.md").read_text().partition("## Snakemake's private names")[2]
    assert [name for name in names if name.split(".")[:2][-1] not in page] == []
    (tmp_path / "Snakefile").write_text(PROBE.format(names=names))
    (tmp_path / "inner.smk").write_text(INNER_PROBE.format(names=names))
    assert "all are there" in snakemake(tmp_path, "probe", snakefile=tmp_path / "Snakefile")


def test_with_no_private_name_the_config_is_heeded_and_old_settings_are_found(
    finished, monkeypatch
):
    monkeypatch.chdir(finished)
    monkeypatch.setattr("atexit.register", lambda *call: None)
    for config, is_outdated in (({}, False), ({"seed": 7}, True)):
        bare = Run(SimpleNamespace(basedir=PROJECT), config)
        assert bare.outline.config["seed"] == config.get("seed", 2016)
        assert bare.freshness.is_current("tables/fit.json") != is_outdated
    assert Hooks(bare).last_lines().endswith("Results: results")


@pytest.mark.parametrize(
    "flags", ["--shared-fs-usage none", "--shared-fs-usage persistence sources"]
)
def test_jobs_without_a_shared_file_system_are_refused_at_once(tmp_path, flags):
    assert "need a shared file system" in snakemake(tmp_path, *flags.split(), status=2)
    assert not (tmp_path / "results").exists()


def test_quiet_prints_less_and_deleting_all_output_keeps_the_shards(finished):
    usual, quiet, without_host = (
        snakemake(finished, "resolve", "--force", *flag, command="clearway run")
        for flag in ([], ["--quiet"], ["--quiet", "host"])
    )
    assert len(without_host.splitlines()) <= len(usual.splitlines())
    assert set(quiet.splitlines()) < set(usual.splitlines())
    snakemake(finished, "--delete-all-output")
    assert not list(finished.glob("results/tables/*.csv"))
    assert "Still to run: 0 shards" in ask("plan", cwd=finished).stdout


def test_under_conda_a_job_records_its_own_libraries(tmp_path):
    versions = software.versions(uses_conda=True)
    assert "numpy" not in versions
    job = Job(["provenance.json"], config={"release": versions})
    (tmp_path / "settings.json").write_text(job.text)
    script("record")(tmp_path / "settings.json", tmp_path / "provenance.json")
    libraries = json.loads((tmp_path / "provenance.json").read_text())["libraries"]
    assert libraries["numpy"] == metadata.version("numpy")


def test_the_short_log_shows_the_notice_of_a_conda_environment(capsys):
    log = LogHandler(OutputSettings(), None)
    log.handle(logging.makeLogRecord({"event": LogEvent.WORKFLOW_STARTED}))
    notices = "Creating conda environment envs/environment.yaml...", "Select jobs to execute..."
    for text in notices:
        log.handle(logging.makeLogRecord({"msg": text, "levelno": logging.INFO}))
    assert capsys.readouterr().err == f"{notices[0]}\n"


def test_plain_snakemake_prints_its_usual_log_and_then_our_last_lines(undisturbed):
    printed = (undisturbed / "printed.txt").read_text()
    parts = "Job stats:", "rule simulate:", "steps (100%) done", "Fitted: β", "Report: results/"
    places = [printed.index(part) for part in parts]
    assert places == sorted(places)


@pytest.mark.parametrize("flag", ["-p", "--no-hooks"])
def test_clearway_run_gives_the_usual_log_when_a_flag_asks_for_it(finished, flag):
    printed = snakemake(finished, "resolve", "--force", flag, command="clearway run")
    assert printed.count("rule resolve:") == 1


def test_our_lines_are_plain_records_that_any_logger_plugin_shows(finished, monkeypatch, caplog):
    monkeypatch.chdir(finished)
    monkeypatch.setattr("atexit.register", lambda *call: None)
    monkeypatch.setattr("clearway.workflow.hooks.logger", logging.getLogger("plugin"))
    with caplog.at_level(logging.INFO):
        Hooks(Run(SimpleNamespace(basedir=PROJECT), {})).succeed()
    assert "Done in" in caplog.text
    assert not [record for record in caplog.records if hasattr(record, "event")]


def test_the_snakefile_asks_for_the_version_that_the_package_does():
    (lowest,) = re.findall(r'"snakemake>=([\d.]+)', (ROOT / "pyproject.toml").read_text())
    before_the_rules = (ROOT / "workflow/Snakefile").read_text().partition("include:")[0]
    assert f'min_version("{lowest}")' in before_the_rules
