"""What the Snakefile needs: the plan, and the files that each rule reads."""

import os
import shlex
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from clearway.errors import InputError
from clearway.figures.catalogue import CATALOGUE, figure_stems, target_of
from clearway.location import PACKAGE, PROJECT
from clearway.pipeline.load import load_plan
from clearway.pipeline.plan import Batch
from clearway.pipeline.receipts import receipt_path, update_receipt

_PYTHON = sys.executable


class Run:
    """One invocation of the workflow. Bad input ends it with one line, before any job starts."""

    def __init__(self, workflow: Any) -> None:
        # The files are read again here, because Snakemake's reader lets mistakes through.
        overlays = [Path(os.path.relpath(path)) for path in workflow.config_settings.configfiles]
        try:
            self.plan = load_plan(overlays, workflow.config_settings.config)
            self.config, self.results = self.plan.config, self.plan.results
            if self.results.is_file():
                raise InputError(f"results_dir: {self.results} is a file: choose another name")
            if workflow.is_main_process:
                for name, batch in self.plan.batches.items():
                    update_receipt(self.results, name, batch.shards)
        except (InputError, OSError) as error:
            print(f"error: {error}", file=sys.stderr, flush=True)
            os._exit(2)  # Snakemake would bury any exception, SystemExit too, in a traceback
        # Snakemake 9.27 pastes this into a cluster job's script unquoted, and uses it for nothing
        # else in this workflow. Quoting changes only a path with spaces or the like.
        sys.executable = shlex.quote(_PYTHON)
        self.figures = figure_stems(self.config)

    def job_command(self, uses_conda: bool) -> Callable[[Any, Any], str]:
        """The start of every rule's command. Without conda, jobs run in Snakemake's Python.

        It is a function of `output`, because Snakemake does not track such a parameter: moving
        the environment is no reason to run anything again.
        """
        python = "python" if uses_conda else _PYTHON
        command = shlex.join([python, str(PROJECT / "workflow" / "job.py"), str(self.results)])
        return lambda wildcards, output: command

    def path(self, *parts: str) -> str:
        """A path in the results folder."""
        return str(self.results.joinpath(*parts))

    def batch(self, wildcards: Any) -> Batch:
        """The batch that a simulation job is for."""
        return self.plan.batches[wildcards.batch]

    def receipts(self, study: str) -> list[str]:
        """The receipts of the batches that a study needs."""
        batches = self.plan.batches.items()
        return [str(receipt_path(self.results, name)) for name, b in batches if study in b.studies]

    def figure_files(
        self, target: str, endings: tuple[str, ...] = ("pdf", "png", "csv")
    ) -> list[str]:
        """The files of one of the catalogue's figures."""
        stems = self.figures[target]
        return [self.path("figures", f"{stem}.{ending}") for stem in stems for ending in endings]

    def figure_inputs(self, wildcards: Any) -> list[str]:
        """A figure's tables and code, so that an edit to either redraws it."""
        entry = CATALOGUE[target_of(wildcards.stem)]
        code = sources(
            *(f"figures/{name}.py" for name in (entry.module, "plot", "style", "render"))
        )
        return [self.path("tables", table) for table in entry.tables] + code


def sources(*patterns: str) -> list[str]:
    """Files of the package, as inputs to the rule that runs them."""
    return sorted(str(path) for pattern in patterns for path in PACKAGE.glob(pattern))
