"""Where compiled kernels are kept between runs.

Numba's own cache misses an edit to a callee in another file. So the folder is named by a
hash of every source that goes into a kernel, and of the CPU: nodes that share a file system
never load each other's machine code.
"""

import atexit
import hashlib
import logging
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

import llvmlite.binding as llvm
import numba

from clearway.files import is_writable
from clearway.location import PACKAGE, user_cache

FREE_BYTES_NEEDED = 20_000_000  # all kernels take about 2 MB
_COMPILED_IN = ("theory/series.py", "theory/special.py", "portable.py")  # besides kernels/


def fingerprint() -> str:
    """A digest of all that the machine code depends on."""
    cpu = numba.config.CPU_NAME or llvm.get_host_cpu_name()
    features = numba.config.CPU_FEATURES or numba.core.codegen.get_host_cpu_features()
    digest = hashlib.sha256(f"{cpu} {features} {numba.__version__} {sys.version}".encode())
    for source in [*sorted(PACKAGE.glob("kernels/**/*.py")), *map(PACKAGE.joinpath, _COMPILED_IN)]:
        digest.update(source.read_bytes())
    return digest.hexdigest()[:20]


@cache
def folder() -> Path:
    """A writable folder for this fingerprint; a temporary one if the usual place is not."""
    path = Path(os.environ.get("CLEARWAY_CACHE") or user_cache() / "clearway", fingerprint())
    with suppress(OSError):
        if is_writable(path) and shutil.disk_usage(path).free > FREE_BYTES_NEEDED:
            return path
    path = Path(tempfile.mkdtemp(prefix="clearway-"))
    atexit.register(shutil.rmtree, path, ignore_errors=True)
    return path


@cache
def _say_that_it_happens_once() -> None:
    """Explain the wait, once in a process. A workflow's job has this in its log alone."""
    logging.getLogger("clearway").warning(
        "Compiling the simulation. This takes some seconds, and happens once on each machine."
    )


@contextmanager
def first_use(name: str) -> Iterator[None]:
    """Let one process build `name` while the others wait, and afterwards let all through.

    The lock only saves work. Every file is published by a rename, and two builders write
    the same thing, so a file system without locks is safe too.
    """
    built = folder() / f"{name}.built"
    with ExitStack() as stack:
        if not built.exists():
            _say_that_it_happens_once()
            with suppress(ImportError, OSError):
                import fcntl

                lock = stack.enter_context((folder() / f"{name}.lock").open("w"))
                fcntl.flock(lock, fcntl.LOCK_EX)
        yield
        with suppress(OSError):
            built.touch()
