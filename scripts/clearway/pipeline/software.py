"""The software that results come from: our files, their commit, and the libraries."""

import json
import os
import platform
import subprocess
import sys
from collections.abc import Mapping
from contextlib import suppress
from fnmatch import fnmatch
from importlib import metadata
from pathlib import Path
from typing import Any

from clearway import __version__
from clearway.files import short_digest
from clearway.location import CONDA_ENVIRONMENT, PACKAGE, PROJECT

_LIBRARIES = (
    "snakemake", "numba", "llvmlite", "numpy", "scipy", "pandas", "pyarrow", "matplotlib",
    "pydantic", "pint", "xlsxwriter",
)  # fmt: skip
# The package's files that are not modules, by the module that reads them.
DATA_FILES = {
    "clearway.kernels.exit_time": ["*.npz"],
    "clearway.report.page": ["*.html", "*.css", "*.js"],
    "clearway.verification.reference": ["*.json.gz"],
}
# No result follows from the command line's own code, or from the docs.
_CODE_BEHIND_RESULTS = ("scripts", "workflow", "envs", ":!scripts/clearway/cli", ":!*.md")


def _git(*words: str) -> str:
    command = ["git", "--no-optional-locks", *words]
    return subprocess.check_output(command, cwd=PROJECT, text=True, stderr=subprocess.DEVNULL)


def commit() -> str | None:
    """Return the commit that this package comes from, if that is known."""
    with suppress(OSError, subprocess.CalledProcessError):
        if (PROJECT / ".git").exists():
            edits = _git("status", "--porcelain", "--untracked-files=no", *_CODE_BEHIND_RESULTS)
            return _git("rev-parse", "HEAD").strip() + ("-dirty" if edits else "")
    with suppress(metadata.PackageNotFoundError, KeyError):  # installed from a git URL
        origin = metadata.distribution("clearway").read_text("direct_url.json")
        return str(json.loads(origin or "{}")["vcs_info"]["commit_id"])
    return None


def environment() -> dict[str, Any]:
    """Return the versions of this Python, and of the libraries that a result could depend on."""
    libraries = {name: metadata.version(name) for name in _LIBRARIES}
    return {"python": platform.python_version(), "libraries": libraries}


def our_files() -> dict[str, str]:
    """Return a digest of each script and each file of the package, by its path under scripts/."""
    paths = {path.name: path for path in PROJECT.glob("scripts/[!.]*.py")}
    for folder, folders, names in os.walk(PACKAGE):
        folders[:] = [name for name in folders if not name.startswith(("_", "."))]
        inner = Path(folder).relative_to(PACKAGE.parent).as_posix()
        paths |= {f"{inner}/{name}": Path(folder, name) for name in names if name[0] != "."}
    return {name: short_digest(paths[name].read_bytes()) for name in sorted(paths)}


def versions(uses_conda: bool) -> dict[str, str]:
    """Return the versions of clearway, and of the Python and the libraries that jobs run in."""
    if uses_conda:  # the environment may not be built yet, but its file pins every version
        return {"clearway": __version__, "conda": short_digest(CONDA_ENVIRONMENT.read_bytes())}
    found = environment()
    return {"clearway": __version__, "python": found["python"], **found["libraries"]}


def loaded(software: Mapping[str, str]) -> dict[str, str]:
    """Pick the files and the libraries that this process has loaded, from all that there are."""
    modules = [name for name in list(sys.modules) if name.partition(".")[0] == "clearway"]
    paths = [name.replace(".", "/") for name in modules]
    names = {"python", "conda", Path(sys.argv[0]).name, *sys.modules}
    names |= {f"{path}{ending}" for path in paths for ending in (".py", "/__init__.py")}
    patterns = [pattern for module in modules for pattern in DATA_FILES.get(module, [])]
    names |= {name for pattern in patterns for name in software if fnmatch(name, pattern)}
    return {name: digest for name, digest in software.items() if name in names}
