"""The rule of any analysis past the paper. Its study declares the function and the tables."""

import inspect
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from pydantic import TypeAdapter

from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.job import Job
from clearway.pipeline.tables import read_csv, write_table
from clearway.workflow.script import run


def main(
    settings: Path, results: Path, tables: list[Path], outputs: list[Path], latency: float = 0.0
) -> None:
    """Call an analysis with its samples, its tables and its study's sections, in that order."""
    job = Job.read(settings)
    assert job.analysis
    function = resolve_name(job.analysis.function)
    given: list[Any] = [*map(read_csv, tables)]
    if job.analysis.reads_shards:
        given.insert(0, StoredSamples.of(job, results, latency))
    parameters = list(inspect.signature(function).parameters.values())[len(given) :]
    for parameter, section in zip(parameters, job.config.values(), strict=True):
        given.append(TypeAdapter(parameter.annotation).validate_python(section))
    made = function(*given)
    for output, table in zip(outputs, made if len(outputs) > 1 else [made], strict=True):
        write_table(output, table)


if __name__ == "__main__":
    run(main)
