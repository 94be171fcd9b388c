"""Holding a results folder against the reference, and against what its run should have made."""

import csv
import math
import os
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from clearway.errors import ShardError
from clearway.files import why_unreadable
from clearway.pipeline.parquet import read_shard
from clearway.verification.outcome import Comparison
from clearway.verification.reference import (
    TOLERANCE,
    Columns,
    Reference,
    samples_digest,
    table_columns,
)

DAMAGED = "is damaged"
OF_ANOTHER_CONFIG = "is out of date, since it was made with another config than this folder's"

_AT_THE_TOP = ("config.json", "provenance.json", "tables.xlsx", "report.html")
_ENDINGS = {
    "samples": (".parquet",),
    "tables": (".csv", ".json"),
    "figures": (".png", ".pdf", ".csv"),
}


class Expected(NamedTuple):
    """The files of a finished run, by their paths in its results folder."""

    files: frozenset[str] = frozenset()
    is_whole: bool = False  # whether they are all that the config makes
    recipes: Mapping[str, list[str]] = {}  # that each table may have
    doubts: Mapping[str, str] = {}  # each file that does not agree with the rest, and how
    alteration: Callable[[str], str] = lambda name: ""  # how a file differs from what was written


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


def _results_in(results: Path) -> set[str]:
    """List the results that are there. A folder that cannot be entered stands in for its own."""
    paths = [results / name for name in _AT_THE_TOP if os.path.lexists(results / name)]

    def list_instead(error: OSError) -> None:
        if os.path.lexists(error.filename):
            paths.append(Path(error.filename))

    for top, endings in _ENDINGS.items():
        for folder, _, names in os.walk(results / top, onerror=list_instead, followlinks=True):
            for path in (Path(folder, name) for name in names if not name.startswith(".")):
                if path.suffix in endings or not os.path.exists(path):
                    paths.append(path)
    return {path.relative_to(results).as_posix() for path in paths}


class _Checker:
    """Checks one file at a time, and keeps the count in `found`."""

    def __init__(self, results: Path, found: Comparison, expected: Expected) -> None:
        self._results, self._found, self._expected = results, found, expected
        self._reference = Reference.read()

    def check(self, name: str, is_expected: bool) -> None:
        """Check a file that can be read. One that is not expected is left from another config."""
        if name in self._expected.doubts:
            self._found.conflicts.append(f"{name} {self._expected.doubts[name]}")
            return
        if name.startswith("samples/"):
            problem = self._check_shard(name, is_expected)
        elif name.startswith("tables/"):
            problem = self._check_table(name, is_expected)
        else:
            problem = self._expected.alteration(name)
        if problem:
            self._found.differences.append(f"{name}, which {problem}")

    def _check_shard(self, name: str, is_expected: bool) -> str:
        digest = self._reference.shards.get(name.removeprefix("samples/"))
        if digest or is_expected:
            try:
                times = read_shard(self._results / name)[1]
            except ShardError:
                return DAMAGED
        if not digest:
            self._found.not_compared += 1
        elif samples_digest(times) == digest:
            self._found.shards += 1
        else:
            return "has other samples"
        return ""

    def _check_table(self, name: str, is_expected: bool) -> str:
        # With no recipe and no config, as when tables are sent on alone, it may be of any.
        keys = [f"{name} {recipe}" for recipe in self._expected.recipes.get(name, [])]
        candidates = [
            columns
            for key, columns in self._reference.tables.items()
            if key in keys or (not keys and key.startswith(f"{name} "))
        ]
        if not (candidates or is_expected):
            self._found.not_compared += 1
            return ""
        try:
            ours = table_columns(self._results / name)
        except (ValueError, csv.Error):
            return DAMAGED
        problems = [first_difference(ours, columns) for columns in candidates]
        if "" in problems:
            self._found.tables += 1
        elif problems and keys:
            return problems[0]
        elif problems and is_expected:
            self._found.unidentified.append(name)
        elif is_expected and (alteration := self._expected.alteration(name)):
            return alteration
        else:
            self._found.not_compared += 1
        return ""


def _likeliest_cause_first(name: str) -> tuple[int, str]:
    """Return a key that sorts shards first, since a difference spreads from them to the tables."""
    starts = ("samples/", "tables/points/", "tables/", "")
    return next(rank for rank, start in enumerate(starts) if name.startswith(start)), name


def compare(
    results: Path, expected: Expected, pending: Collection[str] = (), *, is_partial: bool = False
) -> Comparison:
    """Check all that a results folder has, and count what it lacks of what is `expected`.

    `pending` files are not looked at. A check that `is_partial` overlooks what is missing.
    """
    found = Comparison(is_whole=expected.is_whole and not is_partial)
    checker = _Checker(results, found, expected)
    present = _results_in(results)
    wanted = present if is_partial else expected.files
    # A figure that the run did not set out to draw may be the user's own.
    present -= {name for name in present - expected.files if name.startswith("figures/")}
    names = {*present, *(() if is_partial else wanted), *expected.doubts} - set(pending)
    for name in sorted(names, key=_likeliest_cause_first):
        if obstacle := why_unreadable(results / name):
            path = obstacle.path
            shown = path.relative_to(results) if path.is_relative_to(results) else path
            found.unreadable.setdefault(shown.as_posix(), obstacle.cause)
        elif not os.path.lexists(results / name):
            found.missing.append(name)
        else:
            checker.check(name, name in wanted)
    return found
