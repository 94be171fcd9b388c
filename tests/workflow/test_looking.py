"""Looking at a run changes nothing, and a folder can be read-only or shared."""

import os
import shutil
import sys
import tempfile
from pathlib import Path

import pytest

from support import (
    ROOT,
    can_unshare,
    planned_rules,
    require,
    run,
    snakemake,
    snapshot,
    write_config,
)

pytestmark = pytest.mark.thorough

LOOKS = [["-np"], ["--dag"], ["--summary"], ["--list-untracked"]]


def test_looking_at_a_new_folder_makes_no_results(tmp_path):
    for flags in LOOKS:
        snakemake(write_config(tmp_path), *flags)
    assert not (tmp_path / "results").exists()


def test_a_dry_run_with_another_config_lists_its_jobs_and_changes_nothing(finished):
    before = snapshot(finished / "results")
    assert {"simulate", "page"} <= planned_rules(finished, "--config", "seed=7").keys()
    for flags in (["--dag"], ["--summary"]):
        snakemake(finished, *flags, "--config", "seed=7")
    assert snapshot(finished / "results") == before
    assert "Nothing to be done" in snakemake(finished)


def test_a_read_only_copy_can_be_looked_at(finished, tmp_path):
    require(can_unshare(), "a read-only mount needs root")
    script = """
        mount --bind results results && mount -o remount,ro,bind results && ! touch results/x &&
        clearway run -n && clearway run --report "$0"
    """
    done = run("unshare", "--mount", "sh", "-c", script, tmp_path / "own.html", cwd=finished)
    assert "Nothing to be done" in done.stdout
    assert "fig4.png" in (tmp_path / "own.html").read_text()


@pytest.fixture
def shared(undisturbed):
    """A finished run that belongs to one user, and that all of a group may write."""
    require(os.geteuid() == 0 and shutil.which("setpriv"), "acting as two users needs root")
    with tempfile.TemporaryDirectory() as top:
        folder = Path(top, "shared")
        run("cp", "-a", undisturbed, folder)
        run("chown", "-R", "2001:2000", top)
        run("chmod", "-R", "g+rwX", top)
        yield folder


def test_two_people_of_one_group_can_share_a_folder(shared):
    def as_user(number, umask, *words):
        # They may read anything, since this Python may be in root's home. Writing is checked.
        may_read = ["--inh-caps", "+dac_read_search", "--ambient-caps", "+dac_read_search"]
        user = ["setpriv", "--reuid", number, "--regid", 2000, "--clear-groups", *may_read]
        command = [sys.executable, "-m", "snakemake", *words, "-c2", "-s", ROOT / "Snakefile"]
        home = {"HOME": str(shared.parent / str(number)), "USER": f"user{number}"}
        run(*user, *command, cwd=shared, env=home | {"XDG_CACHE_HOME": ""}, umask=umask)

    write_config(shared, fit={"grid": 30})
    as_user(2001, 0o022, "-n")
    as_user(2002, 0o002, "fit")
    assert (shared / "results/tables/fit.json").stat().st_uid == 2002
