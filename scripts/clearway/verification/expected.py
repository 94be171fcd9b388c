"""What a results folder should hold, and which of its files are out of date, by its records."""

import os
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from clearway import __version__
from clearway.files import file_digest
from clearway.pipeline import software
from clearway.pipeline.records import Record, Records
from clearway.verification.comparison import OF_ANOTHER_CONFIG, Expected


def _why_out_of_date(
    record: Record, settings: str | None, records: Records, our_files: Mapping[str, str]
) -> str:
    """Say why a job's outputs are out of date, or return "". They should have these `settings`."""
    if settings not in (None, record.settings):
        return OF_ANOTHER_CONFIG
    for name, checksum in record.inputs.items():
        # An input that was altered by hand is reported on its own account.
        source = records.by_output.get(name)
        if (source.outputs[name] if source else records.checksum(name)) not in (None, checksum):
            return f"is out of date, since {name} has been made again"
    release = record.software.get("clearway")
    if release == __version__:  # a folder of another release has other code, and rightly
        for name, digest in record.software.items():
            if our_files.get(name, digest) != digest:
                return f"is out of date, since {name} has changed"
    config = records.by_job.get("config.json")
    if config and config.software.get("clearway") != release:
        return f"is out of date, since release {release} made it"
    return ""


def _alteration(records: Records, name: str) -> str:
    record = records.by_output.get(name)
    if record and file_digest(records.results / name) != record.outputs[name]:
        return "was cut short or altered after it was written"
    return ""


def expected_files(results: Path, *, is_whole: bool = False) -> Expected:
    """Work out what a folder should hold. `is_whole` says that it is known to be of a whole run."""
    records = Records(results)
    if not records.by_job:
        from clearway.verification import earlier  # slow to import

        return earlier.expected_files(results)

    # A run of one file leaves no config.json. Then the records say what was asked for.
    config = records.by_job.get("config.json")
    whole_run = config.whole_run if config else {}
    planned = whole_run.get("outputs") or ["config.json", *records.by_output]
    doubts = {
        name: "is out of date, since it has no record"
        for name in planned
        if name not in records.by_output and os.path.lexists(results / name)
    }
    files = set()
    asked = {"all"} if is_whole else set()
    our_files = software.our_files()
    for job, record in records.by_job.items():
        if job.startswith("targets/"):
            # It has the config with which that target was last asked for.
            if not config:
                files.add("config.json")
            elif record.outputs[job] == config.outputs["config.json"]:
                asked.add(Path(job).stem)
        elif job in planned:
            settings = whole_run.get("settings", {}).get(job)
            outputs = [name for name in record.outputs if name in planned]
            if reason := _why_out_of_date(record, settings, records, our_files):
                doubts |= {name: reason for name in outputs if os.path.lexists(results / name)}
            else:
                files |= {*outputs, *record.shards}
    if "report.html" in files:
        asked.add("all")
    for target in asked:
        files.update(whole_run.get("targets", {}).get(target, []))
    recipes = {name: [record.recipe] for name, record in records.by_output.items() if record.recipe}
    alteration = partial(_alteration, records)
    return Expected(frozenset(files), "all" in asked, recipes, doubts, alteration)
