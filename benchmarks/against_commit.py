"""This tree's speed over that of another commit. Run `python -m benchmarks.against_commit COMMIT`.

The two take turns, so that a drift in the machine's speed cancels. With no flag it times sampling
and first answers. `--workflow` times the default run instead, and `--tests` the tests.
"""

import argparse
import ctypes
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

from benchmarks.timing import UNIT_COMMAND, command_cost
from clearway.location import PROJECT

_ADOPT_ORPHANS = 36  # Linux's PR_SET_CHILD_SUBREAPER
# It reads a call on each line, and prints its CPU time.
WORKER = """
import sys, time
from clearway import *
crowd = System.from_occupancy
def pair(dim, each, box=33.3, **options):
    count = crowd(dim, each, box).particles
    return System.from_species(dim, [Species(count), Species(count, 0.25, 1.2)], box, **options)
for line in sys.stdin:
    began = time.process_time()
    eval(f"mfpt({line.strip()}, cores=1)")
    print(time.process_time() - began, flush=True)
"""
SMALL_BOXES = (
    "System(1, 20, 2.0047), 'direct', samples=4000",
    "System(1, 120, 9.195), 'direct', samples=1500",
    "crowd(2, 9, 3), 'direct', samples=3000",
    "crowd(3, 7, 2), 'direct', samples=6000",
)
PLAIN = (
    "crowd(1, 7, 300), 'direct', samples=8000",
    "crowd(2, 3), 'direct', samples=40000",
    "crowd(2, 8), 'direct', samples=2000",
    "crowd(3, 6), 'direct', samples=2000",
    "crowd(1, 30), 'rare', samples=60000",
    "crowd(2, 10), 'rare', samples=20000",
    "crowd(2, 30), 'rare', samples=40000",
    "crowd(3, 12), 'rare', samples=20000",
    "crowd(3, 300), 'rare', samples=30000",
)
GENERAL = (
    "pair(2, 2.5), 'direct', samples=4000",
    "pair(2, 15), 'rare', samples=30000",
    "crowd(1, 9, at_most=2), 'direct', samples=20000",
    "crowd(2, 40, at_most=8), 'rare', samples=10000",
    "crowd(2, 7, off_rate=1), 'direct', samples=4000",
    "crowd(2, 6, 10, barrier=0.5), 'direct', samples=8000",
    "crowd(3, 40, barrier=0.5), 'rare', samples=10000",
)
T_CELL = ["-m", "clearway", "mfpt", "--dim", "2", "--occupancy"]
FIRST_ANSWERS = {
    "The T cell": [*T_CELL, "30"],
    "Two species": [*T_CELL, "15", "--species", "occupancy=15, diffusivity=0.3"],
}


def environment(tree: Path, **more: str) -> dict[str, str]:
    """One in which a tree's package is the one imported."""
    # Neither tree should have to compile its Python again in each process.
    usual = {"PYTHONPATH": str(tree / "scripts"), "PYTHONDONTWRITEBYTECODE": ""}
    return os.environ | usual | more


def ratio(seconds: Callable[[Path], float], other: Path, turns: int) -> float:
    """The median of this tree's time over the other's."""
    return statistics.median(seconds(PROJECT) / seconds(other) for _ in range(turns))


def sampling(other: Path) -> None:
    """Print the ratio for each call, and each group's geometric mean."""
    options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    workers = {
        tree: subprocess.Popen([sys.executable, "-c", WORKER], env=environment(tree), **options)
        for tree in (PROJECT, other)
    }
    groups = {"Small boxes": SMALL_BOXES, "Plain systems": PLAIN, "General systems": GENERAL}
    for name, calls in groups.items():
        ratios = []
        for call in calls:

            def seconds(tree: Path, call: str = call) -> float:
                print(call, file=workers[tree].stdin)
                return float(workers[tree].stdout.readline())

            ratio(seconds, other, 1)  # which compiles
            ratios.append(ratio(seconds, other, 3))
            print(f"{ratios[-1]:5.2f}  {call}", flush=True)
        print(f"{statistics.geometric_mean(ratios):5.2f}  {name}, on average\n")
    for worker in workers.values():
        worker.communicate()


def first_answers(other: Path) -> None:
    """Print the ratios with an empty kernel cache."""
    for name, words in FIRST_ANSWERS.items():

        def seconds(tree: Path, words: list[str] = words) -> float:
            with tempfile.TemporaryDirectory() as cache:
                return command_cost(*words, env=environment(tree, CLEARWAY_CACHE=cache)).seconds

        print(f"{ratio(seconds, other, 3):5.2f}  {name}, with nothing compiled", flush=True)


