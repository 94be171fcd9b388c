"""Which jobs are out of date, by their records, and the file by which Snakemake hears of it."""

import os
import shlex
import time
import uuid
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path

from clearway.errors import InputError
from clearway.files import write_text
from clearway.formatting import format_duration
from clearway.location import WORKFLOW_STATE
from clearway.pipeline.job import Job
from clearway.pipeline.records import Records

# Every job has this input, and each reading of the Snakefile writes it anew. A job that is current
# has it flagged `ancient`. To any other it is a newer input, so Snakemake runs that job.
MARK = WORKFLOW_STATE / "out_of_date"
_CLOCK_SLACK = 3.0  # seconds. Some file systems keep dates only to two.


def renew_mark() -> None:
    """Write the mark, with new contents, since Snakemake overlooks a file that was only touched."""
    write_text(MARK, f"{uuid.uuid4().hex}\n")


def wait_until_mark_is_newer(files: Iterable[Path], results: Path) -> None:
    """Make the mark newer than a job's files, or raise InputError if one is from the future.

    Snakemake would not replace such an output, and would delete what is made from such an input.
    """
    dates = {file: os.path.getmtime(file) for file in files if file.exists()}
    if not dates:
        return
    latest = max(dates, key=dates.__getitem__)
    while (ahead := dates[latest] - os.path.getmtime(MARK)) >= 0:
        if ahead > _CLOCK_SLACK:
            stamp = time.strftime("%Y%m%d%H%M.%S", time.localtime(os.path.getmtime(MARK)))
            raise InputError(
                f"{latest} is dated {format_duration(ahead, 2)} ahead of the clock, so Snakemake "
                "cannot renew what is out of date. Nothing has been changed. Run `find "
                f"{shlex.quote(f'{results}/')} -exec touch -t {stamp} {{}} +`, and then run again"
            )
        time.sleep(0.2)
        renew_mark()


class Freshness:
    """Compares the records of a results folder with the present jobs and software."""

    def __init__(self, results: Path, jobs: Mapping[str, Job], software: Mapping[str, str]) -> None:
        self.records = Records(results)
        self._jobs = jobs
        self._software = software
        self._maker = {file: job.name for job in jobs.values() for file in job.outputs}
        self.is_current = cache(self._is_current)

    def sources(self, name: str) -> set[str]:
        """Return the jobs whose outputs a job reads."""
        return {self._maker[file] for file in self._jobs[name].input_files if file in self._maker}

    def _is_current(self, name: str) -> bool:
        """Whether a job's record agrees with the present, and so do all the records behind it."""
        record = self.records.by_job.get(name)
        return bool(
            record
            and record.settings == self._jobs[name].digest
            and record.software.items() <= self._software.items()
            and all(map(self.is_current, self.sources(name)))
            and self.records.are_unchanged(record.inputs | record.outputs)
            and all(os.path.exists(f"{self.records.results}/{shard}") for shard in record.shards)
        )

    def out_of_date(self, names: Iterable[str]) -> list[str]:
        """List those of some jobs that are not current, and have files in the folder."""
        return [
            name
            for name in names
            if any((self.records.results / file).exists() for file in self._jobs[name].outputs)
            and not self.is_current(name)
        ]
