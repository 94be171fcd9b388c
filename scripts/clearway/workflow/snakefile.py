"""What the rules ask of the config and the records: their files, and their commands' parameters."""

import ast
import json
import os
import sys
from collections.abc import Callable, Iterable, Mapping
from functools import cache, cached_property
from typing import Any

from snakemake.io import ancient

from clearway import __version__
from clearway.config.layers import merged
from clearway.errors import InputError
from clearway.files import short_digest, write_text
from clearway.location import PACKAGE, PROJECT, WORKFLOW_STATE
from clearway.pipeline import software
from clearway.pipeline.job import Analysis, Job
from clearway.pipeline.receipts import receipt_name, shards_are_there
from clearway.workflow.adapter import Snakemake
from clearway.workflow.configuration import config_layers, refuse
from clearway.workflow.freshness import MARK, Freshness, renew_mark, wait_until_mark_is_newer
from clearway.workflow.outline import outline_of, refuse_inputs_among_outputs

InputFunction = Callable[[Any], Any]
# Snakemake does not track a parameter that is a function of `output`. So all of ours are, and the
# records alone decide what is run again.
Parameter = Callable[[Any, Any], Any]

_NO_SHARED_FILES = (
    "clearway's jobs need a shared file system, since they keep shards outside the rules' outputs: "
    "leave out --default-storage-provider and --shared-fs-usage, and copy the results afterwards"
)


def _stored(text: str) -> str:
    """Put some JSON in a file for a job to read, under its digest, and return the path."""
    path = WORKFLOW_STATE / "jobs" / f"{short_digest(text.encode())}.json"
    if not path.exists():
        write_text(path, text)
    return str(path)


