"""What it costs to run again after an edit. Run `python -m benchmarks.edit_loop` after a whole run.

It works on a copy of the project and its results. The unit is the CPU time of `snakemake` on a
Snakefile with one empty rule, which takes turns with each row.
"""

import os
import shutil
import statistics
import subprocess
import tempfile
from pathlib import Path

from benchmarks.timing import command_cost
from clearway.location import PROJECT

TURNS = 7
FIG4 = "scripts/clearway/studies/paper/density/fig4.py"


def snakemake(folder: Path, *targets: str) -> float:
    """The CPU seconds of one run."""
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    options = {"cwd": folder, "env": environment, "stderr": subprocess.STDOUT}
    return command_cost("-m", "snakemake", *targets, "--cores", 2, **options).seconds


def redrawing(project: Path) -> float:
    """The CPU seconds of drawing Fig. 4 after an edit of its module."""
    with (project / FIG4).open("a") as module:
        module.write("# edited\n")
    return snakemake(project, "fig4")


def main() -> None:
    """Print the ratios."""
    with tempfile.TemporaryDirectory() as scratch:
        project, empty = Path(scratch, "project"), Path(scratch, "empty")
        shutil.copytree(PROJECT, project, ignore=shutil.ignore_patterns(".venv"))
        empty.mkdir()
        (empty / "Snakefile").write_text("rule all:\n    input: []\n")
        snakemake(project)
        print("\n| In a finished default run | Over an empty Snakefile |\n|---|---|")
        for name, work in (
            ("Nothing to do", snakemake),
            ("Edit `fig4.py`, then `snakemake fig4`", redrawing),
        ):
            ratios = [work(project) / snakemake(empty) for _ in range(TURNS)]
            print(f"| {name} | {statistics.median(ratios):.2f} |")


if __name__ == "__main__":
    main()
