"""The software that results come from: our source, its commit, and the libraries."""

import hashlib
import json
import platform
import subprocess
from collections.abc import Iterable
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

from clearway.location import PROJECT

_LIBRARIES = (
    "snakemake", "numba", "llvmlite", "numpy", "scipy", "pandas", "pyarrow", "matplotlib",
    "pydantic", "pint", "xlsxwriter",
)  # fmt: skip


def commit() -> str | None:
    """Return the commit that this package comes from, if that is known."""
    with suppress(OSError, subprocess.CalledProcessError):
        if (PROJECT / ".git").exists():
            describe = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
            return subprocess.check_output(
                describe, cwd=PROJECT, text=True, stderr=subprocess.DEVNULL
            ).strip()
    with suppress(metadata.PackageNotFoundError, KeyError):  # installed from a git URL
        origin = metadata.distribution("clearway").read_text("direct_url.json")
        return str(json.loads(origin or "{}")["vcs_info"]["commit_id"])
    return None


def environment() -> dict[str, Any]:
    """Return the versions of this Python, and of the libraries that a result could depend on."""
    libraries = {name: metadata.version(name) for name in _LIBRARIES}
    return {"python": platform.python_version(), "libraries": libraries}


def contents_digest(files: Iterable[Path]) -> str:
    """Return a digest of some files' contents, which is the same wherever they are installed."""
    return hashlib.sha256(b"\0".join(path.read_bytes() for path in sorted(files))).hexdigest()[:16]
