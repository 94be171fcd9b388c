"""All that the workflow takes from Snakemake that Snakemake does not document.

Each name has its reason beside it, and tests/workflow/test_snakemake.py fails if one disappears.
None of them decides what is out of date. Where one is missing, its default gives a plainer run, or
Snakemake's own error.
"""

import json
import shlex
import sys
from collections.abc import Mapping
from contextlib import suppress
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

from snakemake.settings.types import ConfigSettings

from clearway.location import PROJECT
from clearway.workflow.arguments import OUR_COMMAND

_PYTHON = sys.executable


class ConfigSources(NamedTuple):
    """The files of `--configfile`, the words of `--config`, and a mapping from the Python API."""

    files: list[Path]
    words: list[str]
    mapping: dict[str, Any]


def _as_word(value: Any) -> str:
    return str(value) if isinstance(value, str | Path) else json.dumps(value, default=str)


def restore_lock_folder(project: Path) -> None:
    """Put back the empty folder of locks, which Snakemake removes at the end of a run.

    Even `--report` must make it if it is not there. That fails in a read-only copy, and in a shared
    folder it would leave the locks to whoever looked first.
    """
    with suppress(OSError):
        (project / ".snakemake" / "locks").mkdir()


class Snakemake:
    """A view of the Snakefile's `workflow` and `config`."""

    def __init__(self, workflow: Any, config: Mapping[str, Any]) -> None:
        self._workflow, self.config = workflow, config
        # As a module, we must leave the command line, config/ and the default target to the parent.
        is_main = self._private("modifier.is_main_snakefile")
        is_ours = Path(workflow.basedir) in (PROJECT, PROJECT / "workflow")
        self.is_imported = not (is_main() if is_main else is_ours)
        # A module's `prefix` moves its rules' files, and the shards must move with them.
        self._add_prefix = self._private("modifier.path_modifier.replace_prefix", str)

    def _private(self, name: str, default: Any = None) -> Any:
        try:
            found = attrgetter(name)(self._workflow)
        except AttributeError:
            return default
        return default if found is None else found

    def with_prefix(self, folder: Path) -> Path:
        """Return the place where a module's `prefix` puts a folder."""
        return Path(self._add_prefix(f"{folder}/"))

    @property
    def program(self) -> str:
        """The command that was typed, or "" in a program that calls Snakemake's API."""
        path = Path(sys.argv[0])
        if "snakemake" in (path.stem, path.parent.name):
            return "snakemake"
        return OUR_COMMAND if sys.argv[0] == OUR_COMMAND else ""

    @property
    def is_command(self) -> bool:
        """Whether this process is Snakemake's own or `clearway run`."""
        return bool(self.program)

    @property
    def is_main_process(self) -> bool:
        """Whether this is not a cluster job, which reads the Snakefile again and must not warn."""
        return bool(self._private("is_main_process", True))

    @property
    def is_given_config(self) -> bool:
        """Whether our `module` statement has a `config`. An empty one and none look alike."""
        return bool(self._private("modifier.skip_configfile", self.config))

    @property
    def shares_config(self) -> bool:
        """Whether that is the parent's whole config, whose own keys we must not refuse."""
        return self._private("modifier.parent_modifier.globals", {}).get("config") is self.config

    @property
    def config_sources(self) -> ConfigSources | None:
        """What Snakemake was given for a config, before it merged that, for our stricter reader."""
        files = self._private("config_settings.configfiles")
        words = self._private("config_settings.config_args")
        given = self._private("config_settings.config")
        if files is None or words is None or given is None:
            return None
        # From the API, the words are only Snakemake's rendering of the mapping that it was given.
        if not self.is_command and list(words) == ConfigSettings(config=given).config_args:
            # A cluster's jobs get nothing but those words, so they must be ones that we can read.
            words[:] = [f"{key}={_as_word(value)}" for key, value in given.items()]
            return ConfigSources([*map(Path, files)], [], dict(given))
        return ConfigSources([*map(Path, files)], list(words), {})

    @property
    def replaces_config(self) -> bool:
        """Whether `--replace-workflow-config` was given."""
        return bool(self._private("config_settings.replace_workflow_config", False))

    @property
    def uses_conda(self) -> bool:
        """Whether jobs run in the conda environment, and so not in Snakemake's own Python."""
        methods = self._private("deployment_settings.deployment_method", ())
        return any(method.name == "CONDA" for method in methods)

    @property
    def shares_files(self) -> bool:
        """Whether jobs write to the folder that we see. If not, their shards would be lost."""
        if self._private("storage_settings.default_storage_provider"):
            return False
        shared = self._private("storage_settings.shared_fs_usage")
        needed = {"INPUT_OUTPUT", "PERSISTENCE", "SOURCES"}
        return shared is None or needed <= {usage.name for usage in shared}

    @property
    def latency(self) -> float:
        """The seconds of `--latency-wait`. Snakemake waits only for receipts, and we for shards."""
        return float(self._private("execution_settings.latency_wait", 0))

    @property
    def is_real_run(self) -> bool:
        """Whether jobs were to be run. A dry run or a report leaves old results, and rightly."""
        return bool(self._private("execution_settings")) and not self._private("dryrun", False)

    def python_for_jobs(self) -> str:
        """Return the Python that runs a job's script, and let a cluster's jobs find Snakemake's."""
        if self._private("non_local_exec") and self.is_command and not self.is_imported:
            # Snakemake pastes this path into the job that it is about to submit, unquoted.
            sys.executable = shlex.quote(_PYTHON)
        return "python" if self.uses_conda else _PYTHON

    def wanted_files(self) -> set[str]:
        """List the outputs that the targets need, so that the last lines speak only of those."""
        return {str(file) for job in self._private("dag.jobs", ()) for file in job.output}

    def make_default_target(self, rule: str) -> None:
        """Set the default target, which Snakemake forgets when it is in an included file."""
        if not self.is_imported:
            self._workflow.default_target = rule
