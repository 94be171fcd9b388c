import fcntl
import gc
import os
import shutil
import sys
from collections import defaultdict
from itertools import count

import pytest
from hypothesis import settings

from support import ROOT, require, run, snakemake, write_config

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")
# The tests start hundreds of jobs, each of which would otherwise compile the package again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
# Idle BLAS threads spin, in every process that they start.
os.environ.setdefault("OMP_NUM_THREADS", "1")
# As in clearway's own processes: searching Numba's many lasting objects for garbage is slow.
gc.set_threshold(200_000)


@pytest.hookimpl(tryfirst=True)  # before `-m` selects by the marks
def pytest_collection_modifyitems(items):
    """Keep whatever needs the quick config's run, or a built package, out of `make test`.

    So too for two in three of the cases of a test that is `partly_thorough`.
    """
    cases = defaultdict(count)
    for item in items:
        marks = {mark.name for mark in item.iter_markers()}
        is_shared_out = "partly_thorough" in marks and not marks & {"thorough", "long"}
        is_left_for_later = is_shared_out and next(cases[item.function]) % 3
        if is_left_for_later or {"quick", "sources"} & set(item.fixturenames):
            item.add_marker(pytest.mark.thorough)


def made_once(factory, name, make):
    """A folder that the first of pytest's workers to need it makes for all. Do not change it."""
    base = factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / name
    with folder.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "printed.txt").exists():
            (folder / "printed.txt").write_text(make(folder))
    return folder


@pytest.fixture(scope="session")
def quick(tmp_path_factory):
    """A folder in which config/quick.yaml has been run, with what that printed."""

    def make(folder):
        shutil.copytree(ROOT / "config", folder / "config")
        return snakemake(
            folder, "--configfile", "config/quick.yaml", timeout=900, command="clearway run"
        )

    return made_once(tmp_path_factory, "quick", make)


@pytest.fixture(scope="session")
def undisturbed(tmp_path_factory):
    """A folder in which the tiny config has been run."""
    return made_once(tmp_path_factory, "tiny", lambda folder: snakemake(write_config(folder)))


@pytest.fixture
def finished(undisturbed, tmp_path):
    """A copy of that folder, to change at will."""
    run("cp", "-a", undisturbed, tmp_path / "copy")
    return tmp_path / "copy"


@pytest.fixture(scope="session")
def sources(tmp_path_factory):
    """A wheel, an sdist and a git URL of the working tree."""
    require(shutil.which("git"), "git is not installed")
    folder = tmp_path_factory.mktemp("built")
    unwanted = shutil.ignore_patterns(
        ".venv", ".git", ".snakemake", ".*_cache", "results", "__pycache__"
    )
    tree = shutil.copytree(ROOT, folder / "tree", ignore=unwanted)
    run(
        sys.executable,
        "-m",
        "build",
        "--no-isolation",
        "--sdist",
        "--wheel",
        "--outdir",
        folder,
        tree,
    )
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for command in (["init"], ["add", "."], [*identity, "commit", "-m", "test"]):
        run("git", *command, cwd=tree)
    return {
        "wheel": next(folder.glob("*.whl")),
        "sdist": next(folder.glob("*.tar.gz")),
        "git": f"git+{tree.as_uri()}",
    }


@pytest.fixture
def results(quick, tmp_path):
    """A copy of the quick run's results, in a project of its own."""
    return shutil.copytree(quick / "results/quick", tmp_path / "project/results/quick")