class Run:
    """One invocation of the workflow. Bad input ends it before any job starts.

    A job is named by its first output, as a path in the results folder. A rule's wildcards are
    filled into that name.
    """

    def __init__(self, workflow: Any, config: Mapping[str, Any]) -> None:
        self.host = host = Snakemake(workflow, config)
        try:
            if not host.shares_files:
                raise InputError(_NO_SHARED_FILES)
            self._layers = layers = config_layers(host)
            self._versions = software.versions(host.uses_conda)
            self.software = self._versions | software.our_files()
            self.outline = outline = outline_of(layers, self.software)
            self.results = host.with_prefix(outline.results)
            refuse_inputs_among_outputs(outline, layers, self.results)
            if host.is_main_process:
                renew_mark()
                for warning in [*(layer.warning for layer in layers), *outline.warnings]:
                    if warning:
                        print(f"warning: {warning}", file=sys.stderr)
        except (InputError, OSError) as error:
            refuse(error, host)
        self.extensions = [Analysis(**values) for values in outline.extensions]
        # A module's prefix would move the mark. An absolute path would differ in a copied project.
        self._mark = str(MARK if self.results == outline.results else MARK.absolute())
        self._is_whole = cache(self._batch_is_whole)
        self._is_settled = cache(self._job_is_settled)

    def resolved_config(self) -> dict[str, Any]:
        """Return every key with its value, defaults included, as plain lists and dicts."""
        return self.outline.config | {"user": merged(self._layers).get("user", {})}

    def path(self, name: str) -> str:
        """Return a path in the results folder."""
        return str(self.outline.results / name)

    def paths(self, names: Iterable[str]) -> list[str]:
        """Return several paths in the results folder."""
        return [self.path(name) for name in names]

    @cached_property
    def jobs(self) -> dict[str, Job]:
        """Each job but the simulations, by its name."""
        jobs = {name: Job.from_text(text) for name, text in self.outline.jobs.items()}
        release = {
            "clearway": __version__,
            "commit": software.commit(),
            "engine_version": self.outline.engine_version,
        }
        provenance = {"release": release, "versions": self._versions}
        jobs["provenance.json"] = Job(["provenance.json"], config=provenance)
        for target in self.outline.targets:
            name = f"targets/{target}.json"
            jobs[name] = Job([name], config=jobs["config.json"].config)
        return jobs

    def _job(self, pattern: str, wildcards: Any) -> Job:
        name = pattern.format(**wildcards)
        if name not in self.jobs:
            refuse(self.outline.refusals.get(name, f"the config has nothing for {name}"), self.host)
        return self.jobs[name]

    # Inputs

    @cached_property
    def freshness(self) -> Freshness:
        """Which jobs were current when the run began."""
        return Freshness(self.results, self.jobs, self.software)

    def _batch_is_whole(self, batch: str) -> bool:
        return shards_are_there(self.results / receipt_name(batch), self.results)

    def _job_is_settled(self, name: str) -> bool:
        """Whether a job is current, and no simulation behind it has to run."""
        return (
            self.freshness.is_current(name)
            and all(map(self._is_whole, self.outline.receipts.get(name, [])))
            and all(map(self._is_settled, self.freshness.sources(name)))
        )

    def _mark_for(self, is_current: bool, files: Iterable[str]) -> Any:
        if is_current:
            return ancient(self._mark)
        try:
            wait_until_mark_is_newer([self.results / name for name in files], self.results)
        except InputError as error:
            refuse(error, self.host)
        return self._mark

    def batch_mark(self, wildcards: Any) -> Any:
        """Return the input that has a simulation run again if it has lost a shard."""
        # A cluster's job reads the Snakefile too, when it has been decided that it runs.
        is_current = not self.host.is_main_process or self._is_whole(wildcards.batch)
        return self._mark_for(is_current, [receipt_name(wildcards.batch)])

    def _input(self, name: str, job: Job) -> Any:
        """Return an input's path. A copy can put dates in any order, which is no reason to run."""
        if self._is_settled(job.name):
            oldest = min(os.path.getmtime(self.results / output) for output in job.outputs)
            if os.path.getmtime(self.results / name) > oldest:
                return ancient(self.path(name))
        return self.path(name)

    def inputs(self, pattern: str) -> InputFunction:
        """Return the function that gives a job its inputs, by name. The mark is one of them."""

        def named_inputs(wildcards: Any) -> dict[str, Any]:
            job = self._job(pattern, wildcards)
            receipts = [*map(receipt_name, self.outline.receipts.get(job.name, []))]
            named = {
                key: self._input(files, job)
                if isinstance(files, str)
                else [self._input(file, job) for file in files]
                for key, files in (job.inputs | {"receipts": receipts}).items()
            }
            files = [*job.outputs, *job.input_files, *receipts]
            return named | {"mark": self._mark_for(self._is_settled(job.name), files)}

        return named_inputs

    def target(self, name: str) -> list[str] | InputFunction:
        """List the inputs of a named target. Asking for one that lacks a figure says why."""
        outline = self.outline
        # A whole run with this config covers any other target.
        announced = "all" if self.freshness.is_current("targets/all.json") else name
        inputs = self.paths([*outline.targets[name], f"targets/{announced}.json"])
        if name not in outline.target_warnings:
            return inputs

        def explain(wildcards: Any) -> list[str]:
            if name in outline.refusals:
                refuse(outline.refusals[name], self.host)
            print(f"warning: {outline.target_warnings[name]}", file=sys.stderr)
            return inputs

        return explain

    # Parameters

    def script(self, name: str) -> Parameter:
        """Return the interpreter and the path of a file in scripts/."""

        def command(wildcards: Any, output: Any) -> list[str]:
            return [self.host.python_for_jobs(), str(PROJECT / "scripts" / name)]

        return command

    def settings(self, pattern: str) -> Parameter:
        """Return the file that has a job's settings."""
        return lambda wildcards, output: _stored(self._job(pattern, wildcards).text)

    @cached_property
    def _software_file(self) -> str:
        return _stored(json.dumps(self.software))

    def record(self, pattern: str) -> Parameter:
        """Return what a script needs to write its record. See recording.py."""
        settings = self.settings(pattern)
        results = str(self.results)
        return lambda wildcards, output: [results, settings(wildcards, output), self._software_file]

    def folder(self, wildcards: Any, output: Any) -> str:
        """Return the results folder, whose samples/ holds the shards."""
        return str(self.results)

    def latency(self, wildcards: Any, output: Any) -> float:
        """Return the seconds that a job waits for a shard that was written on another node."""
        return self.host.latency

    def batch(self, wildcards: Any) -> dict[str, Any]:
        """Return the outline of the batch that a simulation job draws."""
        return self.outline.batches[wildcards.batch]

    def batch_shards(self, wildcards: Any, output: Any) -> str:
        """Return the file that describes a batch's shards."""
        return _stored(json.dumps(self.batch(wildcards)["shards"]))

    def drawing(self, key: str) -> Parameter:
        """Return a figure's `module`, its `arguments` or its `title`."""
        return lambda wildcards, output: self.outline.drawings[wildcards.stem][key]

    def caption(self, wildcards: Any, output: Any) -> str:
        """Return the first paragraph of a figure's module, which says what it shows."""
        module = PACKAGE.parent / self.outline.drawings[wildcards.stem]["module"]
        text = ast.get_docstring(ast.parse(module.read_bytes())) or ""
        return " ".join(text.partition("\n\n")[0].split())
