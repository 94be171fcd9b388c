"""What several test files share."""

import csv
import math
import os
import re
import runpy
import shutil
import signal
import subprocess
import sys
import sysconfig
from collections import Counter
from contextlib import chdir
from pathlib import Path

import pytest
import yaml
from click.testing import CliRunner

from clearway import System
from clearway.cli.main import answer
from clearway.methods.point import point_of, point_with_identity
from clearway.pipeline.shards import Shard
from launcher import launch

ROOT = Path(__file__).parents[1]
REFERENCE = ROOT / "tests" / "reference"
BIN = Path(sys.executable).parent
LOOSEST = 0.08

# Every study at its smallest, with one figure: for tests of the workflow's behaviour.
TINY = {
    "density": {"occupancies": [2, 4], "dims": 1, "half_widths": 10, "samples": 100, "trials": 500},
    "fit": {"particles": [20, 30], "empty_probabilities": [0.001], "samples": 100, "grid": 20},
    "capacitance": {"dimensions": [3], "trials": 500},
    "small_gap": {"particles": [3]},
    "t_cell": {"scan": [3], "samples": 50, "trials": 500},
    "scenarios": [],
    "figures": {"only": ["fig4", "scenarios", "sweeps"]},
}  # fmt: skip


def read_rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def reference_rows(*, rare):
    """(system, mean time, its error) for the rows made by, or not by, a rare-event estimator."""
    return [
        pytest.param(
            System(int(row["dim"]), int(row["particles"]), float(row["half_width"])),
            float(row["mfpt"]),
            float(row["stderr"]),
            id=f"d{row['dim']}-n{row['particles']}-L{row['half_width']}",
        )
        for row in read_rows(REFERENCE / "mfpt.csv")
        if ("excursion" in row["source"]) == rare
    ]


def agrees(value, error, other, other_error=0.0, slack=0.0):
    """Within 4 combined standard errors, which probability exceeds once in 16,000.

    A comparison too loose to catch an error of 10% is itself a failure.
    """
    tolerance = 4 * math.hypot(error, other_error) + slack
    assert tolerance < LOOSEST * abs(other), f"this allows {tolerance / abs(other):.1%}"
    return abs(value - other) <= tolerance


def sharp_count(system, method, reference=0.0):
    """Enough samples for `agrees`, beside a reference with this relative error."""
    point = point_of(system, method)
    variance = point.relative_variance
    return math.ceil(1.5 * variance / ((LOOSEST / 4) ** 2 - reference**2))


def ask(*words, cwd=ROOT, status=0):
    """Run `clearway` in this process, which saves starting one. Returns what it printed."""
    with chdir(cwd), CliRunner().isolation() as (out, error, _):
        try:
            code = answer([*map(str, words)]) or 0
        except SystemExit as stop:
            code = stop.code
        done = subprocess.CompletedProcess(
            words, code, out.getvalue().decode(), error.getvalue().decode()
        )
    assert done.returncode == status, done.stdout + done.stderr
    return done


def hear_ctrl_c():
    """A child of a background job inherits SIGINT as ignored."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def run(*command, cwd=ROOT, status=0, timeout=400, **options):
    """Run a command, with this environment's programs first. Returns what it printed."""
    environment = (
        os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"} | options.pop("env", {})
    )
    done = subprocess.run(
        [str(word) for word in command],
        cwd=cwd, env=environment, capture_output=True, text=True, timeout=timeout, **options,
    )  # fmt: skip
    assert done.returncode == status, done.stdout + done.stderr
    return done


def write_config(folder, **changes):
    """Make TINY, with some sections updated, the config of a folder."""
    config = TINY | {
        key: TINY.get(key, {}) | value if isinstance(value, dict) else value
        for key, value in changes.items()
    }
    (folder / "config").mkdir(parents=True, exist_ok=True)
    (folder / "config" / "config.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
    return folder


def snakemake(
    folder,
    *arguments,
    snakefile=None,
    status=0,
    timeout=400,
    afresh=False,
    command="snakemake",
):
    """Run the workflow in a folder, and return all that it printed.

    It needs to start `afresh` if the Snakefile has another copy of the package.
    """
    words = [*command.split(), *arguments, "--cores", 2]
    if snakefile or command == "snakemake":
        words += ["--snakefile", snakefile or ROOT / "Snakefile"]
    if afresh:
        done = run(*words, cwd=folder, status=status)
        return done.stdout + done.stderr
    code, printed = launch(words, folder, dict(os.environ), timeout)
    assert code == status, printed
    return printed


def planned_rules(folder, *arguments, **options):
    """How many jobs of each rule a dry run lists."""
    printed = snakemake(folder, *arguments, "--dry-run", **options)
    return Counter(re.findall(r"(?m)^(?:local)?rule (\w+):$", printed))


def left_out_of_date(printed):
    """The files that a run's last lines name as out of date."""
    line = re.search(r"Left out of date in .*?: (.*)\.\n", printed)
    return set(line[1].split(", ")) if line else set()


def script(name):
    """The function behind a rule, from its file in scripts/."""
    return runpy.run_path(str(ROOT / "scripts" / f"{name}.py"))["main"]


def snapshot(folder):
    """The size and the time of everything in a folder."""
    return {path: (path.stat().st_size, path.stat().st_mtime_ns) for path in folder.rglob("*")}


def copy_of_the_project(folder):
    """Put the code and the workflow in a folder, to edit. Returns its Snakefile."""
    for name in ("scripts", "workflow", "profiles", "envs"):
        shutil.copytree(ROOT / name, folder / name)
    return shutil.copy(ROOT / "Snakefile", folder)


def shards(folder):
    """Each shard's name and the time it was written."""
    samples = folder / "results" / "samples"
    return {str(p.relative_to(samples)): p.stat().st_mtime_ns for p in samples.rglob("*.parquet")}


def tables(folder):
    """The bytes of each table."""
    root = folder / "results" / "tables"
    found = {str(p.relative_to(root)): p.read_bytes() for p in root.rglob("[!.]*.*")}
    assert found
    return found


def require(condition, reason):
    """Skip for want of a tool, except where the tools are meant to be installed."""
    if not condition:
        (pytest.fail if os.environ.get("CLEARWAY_REQUIRE_TOOLS") else pytest.skip)(reason)


def can_unshare():
    """Whether this user may make mount and network namespaces."""
    probe = ["unshare", "--net", "--mount", "true"]
    return (
        bool(shutil.which("unshare")) and subprocess.run(probe, capture_output=True).returncode == 0
    )


def install(source, folder):
    """Install the package in a path with spaces, and return its command."""
    # The dependencies are borrowed from this environment, so that nothing is downloaded.
    home = folder / "my env"
    run(sys.executable, "-m", "venv", "--without-pip", home)
    (site,) = home.glob("lib/*/site-packages")
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    python, command = home / "bin/python", home / "bin/clearway"
    run(
        python,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-build-isolation",
        "--no-index",
        "--ignore-installed",
        source,
    )
    assert (
        str(site)
        in run(python, "-c", "import clearway; print(clearway.__file__)", cwd=folder).stdout
    )

    return command


def shard_with_identity(values):
    """The shard that a header, or an identity, describes."""
    return Shard(point_with_identity(values), values["seed"], values["start"], values["stop"])
