"""Shards → one row for each point."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from clearway.errors import InputError, ShardError
from clearway.estimates.estimate import Estimate, from_samples
from clearway.estimates.statistics import exponential_p_value
from clearway.pipeline.parquet import read_expected
from clearway.pipeline.plan import Plan
from clearway.pipeline.receipts import shard_path
from clearway.pipeline.studies import Point
from clearway.pipeline.tables import Row, Tables, write_csv


def estimates(plan: Plan, points: Iterable[Point]) -> Iterator[Estimate]:
    """The estimate at each point, from the plan's shards and no others.

    One point is in memory at a time. Every bad shard is named, in one error at the end.
    """
    problems = []
    for point in points:
        parts = []
        for shard in plan.shards(point):
            try:
                parts.append(read_expected(shard_path(plan.results, shard), shard))
            except ShardError as error:
                problems.append(str(error))
        if not problems:
            try:
                yield from_samples(point.system, point.method, np.concatenate(parts))
            except InputError as error:
                raise InputError(f"{point.system}: {error}") from None
    if problems:
        raise ShardError("\n".join(problems))


def _row(estimate: Estimate) -> Row:
    system = estimate.system
    has_times = estimate.method != "rare" and estimate.log_mfpt > -math.inf
    return estimate.as_dict() | {
        "gap": system.gap,
        "log_empty_probability": system.log_empty_probability,
        "boundary_density": system.boundary_density,
        "exponential_p_value": exponential_p_value(estimate.times[:, 0]) if has_times else None,
    }


def aggregate(plan: Plan, study: str) -> None:
    """Write tables/points/<study>.csv."""
    rows = map(_row, estimates(plan, plan.studies[study]))
    write_csv(Tables(plan.results).folder / "points" / f"{study}.csv", rows)


def combine(plan: Plan) -> None:
    """Write tables/mfpt.csv: every study's points, once each, with the studies that use them."""
    tables = Tables(plan.results)
    rows: dict[Point, Row] = {}
    for study, points in plan.studies.items():
        for point, row in zip(points, tables.points(study).to_dict("records"), strict=True):
            users = f"{rows[point]['studies']} {study}" if point in rows else study
            rows[point] = {**row, "studies": users}
    write_csv(tables.folder / "mfpt.csv", (rows[point] for point in sorted(rows)))
