"""Points → shards → batches. A plan depends on the config alone, never on the disk."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from pathlib import Path

from clearway.config.folder import as_results
from clearway.config.sections import Core, KeyedError, attribute_errors_to
from clearway.methods import budget as cost
from clearway.methods.point import Order, Point
from clearway.model.system import System
from clearway.pipeline.batches import Batch, pack
from clearway.pipeline.shards import Shard
from clearway.portable import round_for_comparison

MAX_SHARDS = 200_000
_LARGEST_SHARD = 500_000  # samples; it bounds a job's memory


@dataclass(frozen=True)
class Plan:
    """All that a config asks to be simulated."""

    config: Core
    studies: dict[str, list[Point]]
    samples: dict[Point, int]  # the most that any study asks for

    @property
    def results(self) -> Path:
        """The results folder."""
        return as_results(self.config.results_dir)

    def seconds(self, point: Point) -> float:
        """Predict the CPU seconds of all of a point's samples."""
        return point.running_seconds(self.samples[point])

    def shard_size(self, point: Point) -> int:
        """Return the samples in each of a point's shards: 1, 2 or 5 times a power of ten.

        It does not depend on the count, so asking for more samples keeps the old shards.
        """
        if point.seconds(0):  # every shard would have to prepare again
            return _LARGEST_SHARD
        most = round_for_comparison(self.config.scheduling.shard_seconds / point.running_seconds(1))
        most = min(max(most, 1), _LARGEST_SHARD)
        power = 10 ** (len(str(int(most))) - 1)
        return int(max(step * power for step in (1, 2, 5) if step * power <= most))

    def shards(self, points: Iterable[Point]) -> list[Shard]:
        """List the shards of some points, in order."""
        sizes = ((point, self.shard_size(point), self.samples[point]) for point in points)
        return [
            Shard(point, self.config.seed, start, min(start + size, count))
            for point, size, count in sizes
            for start in range(0, count, size)
        ]

    @cached_property
    def batches(self) -> dict[str, Batch]:
        """The jobs by name, longest first. None mixes studies, so a figure runs only its own."""
        users: dict[Point, tuple[str, ...]] = defaultdict(tuple)
        for study, points in self.studies.items():
            for point in points:
                users[point] += (study,)
        groups: dict[tuple[str, ...], list[Point]] = defaultdict(list)
        for point in sorted(users):
            groups[users[point]].append(point)
        wanted = self.config.scheduling.batches
        batches = []
        total = sum(map(self.seconds, self.samples))
        for studies, points in groups.items():
            if wanted == "per-point":
                batches += [Batch(tuple(self.shards([point])), studies) for point in points]
            else:
                runs = pack(self.shards(points), total / wanted)
                batches += [Batch(run, studies) for run in runs]
        return {batch.name: batch for batch in sorted(batches, key=lambda batch: -batch.seconds)}


def _check_limits(plan: Plan) -> None:
    for study, points in plan.studies.items():
        with attribute_errors_to(study):
            for point in points:
                cost.check_memory(point)
    worst = max(plan.samples, key=plan.seconds)
    system = worst.system
    study = next(study for study, points in plan.studies.items() if worst in points)
    with attribute_errors_to(study):
        cost.check_budget(
            sum(map(plan.seconds, plan.samples)),
            3600 * plan.config.scheduling.budget_hours,
            f"drop the costliest points ({worst.method.label} in {system.dim}D at N0 = "
            f"{system.occupancy:.3g}, L/L0 = {system.half_width:.4g} is the worst), use fewer "
            "samples or the rare method, or raise scheduling.budget_hours",
        )
    count = sum(math.ceil(n / plan.shard_size(point)) for point, n in plan.samples.items())
    if count > MAX_SHARDS:
        problem = f"makes {count:,} shards, and the limit is {MAX_SHARDS:,}: raise it"
        raise KeyedError(("scheduling", "shard_seconds"), problem)


def _shared(orders: Iterable[Order]) -> dict[tuple[System, str], Order]:
    """Give the orders for one system by one method the finest tuning, and the most samples."""
    shared: dict[tuple[System, str], Order] = {}
    for order in orders:
        other = shared.get(order.point.untuned, order)
        finest = max(order.point, other.point, key=lambda point: [*point.tuning.values()])
        shared[finest.untuned] = Order(finest, max(order.samples, other.samples))
    return shared


def make_plan(config: Core, orders: Mapping[str, Iterable[Order]]) -> Plan:
    """Plan what each study orders, or raise KeyedError if it is impossible or over a limit."""
    placed = {study: list(own) for study, own in orders.items()}
    every_order = [*chain(*placed.values())]
    shared = _shared(order for order in every_order if not order.is_exact)
    samples: dict[Point, int] = {}
    for order in (*shared.values(), *(order for order in every_order if order.is_exact)):
        samples[order.point] = max(int(order.samples), samples.get(order.point, 0))
    studies = {
        study: sorted({(o if o.is_exact else shared[o.point.untuned]).point for o in own})
        for study, own in placed.items()
        if own
    }
    plan = Plan(config, studies, samples)
    _check_limits(plan)
    return plan
