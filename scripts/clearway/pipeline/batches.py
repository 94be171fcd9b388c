"""Packing shards into simulation jobs, and what each job asks of a scheduler."""

import hashlib
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from clearway.methods import budget as cost
from clearway.pipeline.shards import Shard

# The seconds that a batch can aim for: 4, 6, 8, 12 and so on. A job takes most of one to start.
_LENGTHS = [step * 2**power for power in range(50) for step in (4, 6)]
# A cluster job runs two Snakemakes besides the simulation. With Numba compiling, they take 620 MB.
_JOB_MEGABYTES = 1000
_SLOW_NODE = 10  # times the predicted time that a job is allowed
_STARTUP_MINUTES = 5


@dataclass(frozen=True)
class Batch:
    """The shards that one job simulates, and the studies that all of them serve."""

    shards: tuple[Shard, ...]
    studies: tuple[str, ...]

    @cached_property
    def name(self) -> str:
        """The batch's name: its studies, its point if it has only one, and a digest of its shards.

        The digest keeps the receipts of different configs apart.
        """
        digest = hashlib.sha256(" ".join(s.name for s in self.shards).encode()).hexdigest()[:8]
        first = self.shards[0].point
        last = self.shards[-1].point
        point = [first.name.replace("/", "_")] if first == last else []
        return "-".join(["+".join(self.studies), *point, digest])

    @cached_property
    def seconds(self) -> float:
        """The predicted CPU time of the batch, in seconds."""
        return sum(shard.seconds for shard in self.shards)

    def missing(self, results: Path) -> list[Shard]:
        """List the batch's shards that are not yet in a results folder."""
        return [file for shard in self.shards for file in shard.missing(results)]

    @property
    def minutes(self) -> int:
        """The minutes to ask a scheduler for, at the first attempt."""
        return math.ceil(_STARTUP_MINUTES + _SLOW_NODE * self.seconds / 60)

    @property
    def megabytes(self) -> int:
        """The megabytes to ask a scheduler for, at the first attempt."""
        arrays = max(cost.peak_megabytes(s.point, s.stop - s.start) for s in self.shards)
        return math.ceil(_JOB_MEGABYTES + 2 * arrays)


def pack(shards: list[Shard], seconds: float) -> Iterator[tuple[Shard, ...]]:
    """Cut a list of shards into runs that each take about `seconds`.

    That is rounded up to one of a few lengths, so that a point which is added to one study seldom
    changes the jobs of another.
    """
    length = next(each for each in _LENGTHS if each >= seconds)
    batch: list[Shard] = []
    total = 0.0
    for shard in shards:
        batch.append(shard)
        total += shard.seconds
        if total >= length:
            yield tuple(batch)
            batch = []
            total = 0.0
    if batch:
        yield tuple(batch)
