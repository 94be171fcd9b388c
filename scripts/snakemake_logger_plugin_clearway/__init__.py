"""`snakemake --logger clearway`: our own lines, the progress, and all warnings and errors.

Snakemake finds this by its name, and imports it each time that it starts. That is before the rules
have chosen their copy of clearway, so none is imported here until a job has run.
"""

import logging
import re
import sys
import time
from collections.abc import Callable
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

_LINES = 5  # The progress is printed at each fifth of the jobs, where there is no terminal.
# Snakemake's notices of what can take minutes before the first job.
_SLOW_STEPS = re.compile(r"Creating conda|Downloading and installing|Environment for|Pulling")


class LogHandler(LogHandlerBase):
    """Prints the few records that a person follows a run by. .snakemake/log/ gets them all."""

    # Snakemake's own filter applies `--quiet`, and its own formatter lays out the errors.
    has_filter = False
    has_formatter = False
    writes_to_file = False
    needs_rulegraph = False

    def __post_init__(self) -> None:
        self._is_running = False  # Other commands, such as --unlock, keep all that they print.
        self._last_lines: Callable[[], str] | None = None
        self._began = time.monotonic()
        self._bar: Any = None

    @property
    def writes_to_stream(self) -> bool:
        """Whether to replace the usual log. Some flags ask for that log, and then it stays."""
        flags = self.common_settings
        return not (flags.dryrun or flags.printshellcmds or flags.verbose or flags.debug_dag)

    def filter(self, record: logging.LogRecord) -> bool:
        """Apply `--quiet`, but not to the record that tells of the run's start."""
        is_start = getattr(record, "event", None) == LogEvent.WORKFLOW_STARTED
        return is_start or bool(super().filter(record))

    def emit(self, record: logging.LogRecord) -> None:
        """Print a record, count it towards the progress, or leave it out."""
        if self.writes_to_stream:
            try:
                self._take(record)
            except Exception:
                self.handleError(record)  # or the thread would end, and later errors be lost

    def _take(self, record: logging.LogRecord) -> None:
        fields = vars(record)
        event = fields.get("event")
        if fields.get("clearway"):  # hooks.py hands over what to say if there is nothing to do
            self._last_lines = fields["clearway"]
        elif "clearway" in fields:
            self._print(record.getMessage())
        elif event == LogEvent.WORKFLOW_STARTED:
            self._is_running = True
        elif record.levelno > logging.INFO or not self._is_running:
            self._print(self.format(record))
        elif event == LogEvent.RUN_INFO:
            jobs = fields["stats"]["total"]
            self._print(f"Jobs to run: {jobs:,}. --no-hooks shows Snakemake's own log.")
        elif event == LogEvent.JOB_INFO:
            self._print(fields["rule_msg"])  # a rule's own `message:`
        elif event == LogEvent.PROGRESS:
            self._advance(fields["done"], fields["total"])
        elif record.getMessage().startswith("Nothing to be done"):
            self._print(record.getMessage())
            if self._last_lines:
                self._print(self._last_lines())
        elif _SLOW_STEPS.match(record.getMessage()):
            self._print(record.getMessage())

    def _print(self, text: str | None) -> None:
        if text:
            self.flush()  # The bar comes back with the next job that ends.
            print(text, file=sys.stderr, flush=True)

    def flush(self) -> None:
        """Take the progress bar away. Snakemake also calls this when the run ends."""
        if self._bar:
            self._bar.close(is_finished=False)

    def _advance(self, done: int, total: int) -> None:
        from clearway.formatting import format_duration
        from clearway.progress import Bar

        if sys.stderr.isatty():
            self._bar = self._bar or Bar(1.0, "Jobs")
            self._bar(done, total)
        elif _LINES * (done - 1) // total < _LINES * done // total < _LINES:
            elapsed = format_duration(time.monotonic() - self._began, 2)
            self._print(f"{done} of {total} jobs are done, after {elapsed}.")
