"""Config → points → shards → batches. A plan depends on the config alone, never on the disk."""

import hashlib
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from clearway.estimates import cost
from clearway.pipeline.config import Config
from clearway.pipeline.shards import Shard
from clearway.pipeline.studies import (
    STUDIES,
    KeyedError,
    Point,
    active_studies,
    blaming,
    check_size,
)

MAX_SHARDS = 200_000
_LARGEST_SHARD = 500_000  # samples; it bounds a job's memory
_MOST_SHARDS_A_BATCH = 500  # their names must fit on a command line
_SHORTEST_BATCH = 4.0  # seconds; a job takes most of one to start
_SHARD_OVERHEAD = 0.005  # seconds to set one up and write it
_JOB_MEGABYTES = 500  # Python, Numba's compiler, and on a cluster Snakemake itself
_SLOW_NODE = 10  # times the predicted time that a job is allowed
_STARTUP_MINUTES = 5


def shard_seconds(shard: Shard) -> float:
    """The predicted CPU time of a shard."""
    each = cost.seconds_per_sample(shard.system, shard.method)
    return _SHARD_OVERHEAD + each * (shard.stop - shard.start)


@dataclass(frozen=True)
class Batch:
    """The shards that one job simulates, and the studies that all of them serve."""

    shards: tuple[Shard, ...]
    studies: frozenset[str]

    @cached_property
    def name(self) -> str:
        """A digest of the shards' names."""
        return hashlib.sha256(" ".join(s.name for s in self.shards).encode()).hexdigest()[:16]

    @cached_property
    def seconds(self) -> float:
        """The predicted CPU time."""
        return sum(map(shard_seconds, self.shards))

    def minutes(self, attempt: int) -> int:
        """The run time to ask a scheduler for. It doubles with each attempt."""
        return math.ceil(_STARTUP_MINUTES + _SLOW_NODE * self.seconds / 60) << (attempt - 1)

    def megabytes(self, attempt: int) -> int:
        """The memory to ask a scheduler for. It doubles with each attempt."""
        arrays = max(cost.peak_megabytes(s.system, s.method, s.stop - s.start) for s in self.shards)
        return math.ceil(_JOB_MEGABYTES + 2 * arrays) << (attempt - 1)


@dataclass(frozen=True)
class Plan:
    """All that a config asks to be simulated."""

    config: Config
    studies: dict[str, list[Point]]
    samples: dict[Point, int]  # the most that any study asks for

    @property
    def results(self) -> Path:
        """The results folder."""
        return Path(self.config.results_dir)

    def seconds(self, point: Point) -> float:
        """The predicted CPU time of a point."""
        return self.samples[point] * cost.seconds_per_sample(point.system, point.method)

    def shard_size(self, point: Point) -> int:
        """1, 2 or 5 times a power of ten. It ignores the count, so more samples keep old shards."""
        each = cost.seconds_per_sample(point.system, point.method)
        most = min(max(self.config.scheduling.shard_seconds / each, 1), _LARGEST_SHARD)
        power = 10 ** (len(str(int(most))) - 1)
        return int(max(step * power for step in (1, 2, 5) if step * power <= most))

    def shards(self, point: Point) -> list[Shard]:
        """A point's shards, in order."""
        size, count = self.shard_size(point), self.samples[point]
        return [
            Shard(point.system, point.method, self.config.seed, start, min(start + size, count))
            for start in range(0, count, size)
        ]

    @cached_property
    def batches(self) -> dict[str, Batch]:
        """The jobs by name, longest first. None mixes studies, so a figure runs only its own."""
        users: dict[Point, set[str]] = defaultdict(set)
        for study, points in self.studies.items():
            for point in points:
                users[point].add(study)
        groups: dict[frozenset[str], list[Shard]] = defaultdict(list)
        for point in sorted(users):
            groups[frozenset(users[point])] += self.shards(point)
        share = sum(map(self.seconds, self.samples)) / self.config.scheduling.batches
        batches = [
            Batch(shards, studies)
            for studies, group in groups.items()
            for shards in _pack(group, max(share, _SHORTEST_BATCH))
        ]
        return {batch.name: batch for batch in sorted(batches, key=lambda batch: -batch.seconds)}


def _pack(shards: list[Shard], seconds: float) -> Iterator[tuple[Shard, ...]]:
    batch: list[Shard] = []
    total = 0.0
    for shard in shards:
        batch.append(shard)
        total += shard_seconds(shard)
        if total >= seconds or len(batch) == _MOST_SHARDS_A_BATCH:
            yield tuple(batch)
            batch, total = [], 0.0
    if batch:
        yield tuple(batch)


def _check_limits(plan: Plan) -> None:
    for study, points in plan.studies.items():
        with blaming(study):
            for point in points:
                cost.check_memory(point.system, point.method)
    worst = max(plan.samples, key=plan.seconds)
    system = worst.system
    with blaming(next(study for study, points in plan.studies.items() if worst in points)):
        cost.check_budget(
            sum(map(plan.seconds, plan.samples)),
            3600 * plan.config.scheduling.budget_hours,
            f"drop the costliest points ({worst.method} in {system.dim}D at N0 = "
            f"{system.occupancy:.3g}, L/L0 = {system.half_width:.4g} is the worst), use fewer "
            "samples or the rare method, or raise scheduling.budget_hours",
        )
    count = sum(math.ceil(n / plan.shard_size(point)) for point, n in plan.samples.items())
    if count > MAX_SHARDS:
        problem = f"makes {count:,} shards, and the limit is {MAX_SHARDS:,}: raise it"
        raise KeyedError(("scheduling", "shard_seconds"), problem)


def make_plan(config: Config) -> Plan:
    """Plan a config, or raise KeyedError if it is impossible or over a limit."""
    check_size(config)
    studies: dict[str, list[Point]] = {}
    samples: dict[Point, int] = {}
    for study in active_studies(config):
        requests = list(STUDIES[study](config))
        studies[study] = sorted({point for point, _ in requests})
        for point, count in requests:
            samples[point] = max(count, samples.get(point, 0))
    plan = Plan(config, studies, samples)
    _check_limits(plan)
    return plan
