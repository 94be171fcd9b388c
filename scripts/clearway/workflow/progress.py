"""The short log of `clearway run`: our own lines, the progress, and all warnings and errors.

snakemake_logger_plugin_clearway hands it Snakemake's records. The file in .snakemake/log/ still
gets the usual log.
"""

import logging
import re
import sys
import time
from collections.abc import Callable

from snakemake_interface_logger_plugins.common import LogEvent

from clearway.formatting import format_count, format_duration
from clearway.progress import Bar

_LINES = 5  # The progress is printed at each fifth of the jobs, where there is no terminal.
# Snakemake's notices of what can take minutes before the first job.
_SLOW_STEPS = re.compile(r"Creating conda|Downloading and installing|Environment for|Pulling")


class ShortLog:
    """Prints the few records that a person follows a run by. `usual` formats them as usual."""

    def __init__(self, usual: Callable[[logging.LogRecord], str]) -> None:
        self._usual = usual
        self._is_running = False  # Other commands, such as --unlock, keep all that they print.
        self._last_lines: Callable[[], str] | None = None
        self._began = time.monotonic()
        self._bar = Bar(1.0, "Jobs") if sys.stderr.isatty() else None

    def handle(self, record: logging.LogRecord) -> None:
        """Take one of Snakemake's records."""
        fields = vars(record)
        event = fields.get("event")
        if fields.get("clearway"):  # hooks.py hands over what to say if there is nothing to do
            self._last_lines = fields["clearway"]
        elif "clearway" in fields:
            self._print(record.getMessage())
        elif event == LogEvent.WORKFLOW_STARTED:
            self._is_running = True
        elif record.levelno > logging.INFO or not self._is_running:
            self._print(self._usual(record))
        elif event == LogEvent.RUN_INFO:
            jobs = format_count(fields["stats"]["total"], "job")
            self._print(f"Running {jobs}, the longest first. --no-hooks shows Snakemake's own log.")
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
            self.hide_bar()  # it comes back with the next job that ends
            print(text, file=sys.stderr, flush=True)

    def hide_bar(self) -> None:
        """Take the bar away."""
        if self._bar:
            self._bar.close(is_finished=False)

    def _advance(self, done: int, total: int) -> None:
        if self._bar:
            self._bar(done, total)
        elif _LINES * (done - 1) // total < _LINES * done // total < _LINES:
            elapsed = format_duration(time.monotonic() - self._began, 2)
            self._print(f"{done} of {total} jobs are done, after {elapsed}.")
