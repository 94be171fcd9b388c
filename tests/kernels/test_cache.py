"""The cache of compiled kernels."""

import shutil
import sys
from concurrent.futures import ThreadPoolExecutor

import numba
import pytest

from clearway.kernels import cache
from support import ROOT, run

pytestmark = pytest.mark.thorough

USE = """
from clearway import System, mfpt
answer = mfpt(System(1, 3, 2), samples=50).mfpt
from clearway.kernels.lockstep import passage_times
print(answer, len(passage_times.stats.cache_misses))
"""


def use(folder):
    """The answer, and whether the kernel had to be compiled."""
    answer, compiled = run(
        sys.executable, "-c", USE, env={"CLEARWAY_CACHE": str(folder)}
    ).stdout.split()
    return answer, compiled == "1"


def test_jobs_that_start_together_compile_once_and_damage_is_mended(tmp_path):
    with ThreadPoolExecutor(3) as pool:
        answers, compiled = zip(*pool.map(use, [tmp_path] * 3), strict=True)
    assert len(set(answers)) == 1
    assert sum(compiled) == 1
    for path in tmp_path.rglob("*.nbc"):
        path.write_bytes(path.read_bytes()[:100])
    assert use(tmp_path) == (answers[0], True)


def test_it_works_where_the_cache_cannot_be_written(tmp_path):
    (tmp_path / "file").touch()
    assert use(tmp_path / "file" / "cache")[1]
    assert not list(ROOT.glob("scripts/**/*.nbi"))


def test_another_cpu_or_an_edited_callee_gets_another_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "PACKAGE", shutil.copytree(cache.PACKAGE, tmp_path / "package"))
    seen = [cache.fingerprint()]
    with (tmp_path / "package/kernels/simd/streams.py").open("a") as file:
        file.write("# edited\n")
    seen.append(cache.fingerprint())
    monkeypatch.setattr(numba.config, "CPU_NAME", "generic")
    assert len({*seen, cache.fingerprint()}) == 3


def test_it_works_where_the_cache_fills_its_quota(tmp_path):
    limited = ["bash", "-c", 'ulimit -f 40; exec "$@"', "-", sys.executable, "-c", USE]
    assert run(*limited, env={"CLEARWAY_CACHE": str(tmp_path)}).stdout.split()[1] == "1"
