"""After any accident, the next run keeps the finished shards and ends with the same tables."""

import os
import signal
import subprocess
import threading
import time

import pytest

from clearway import ShardError
from clearway.pipeline.aggregate import StoredSamples
from clearway.studies.registry import Config, make_plan
from support import (
    BIN,
    ROOT,
    TINY,
    can_unshare,
    hear_ctrl_c,
    require,
    run,
    shards,
    snakemake,
    tables,
    write_config,
)

pytestmark = pytest.mark.thorough

MANY_SHARDS = {"shard_seconds": 0.0001}
TABLES = "results/tables/points/density.csv", "results/tables/points/fit.csv"


@pytest.mark.parametrize("sign", [signal.SIGKILL, signal.SIGINT], ids=["kill", "ctrl-c"])
def test_a_signal_loses_no_finished_shard(tmp_path, undisturbed, sign):
    # The jobs run one after another, so whole ones are left however quickly the first draws.
    write_config(tmp_path, scheduling=MANY_SHARDS | {"batches": "per-point"})
    command = [BIN / "snakemake", *TABLES, "--cores", "1", "--snakefile", ROOT / "Snakefile"]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        start_new_session=True,
        preexec_fn=hear_ctrl_c,
        stderr=subprocess.DEVNULL,
    ) as process:
        while len(shards(tmp_path)) < 3:
            assert process.poll() is None
            time.sleep(0.002)
        os.killpg(process.pid, sign)
    kept = shards(tmp_path)
    if sign == signal.SIGKILL:
        assert "--unlock" in snakemake(tmp_path, status=1)
        snakemake(tmp_path, "--unlock")
    snakemake(tmp_path, *TABLES)
    assert kept.items() < shards(tmp_path).items()
    assert len(tables(tmp_path)) == 2
    assert tables(tmp_path).items() <= tables(undisturbed).items()


def test_a_full_disk_loses_no_finished_shard(tmp_path, undisturbed):
    require(can_unshare(), "filling a disk needs the right to mount a small one")
    write_config(tmp_path, scheduling=MANY_SHARDS)
    script = """
        mkdir results && mount -t tmpfs -o size=24k small results || exit
        snakemake "$@" --cores 2 --snakefile "$0" && exit 9
        cp -a results kept
    """
    done = run("unshare", "--mount", "sh", "-c", script, ROOT / "Snakefile", *TABLES, cwd=tmp_path)
    assert "No space left on device" in done.stderr
    assert "free some space and run again" in done.stderr
    (tmp_path / "kept").replace(tmp_path / "results")
    kept = shards(tmp_path)
    snakemake(tmp_path, *TABLES)
    assert kept
    assert kept.items() < shards(tmp_path).items()
    assert len(tables(tmp_path)) == 2
    assert tables(tmp_path).items() <= tables(undisturbed).items()


def test_a_damaged_shard_is_named_and_deleting_it_mends_the_run(finished, undisturbed):
    victim = next(finished.glob("results/samples/direct/d1_n40_L10/*.parquet"))
    victim.write_bytes(victim.read_bytes()[:500])
    printed = snakemake(finished, "fig4", "--latency-wait", 0, status=1, command="clearway run")
    assert f"{victim.relative_to(finished)}: cannot be read" in printed
    assert "Error in rule aggregate" in printed
    assert "Traceback" not in printed
    victim.unlink()
    others = shards(finished)
    snakemake(finished, *TABLES)
    assert others.items() < shards(finished).items()
    assert tables(finished) == tables(undisturbed)


@pytest.mark.parametrize("state", ["missing", "short"])
def test_a_shard_that_is_late_is_waited_for(finished, state):
    plan = make_plan(Config.model_validate(TINY))
    wanted = plan.shards(plan.studies["density"])
    late = next(finished.glob("results/samples/direct/d1_n40_L10/*.parquet"))
    whole = late.read_bytes()
    late.unlink() if state == "missing" else late.write_bytes(whole[:100])
    with pytest.raises(ShardError, match="--latency-wait" if state == "missing" else "delete it"):
        list(StoredSamples(wanted, finished / "results", latency=0.1).estimates())
    threading.Timer(0.5, late.write_bytes, [whole]).start()
    assert len(list(StoredSamples(wanted, finished / "results", latency=60).estimates())) == 2
