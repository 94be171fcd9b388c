"""The reference: each shard's digest and each table's values, from the shipped configs' runs."""

import csv
import gzip
import hashlib
import json
import math
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from clearway.methods.method import Times

SHIPPED = Path(__file__).with_name("reference.json.gz")

Columns = dict[str, list[Any]]

TOLERANCE = 1e-9  # relative, for a number in a table
_DIGITS = 12  # that are kept of a value. Rounding could flip a digest, so tables have none.


def samples_digest(times: Times) -> str:
    """Return a digest of the numbers alone, since Parquet's bytes and a NaN's sign vary."""
    values = np.where(np.isnan(times), -1.0, times).astype("<f8")
    return hashlib.sha256(values.tobytes()).hexdigest()[:16]


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        with suppress(ValueError):
            return _cell(float(value))
    if isinstance(value, float):
        return float(f"{value:.{_DIGITS}g}") if math.isfinite(value) else str(value)
    return value


def leaves(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Yield each plain value in some JSON, with the keys that lead to it."""
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(item, f"{path}.{key}".lstrip("."))
    else:
        yield path, _cell(value)


def table_columns(path: Path) -> Columns:
    """Read a CSV file's columns, or a column of one value for each key of a JSON file."""
    if path.suffix == ".json":
        return {key: [value] for key, value in leaves(json.loads(path.read_bytes()))}
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = [row for row in csv.reader(file) if row]
    return {name: [*map(_cell, cells)] for name, *cells in zip(*rows, strict=True)}


class Reference(NamedTuple):
    """The digests of some runs' shards, and the values of their tables."""

    shards: dict[str, str]  # digests, by the path under samples/
    tables: dict[str, Columns]  # by the table's path and its recipe

    @classmethod
    def read(cls) -> "Reference":
        """Read the reference that ships with the package. docs/generate.py writes it."""
        return cls(**json.loads(gzip.decompress(SHIPPED.read_bytes())))
