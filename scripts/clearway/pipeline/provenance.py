"""What made a set of results: the resolved config, the versions and the commit."""

import json
import platform
import subprocess
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

from clearway import __version__
from clearway.estimates.methods import ENGINE_VERSION
from clearway.location import PROJECT
from clearway.pipeline.config import Config

_LIBRARIES = (
    "snakemake", "numba", "llvmlite", "numpy", "scipy", "pandas", "pyarrow", "matplotlib",
    "pydantic", "pint",
)  # fmt: skip


def _commit() -> str | None:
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


def provenance() -> dict[str, Any]:
    """The software that is running."""
    return {
        "clearway": __version__,
        "commit": _commit(),
        "engine_version": ENGINE_VERSION,
        "python": platform.python_version(),
        "libraries": {name: metadata.version(name) for name in _LIBRARIES},
    }


def resolved(config: Config) -> dict[str, Any]:
    """The config with every default filled in. It can be given back as a config."""
    return config.model_dump(mode="json", exclude_none=True)


def as_json(values: dict[str, Any]) -> str:
    """A record as one short word for a job's command line."""
    return json.dumps(values, separators=(",", ":"), ensure_ascii=False)


def read_resolved(results: Path) -> Config:
    """The config that some results are being made from."""
    return Config.model_validate_json((results / "config.json").read_bytes())
