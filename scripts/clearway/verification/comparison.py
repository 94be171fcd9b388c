"""Holding a results folder against the reference, and against what its run should have made."""

import csv
import json
import math
import os
import zipfile
from collections.abc import Collection
from pathlib import Path
from typing import Any

from clearway.errors import ShardError
from clearway.files import why_unreadable
from clearway.pipeline import recipes
from clearway.pipeline.parquet import read_shard
from clearway.verification.expected import Expected
from clearway.verification.outcome import Comparison
from clearway.verification.reference import Columns, Reference, samples_digest, table_columns

TOLERANCE = 1e-9  # relative, for a number in a table
_DAMAGED = "is damaged"
# A picture's bytes vary with the machine, so it is only checked to be whole, by how it ends.
_LAST_BYTES = {".png": b"IEND\xaeB`\x82", ".pdf": b"%%EOF", ".html": b"</html>"}


def is_close(ours: Any, expected: Any) -> bool:
    """Whether two values agree: numbers to the tolerance, and anything else exactly."""
    if isinstance(ours, float) and isinstance(expected, float):
        return math.isclose(ours, expected, rel_tol=TOLERANCE)
    return bool(ours == expected)


def first_difference(ours: Columns, expected: Columns) -> str:
    """Describe the first difference between two tables, or return "" if there is none."""
    if odd := sorted(ours.keys() ^ expected.keys()):
        return f"has other columns, such as {odd[0]!r:.60}"
    for name, cells in ours.items():
        if len(cells) != len(expected[name]):
            return f"has {len(cells)} rows, and not {len(expected[name])}"
        for row, (value, other) in enumerate(zip(cells, expected[name], strict=True), 1):
            if not is_close(value, other):
                where = f" in row {row}" if len(cells) > 1 else ""
                return f"has {name} = {value!r:.60}{where}, and not {other!r:.60}"
    return ""


def _is_whole(path: Path) -> bool:
    """Whether a file that the reference does not cover, such as a figure, has its end."""
    contents = path.read_bytes()
    if path.suffix == ".xlsx":
        return zipfile.is_zipfile(path)
    if path.suffix == ".json":
        try:
            return bool(json.loads(contents))
        except ValueError:
            return False
    if path.suffix in _LAST_BYTES:
        return contents.rstrip().endswith(_LAST_BYTES[path.suffix])
    return contents.endswith(b"\n")


def _shards_and_tables_in(results: Path) -> set[str]:
    """List those that are there. A folder that cannot be entered is listed in their place."""
    paths: list[Path] = []

    def list_instead(error: OSError) -> None:
        if os.path.lexists(error.filename):
            paths.append(Path(error.filename))

    for top, endings in (("samples", (".parquet",)), ("tables", (".csv", ".json"))):
        for folder, _, names in os.walk(results / top, onerror=list_instead, followlinks=True):
            for path in (Path(folder, name) for name in names if not name.startswith(".")):
                if path.suffix in endings or not os.path.exists(path):
                    paths.append(path)
    return {path.relative_to(results).as_posix() for path in paths}


class _Checker:
    """Checks one file at a time, and keeps the count in `found`."""

    def __init__(self, results: Path, found: Comparison) -> None:
        self._results, self._found = results, found
        self._reference = Reference.read()
        self._recipes = recipes.recorded(results)

    def check(self, name: str, is_expected: bool) -> None:
        """Check a file that can be read. One that is not expected is left from another config."""
        if name.startswith("samples/"):
            problem = self._check_shard(name, is_expected)
        elif name.startswith("tables/"):
            problem = self._check_table(name, is_expected)
        else:
            problem = "" if _is_whole(self._results / name) else _DAMAGED
        if problem:
            self._found.differences.append(f"{name}, which {problem}")

    def _check_shard(self, name: str, is_expected: bool) -> str:
        digest = self._reference.shards.get(name.removeprefix("samples/"))
        if digest or is_expected:
            try:
                times = read_shard(self._results / name)[1]
            except ShardError:
                return _DAMAGED
        if not digest:
            self._found.not_compared += 1
        elif samples_digest(times) == digest:
            self._found.shards += 1
        else:
            return "has other samples"
        return ""

    def _check_table(self, name: str, is_expected: bool) -> str:
        recipe = self._recipes.get(name)
        # With no recipe, as when tables are sent on alone, it may be of either shipped config.
        candidates = [
            columns
            for key, columns in self._reference.tables.items()
            if key == f"{name} {recipe}" or (not recipe and key.startswith(f"{name} "))
        ]
        if not (candidates or is_expected):
            self._found.not_compared += 1
            return ""
        try:
            ours = table_columns(self._results / name)
        except (ValueError, csv.Error):
            return _DAMAGED
        problems = [first_difference(ours, columns) for columns in candidates]
        if "" in problems:
            self._found.tables += 1
        elif problems and recipe:
            return problems[0]
        elif problems and is_expected:
            self._found.unidentified.append(name)
        elif not _is_whole(self._results / name) and is_expected:
            return _DAMAGED
        else:
            self._found.not_compared += 1
        return ""


def _likeliest_cause_first(name: str) -> tuple[int, str]:
    """Return a key that sorts shards first, since a difference spreads from them to the tables."""
    starts = ("samples/", "tables/points/", "tables/", "")
    return next(rank for rank, start in enumerate(starts) if name.startswith(start)), name


def compare(results: Path, expected: Expected | None, pending: Collection[str] = ()) -> Comparison:
    """Check all that a results folder has, and count what it lacks of what is `expected`.

    With nothing expected, only what is there is checked. `pending` files are still being made.
    """
    found = Comparison(is_whole=bool(expected and expected.is_whole))
    checker = _Checker(results, found)
    present = _shards_and_tables_in(results)
    wanted = present if expected is None else expected.files
    for name in sorted((present | wanted) - set(pending), key=_likeliest_cause_first):
        if obstacle := why_unreadable(results / name):
            path = obstacle.path
            shown = path.relative_to(results) if path.is_relative_to(results) else path
            found.unreadable.setdefault(shown.as_posix(), obstacle.cause)
        elif not os.path.lexists(results / name) or (expected and name in expected.outdated):
            found.missing.append(name)
        else:
            checker.check(name, name in wanted)
    return found
