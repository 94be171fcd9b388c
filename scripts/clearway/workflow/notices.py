"""What a run must say however it was started: what it moved aside, or could not do well."""

import argparse
import glob
import re
import shlex
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

from clearway.formatting import format_count
from clearway.pipeline.records import FOLDERS, Records
from clearway.report.summary import shortened
from clearway.workflow.arguments import Arguments, add_config_flags
from clearway.workflow.freshness import Freshness
from clearway.workflow.snakefile import Run


def _flags_to_repeat(words: list[str]) -> list[str]:
    """Pick the flags of a command line that say which workflow is run, where and how."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--snakefile", "-s", nargs=1)
    parser.add_argument("--directory", "-d", nargs=1)
    parser.add_argument("--profile", nargs=1)
    parser.add_argument("--sdm", "--software-deployment-method", nargs=1)
    add_config_flags(parser)
    typed = parser.parse_known_args(words)[0]
    given = Arguments.of(typed)
    flags: dict[str, Any] = vars(typed) | {"configfile": given.overlays, "config": given.overrides}
    return [str(word) for flag, own in flags.items() if own for word in (f"--{flag}", *own)]


class Notices:
    """Compares a results folder at the end of a run with how it was at the start."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._results = run.results.absolute()  # Snakemake's --directory is undone before exit
        self._earlier_backups = self._backups()
        self._had_records = set(run.freshness.records.by_output)

    def _backups(self) -> set[str]:
        patterns = (f"{folder}*.bak" for folder in FOLDERS)
        return {name for pattern in patterns for name in glob.glob(pattern, root_dir=self._results)}

    def set_aside(self) -> list[str]:
        """Name the files that the jobs have moved out of their way."""
        shown = self._run.results
        lines, unrecorded = [], []
        for backup in sorted(self._backups() - self._earlier_backups):
            name = re.sub(r"(\.\d+)?\.bak$", "", backup)
            if name in self._had_records:
                lines.append(
                    f"warning: {shown / name} was changed after clearway wrote it, so it is moved "
                    f"aside, and kept as {shown / backup}"
                )
            else:
                unrecorded.append(str(shown / backup))
        if unrecorded:
            kept = ", ".join(shortened(unrecorded))
            lines.append(
                f"warning: moved aside {format_count(len(unrecorded), 'file')} with no record, "
                f"which may be yours or an earlier release's: kept as {kept}"
            )
        return lines

    def of_figures(self) -> list[str]:
        """Give each warning about the figures that the run's targets need, once."""
        run = self._run
        wanted = run.host.wanted_files()
        figures = defaultdict(list)
        for job, record in sorted(Records(self._results).by_job.items()):
            for warning in record.warnings if str(run.results / job) in wanted else []:
                figures[warning].append(Path(job).stem)
        return [f"warning: in {', '.join(shortened(own))}, {text}" for text, own in figures.items()]

    def out_of_date(self) -> list[str]:
        """List the jobs whose files are now out of date, the last in the chain first."""
        run = self._run
        freshness = Freshness(self._results, run.jobs, run.software)
        return freshness.out_of_date(reversed(run.outline.jobs))

    def _command(self, targets: list[str]) -> str:
        """Write the command that makes some targets with this run's config."""
        host = self._run.host
        if not host.is_command:
            return f"the targets {shlex.join(targets)}"
        cores = ["--cores", "all"] if host.program == "snakemake" else []
        return f"`{host.program} {shlex.join([*targets, *cores, *_flags_to_repeat(sys.argv[1:])])}`"

    def left_out_of_date(self, jobs: list[str]) -> list[str]:
        """Name the files of some jobs that are out of date, and the command that renews them."""
        run = self._run
        if not jobs:
            return []
        if "report.html" in jobs and not run.host.is_imported:
            targets = ["all"]
        else:
            read_by_others = {source for job in jobs for source in run.freshness.sources(job)}
            targets = [str(run.results / job) for job in jobs if job not in read_by_others]
        names = []
        for job in jobs:
            is_figure = job.startswith("figures/")  # whose files go together
            names += [f"{job.rpartition('.')[0]}.*"] if is_figure else run.jobs[job].outputs
        names.sort(key=lambda name: (name.count("/"), name))
        return [
            f"Left out of date in {run.results}: {', '.join(names)}.",
            f"To renew {'them' if len(names) > 1 else 'it'}, run {self._command(targets)}.",
        ]
