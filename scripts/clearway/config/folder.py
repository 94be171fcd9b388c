"""The results folder: its name as a shell would read it, and the names that cannot work."""

import os
import re
import sys
from pathlib import Path
from typing import Any

_VARIABLE = re.compile(r"\$(?:(\w+)|\{(\w+)\})", re.ASCII)
# Snakemake takes whatever has one of these names for its profile, or for the workflow itself.
_TAKEN = ("default", "profiles/default", "Snakefile", "snakefile")


def _value_of(match: re.Match[str]) -> str:
    name = match[1] or match[2]
    if not os.environ.get(name):
        raise ValueError(f"uses ${name}, which is not set: set it, or write the path out")
    return os.environ[name]


def expanded(path: Any) -> str:
    """Fill in ~ and environment variables in a path, or raise ValueError with the fix."""
    if not isinstance(path, str | Path):
        raise ValueError(f"must be text, not {path!r:.40}: put it in quotes")
    if not str(path).strip():
        raise ValueError("is empty: give a folder, such as results")
    if "$(" in str(path):
        raise ValueError("cannot run a command: put what it prints in a variable, and use that")
    full = _VARIABLE.sub(_value_of, os.path.expanduser(path))
    if full.startswith("~"):
        raise ValueError("starts with the home of a user who is not known: write the path out")
    if re.search(r"[{}\x00-\x1f]|<\w+>", full):  # Snakemake's wildcards and path variables
        raise ValueError("cannot hold braces, <names> or control characters: choose another name")
    return os.path.normpath(full)


def as_results(name: str) -> Path:
    """Return the results folder. A name that a command would take for a flag is written in full."""
    return Path(name).absolute() if name.startswith("-") else Path(name)


def problem_here(folder: Path) -> str:
    """Say why a run in the current folder could not use a results folder, or return ""."""
    try:
        os.fsencode(folder)
    except UnicodeEncodeError:
        encoding = sys.getfilesystemencoding()
        return f"cannot be written in this locale's {encoding}: use a UTF-8 locale, or another name"
    full = Path(os.path.abspath(folder))
    for name in _TAKEN:
        if full.is_relative_to(os.path.abspath(name)):
            return (
                f"Snakemake would take {name!r} for its own: choose a name such as results/{name}"
            )
    if file := next((path for path in (folder, *folder.parents) if path.is_file()), None):
        return f"{file} is a file: choose another name"
    return ""
