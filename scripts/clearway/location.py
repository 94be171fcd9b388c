"""Where the workflow's files are, in a checkout or an installed package, and the user's cache."""

import os
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
PROJECT = PACKAGE / "_project" if (PACKAGE / "_project").is_dir() else PACKAGE.parents[1]
CONDA_ENVIRONMENT = PROJECT / "envs" / "environment.yaml"
WORKFLOW_STATE = Path(".snakemake", "clearway")  # any of it can be deleted between runs


def user_cache() -> Path:
    """Return the folder in which this user's programs keep their caches."""
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
