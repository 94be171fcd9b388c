"""The rule `settings`."""

import sys
from pathlib import Path

from clearway.pipeline.settings import replace_settings
from clearway.workflow.script import run


def main(output: Path) -> None:
    """Store the JSON on standard input as a settings file, in place of the older ones."""
    replace_settings(output, sys.stdin.read())


if __name__ == "__main__":
    run(main)
