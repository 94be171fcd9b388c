"""The rules `resolve` and `announce`."""

from pathlib import Path

from clearway.pipeline.job import Job
from clearway.pipeline.tables import write_json
from clearway.workflow.script import run


def main(settings: Path, output: Path) -> None:
    """Write the config, with every overlay applied and every default filled in."""
    write_json(output, Job.read(settings).config)


if __name__ == "__main__":
    run(main)
