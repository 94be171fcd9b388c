"""How a job's outputs get into the results folder: together, with a record, and losing nothing."""

import json
import logging
import os
import tempfile
from collections.abc import Callable, Mapping
from itertools import count
from pathlib import Path
from typing import Any

from clearway.files import file_digest
from clearway.pipeline import software
from clearway.pipeline.job import Job
from clearway.pipeline.records import Record, Records, record_name

log = logging.getLogger(__name__)

Script = Callable[..., list[str] | None]  # A rule's function returns any warnings for the user.


def _set_aside(path: Path) -> None:
    """Rename a file to NAME.bak, or if that is taken, to NAME.1.bak and so on."""
    names = (f"{path.name}.{number}.bak" if number else f"{path.name}.bak" for number in count())
    backup = next(new for new in map(path.with_name, names) if not os.path.lexists(new))
    path.rename(backup)
    log.info("kept %s as %s", path, backup)


def _redirected(value: Any, drafts: Mapping[Path, Path]) -> Any:
    """Return one of a script's arguments, with its draft in place of each output."""
    if isinstance(value, list):
        return [_redirected(item, drafts) for item in value]
    return drafts.get(value, value)


def _recipe_and_shards(job: Job, before: Records) -> tuple[str, list[str]]:
    """Return the recipe of a job's tables, and the files that its samples were in."""
    if job.analysis is None:
        return "", []
    reach, files = [], []
    if job.analysis.reads_shards:
        from clearway.pipeline.shards import described_shards, extent, file_names  # slow to import

        shards = described_shards(job.shards)
        reach, files = extent(shards, before.results), file_names(shards, before.results)
    inputs = [before.by_output.get(name) for name in job.input_files]
    recipes = [record.recipe if record else None for record in inputs]
    return job.analysis.recipe(job.config, reach, recipes), [f"samples/{name}" for name in files]


def run_recorded(function: Script, arguments: Mapping[str, Any], files: list[Path]) -> None:
    """Call a script's function on drafts of its outputs. Then put those in place, and record them.

    `files` are the results folder, the job's description, and the list of the software. That list
    is from the start of the run, so a module that is edited meanwhile cannot pass for the one used.
    """
    results, job_file, software_file = files
    job = Job.read(job_file)
    before = Records(results)
    inputs = {name: before.checksum(name) for name in [*job.input_files, *job.also_reads]}
    folder = (results / job.name).parent
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(".partial", ".", folder) as scratch:
        drafts = {results / name: Path(scratch, Path(name).name) for name in job.outputs}
        redirected = {name: _redirected(value, drafts) for name, value in arguments.items()}
        warnings = function(**redirected) or []
        outputs = {name: file_digest(drafts[results / name]) for name in job.outputs}
        recipe, shards = _recipe_and_shards(job, before)
        used = software.loaded(json.loads(software_file.read_bytes()))
        record = Record(job.digest, outputs, inputs, shards, used, recipe, warnings, job.whole_run)
        record.write(Path(scratch, "record"))

        written = before.by_job[job.name].outputs if job.name in before.by_job else {}
        for name, checksum in outputs.items():
            path = results / name
            is_known = before.checksum(name) in (checksum, written.get(name, checksum))
            if os.path.lexists(path) and not is_known:
                _set_aside(path)
            drafts[path].replace(path)
        Path(scratch, "record").replace(results / record_name(job.name))
