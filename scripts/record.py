"""The rule `record`."""

from pathlib import Path

from clearway.pipeline.job import Job
from clearway.pipeline.software import environment
from clearway.pipeline.tables import write_json
from clearway.workflow.script import run


def main(settings: Path, output: Path) -> None:
    """Write clearway's version and commit, and the versions of the libraries that jobs use."""
    # Only a job knows its own libraries: under conda they are not Snakemake's.
    write_json(output, Job.read(settings).config["release"] | environment())


if __name__ == "__main__":
    run(main)
