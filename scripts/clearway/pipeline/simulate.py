"""Draws the shards of a simulation job, and stores them."""

import logging
import time
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

from clearway.methods.measurement import Measurement
from clearway.model.system import System
from clearway.pipeline.parquet import write_shard
from clearway.pipeline.shards import Shard

_NO_LIMIT = 1e30  # seconds. A shard must not depend on the speed of the machine.

log = logging.getLogger(__name__)


def _measure(seed: int, system: System, precision: float) -> Measurement:
    """Measure a system that an estimator needs before it draws. Only a slow species has one."""
    from clearway.questions.sampling.sampler import Sampler

    return Sampler(seed, cores=1, budget=_NO_LIMIT).measure_part(system, precision)


def draw_missing(shards: Iterable[Shard], results: Path) -> None:
    """Draw and store each shard that is not yet in a results folder."""
    for shard in shards:
        if not (missing := shard.missing(results)):
            log.info("kept %s", shard.name)
        for file in missing:
            began = time.process_time()
            point = file.point.prepared(partial(_measure, file.seed))
            times = point.draw(file.seed, file.start, file.stop)
            write_shard(file.path(results), replace(file, point=point), times)
            log.info("drew %s in %.3f CPU s", file.name, time.process_time() - began)