def later_answer(other: Path) -> None:
    """Print the ratio for the unit of benchmarks/timing.py."""

    def seconds(tree: Path) -> float:
        return command_cost("-m", "clearway", *UNIT_COMMAND.split(), env=environment(tree)).seconds

    ratio(seconds, other, 1)  # which compiles
    print(f"{ratio(seconds, other, 11):5.2f}  The T cell at 1%", flush=True)


def workflow(other: Path, turns: int) -> None:
    """Print the ratios for the default run, one with nothing to do, a dry run and the paper."""
    with tempfile.TemporaryDirectory() as scratch:
        folders = {PROJECT: Path(scratch, "ours"), other: Path(scratch, "other")}

        def seconds(tree: Path, *words: object) -> float:
            own = environment(tree, CLEARWAY_CACHE=str(folders[tree] / "kernels"))
            options = {"cwd": folders[tree], "env": own, "stderr": subprocess.STDOUT}
            return command_cost("-m", *words, **options).seconds

        def whole_run(tree: Path, *targets: str) -> float:
            shutil.rmtree(folders[tree], ignore_errors=True)
            folders[tree].mkdir()
            return seconds(tree, "clearway", "run", "--cores", 1, *targets)

        def snakemake(tree: Path, flag: str) -> float:
            return seconds(tree, "snakemake", flag, "--snakefile", tree / "Snakefile")

        # A whole run takes longer than the machine's speed stays the same. So the two run side by
        # side, on a core each, and a drift slows both alike.
        with ThreadPoolExecutor(2) as pool:
            ours, theirs = pool.map(whole_run, folders)
        print(f"{ours / theirs:5.2f}  The default run ({ours:.0f} and {theirs:.0f} CPU s)")
        for name, work in (
            ("`clearway run` with nothing to do", lambda tree: seconds(tree, "clearway", "run")),
            ("`snakemake` with nothing to do", lambda tree: snakemake(tree, "--cores=2")),
            ("A dry run", lambda tree: snakemake(tree, "--dry-run")),
        ):
            print(f"{ratio(work, other, turns):5.2f}  {name}", flush=True)
        with ThreadPoolExecutor(2) as pool:
            paper, theirs = pool.map(whole_run, folders, ["paper", "paper"])
        print(f"{paper / theirs:5.2f}  The paper ({paper:.0f} and {theirs:.0f} CPU s)")


def _seconds_with_descendants(command: list[str], **options: Any) -> float:
    """The CPU time of a command and of all that it starts, even those that it does not wait for."""
    ctypes.CDLL(None).prctl(_ADOPT_ORPHANS, 1, 0, 0, 0)
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, check=True, stdout=sys.stderr, **options)
    with suppress(ChildProcessError):
        while True:
            os.wait()
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def tests(other: Path) -> None:
    """Print the ratios for `make test` and for all tests, each from an empty kernel cache."""
    # Each tree needs its own `.venv`: PYTHONPATH would hide the copies that some tests install.
    for tree in (PROJECT, other):
        subprocess.run(["make", "--quiet", ".venv/installed-dev"], cwd=tree, check=True)
    with tempfile.TemporaryDirectory() as caches:

        def seconds(tree: Path, target: str) -> float:
            own = {"CLEARWAY_CACHE": str(Path(caches, tree.name)), "PYTHONDONTWRITEBYTECODE": ""}
            return _seconds_with_descendants(["make", target], cwd=tree, env=os.environ | own)

        has_tiers = "test-rest" in (other / "Makefile").read_text()
        ours = seconds(PROJECT, "test")
        theirs = seconds(other, "test")
        all_ours = ours + seconds(PROJECT, "test-rest")
        all_theirs = theirs + (seconds(other, "test-rest") if has_tiers else 0)
    for name, own, base in (("make test", ours, theirs), ("All", all_ours, all_theirs)):
        print(f"{own / base:5.2f}  {name} ({own:.0f} and {base:.0f} CPU s)")


def main() -> None:
    """Print every ratio."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("--workflow", action="store_true")
    parser.add_argument("--tests", action="store_true")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["git", "clone", "--quiet", PROJECT, folder], check=True)
        subprocess.run(["git", "checkout", "--quiet", arguments.commit], cwd=folder, check=True)
        if arguments.workflow:
            workflow(Path(folder), turns=5)
        if arguments.tests:
            tests(Path(folder))
        if not (arguments.workflow or arguments.tests):
            sampling(Path(folder))
            later_answer(Path(folder))
            first_answers(Path(folder))


if __name__ == "__main__":
    main()
