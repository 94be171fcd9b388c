"""What a run says after its last job, as lines of Snakemake's own log."""

import atexit
import logging
import sys
import time
from collections.abc import Callable
from pathlib import Path

from snakemake.logging import logger
from snakemake.settings.enums import Quietness

from clearway import __version__
from clearway.formatting import format_count, format_duration
from clearway.report.summary import summary
from clearway.workflow.adapter import restore_lock_folder
from clearway.workflow.notices import Notices
from clearway.workflow.snakefile import Run
from clearway.workflow.startup import spelled_for_the_locale


def _say(text: str, last_lines: Callable[[], str] | None = None) -> None:
    """Log a line that `--quiet` leaves out, and that the short log knows for ours."""
    extra = {"quietness": Quietness.PROGRESS, "clearway": last_lines}
    logger.info(spelled_for_the_locale(text), extra=extra)


class Hooks:
    """The functions behind `onsuccess` and `onerror`."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._host = run.host
        self._results = run.results.absolute()  # Snakemake's --directory is undone before exit
        self._began = time.monotonic()
        self._has_failed = False
        self._has_given_notice = False
        if not self._host.is_main_process:
            return
        self._notices = Notices(run)
        logger.addFilter(self._note_errors)
        if self._host.is_command:
            atexit.register(self._give_notice_if_no_hook_did)
        atexit.register(restore_lock_folder, Path.cwd())
        if not self._host.is_imported:
            # Snakemake calls no hook if there is nothing to do, so the short log gets this one.
            points = format_count(run.outline.points, "point")
            _say(f"clearway {__version__}: the config has {points}.", last_lines=self.last_lines)

    def _note_errors(self, record: logging.LogRecord) -> bool:
        """Note a failure, and let every record through. No hook hears of a locked folder."""
        self._has_failed |= record.levelno >= logging.ERROR
        return True

    def _give_notice_if_no_hook_did(self) -> None:
        """Snakemake calls none in a module, under --no-hooks, or if there is nothing to do."""
        if self._has_given_notice or not self._host.is_real_run:
            return
        lines = self._notices.set_aside()
        if not self._has_failed:
            lines += self._notices.of_figures()
            lines += self._notices.left_out_of_date(self._notices.out_of_date())
        for line in lines:
            print(line, file=sys.stderr)

    def _warn_of_files_set_aside(self) -> None:
        self._has_given_notice = True
        for line in self._notices.set_aside():
            logger.warning(spelled_for_the_locale(line))

    def last_lines(self) -> str:
        """Say what the targets hold, and what is left out of date."""
        run = self._run
        self._has_given_notice = True
        wanted = self._host.wanted_files()
        names = [name for name in run.outline.outputs if str(run.results / name) in wanted]
        made = [name for name in names if (self._results / name).exists()]
        stale = self._notices.out_of_date()
        stale_files = [file for job in stale for file in run.jobs[job].outputs]
        *lines, where = summary(self._results, run.results, made, run.outline.outputs, stale_files)
        if "report.html" in made:
            lines += run.outline.omissions
        notices = [*self._notices.of_figures(), *self._notices.left_out_of_date(stale)]
        return "\n".join([*lines, *notices, where])

    def succeed(self) -> None:
        """Say how long the run took, and what it found."""
        _say(f"Done in {format_duration(time.monotonic() - self._began, 2)}.")
        self._warn_of_files_set_aside()
        _say(self.last_lines())

    def fail(self, logs: list[str]) -> None:
        """Say where to read more."""
        self._warn_of_files_set_aside()
        _say(f"The run failed. Finished shards are kept. Its log is {', '.join(logs)}")
