"""The rule `simulate`, which draws a batch of shards and stores them."""

import json
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

from clearway.methods.measurement import Measurement
from clearway.model.system import System
from clearway.pipeline.parquet import write_shard
from clearway.pipeline.receipts import write_receipt
from clearway.pipeline.shards import Shard, described_shards, file_names
from clearway.workflow.script import log, run

_NO_LIMIT = 1e30  # seconds. A shard must not depend on the speed of the machine.


def _measure(seed: int, system: System, precision: float) -> Measurement:
    """Measure a system that an estimator needs before it draws. Only a slow species has one."""
    from clearway.questions.sampling.sampler import Sampler

    return Sampler(seed, cores=1, budget=_NO_LIMIT).measure_part(system, precision)


def draw_missing(shard: Shard, results: Path) -> None:
    """Draw and store as much of a shard as is not yet in a results folder."""
    if not (missing := shard.missing(results)):
        log.info("kept %s", shard.name)
    for file in missing:
        began = time.process_time()
        point = file.point.prepared(partial(_measure, file.seed))
        times = point.draw(file.seed, file.start, file.stop)
        write_shard(file.path(results), replace(file, point=point), times)
        log.info("drew %s in %.3f CPU s", file.name, time.process_time() - began)


def main(shards: Path, results: Path, receipt: Path) -> None:
    """Draw the shards that a JSON file describes, unless they exist, and write their receipt."""
    batch = described_shards(json.loads(shards.read_bytes()))
    for shard in batch:
        draw_missing(shard, results)
    write_receipt(receipt, results, file_names(batch, results))


if __name__ == "__main__":
    run(main)
