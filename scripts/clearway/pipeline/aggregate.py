"""From a study's stored shards to an estimate at each of its points."""

import math
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from clearway.errors import InputError, ShardError
from clearway.methods.measurement import Measurement
from clearway.methods.method import Header, Times
from clearway.methods.point import Order, Point
from clearway.pipeline.job import Job
from clearway.pipeline.shards import Shard, described_shards

_POLL_SECONDS = 0.2


def _as_stored(point: Point, headers: dict[Shard, Header], results: Path) -> Point:
    """Give a point the header that its shards were drawn with, on which they must agree."""
    stored = {file: point.restored(header) for file, header in headers.items()}
    newest = max(stored, key=lambda file: file.engine)
    for file, own in stored.items():
        if not _is_same(own.header, stored[newest].header):
            raise ShardError(
                f"{file.path(results)}: was drawn with other settings than {newest.path(results)}: "
                "delete either and run again"
            )
    return stored[newest]


def _is_same(first: Any, second: Any) -> bool:
    """Whether two headers agree, but for a float's last digits, in which machines may differ."""
    if isinstance(first, dict):
        return first.keys() == second.keys() and _is_same([*first.values()], [*second.values()])
    if isinstance(first, list):
        return len(first) == len(second) and all(map(_is_same, first, second))
    if isinstance(first, float):
        return math.isclose(first, second, rel_tol=1e-6)
    return bool(first == second)


class StoredSamples:
    """Some shards in a results folder. No other shard there is read.

    `latency` is the time in seconds that a file written on another node may take to appear.
    """

    def __init__(self, shards: Iterable[Shard], results: Path, latency: float = 0.0) -> None:
        by_point = groupby(shards, lambda shard: shard.point)
        self._shards = {point: list(group) for point, group in by_point}
        self._as_planned = {point.untuned: point for point in self._shards}
        self._results, self._latency = results, latency

    @classmethod
    def of(cls, job: Job, results: Path, latency: float = 0.0) -> "StoredSamples":
        """Return the shards that a job lists."""
        return cls(described_shards(job.shards), results, latency)

    def _read_patiently(self, shard: Shard, deadline: float) -> tuple[Header, Times]:
        """Read a shard, and try again until the deadline, since a receipt can arrive before it."""
        from clearway.pipeline.parquet import read_expected  # Planning does without PyArrow.

        path = shard.path(self._results)
        while time.monotonic() < deadline:
            with suppress(ShardError):
                return read_expected(path, shard)
            time.sleep(_POLL_SECONDS)
        if not path.exists():
            raise ShardError(
                f"{path}: has not appeared after {self._latency:g} s: run again, and if the file "
                "system is slow, with a longer --latency-wait"
            )
        return read_expected(path, shard)

    def estimates(self, orders: Iterable[Order] | None = None) -> Iterator[Measurement]:
        """Yield the estimate at the point of each order, or else at every point.

        One point is in memory at a time. Every bad shard is named, in one error at the end.
        """
        wanted: Iterable[tuple[Point, int | None]] = ((point, None) for point in self._shards)
        if orders is not None:
            wanted = map(self._point_and_count, orders)
        problems = []
        deadline = time.monotonic() + self._latency
        for point, count in wanted:
            shards = self._shards[point]
            headers = {}
            parts = []
            for file, rows in (piece for shard in shards for piece in shard.pieces(self._results)):
                try:
                    headers[file], times = self._read_patiently(file, deadline)
                    parts.append(times[rows])
                except ShardError as error:
                    problems.append(str(error))
            if not problems:
                try:
                    times = np.concatenate(parts)[:count]
                    yield _as_stored(point, headers, self._results).summarise(times)
                except InputError as error:
                    raise InputError(f"{point.system}: {error}") from None
        if problems:
            raise ShardError("\n".join(problems))

    def _point_and_count(self, order: Order) -> tuple[Point, int | None]:
        if order.is_exact:
            return order.point, int(order.samples)
        return self._as_planned[order.point.untuned], None
