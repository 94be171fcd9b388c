"""The simulation job."""

import logging
import time
from pathlib import Path

from clearway.pipeline.parquet import write_shard
from clearway.pipeline.receipts import shard_path, update_receipt
from clearway.pipeline.shards import Shard

log = logging.getLogger(__name__)


def simulate(results: Path, batch: str, names: list[str]) -> None:
    """Draw each of a batch's shards that is not yet on disk, and then write the receipt."""
    from clearway.estimates.sampling import draw

    shards = [Shard.from_name(name) for name in names]
    for shard in shards:
        path = shard_path(results, shard)
        if path.exists():
            log.info("kept %s", shard.name)
            continue
        began = time.process_time()
        times = draw(shard.system, shard.method, shard.seed, shard.start, shard.stop)
        write_shard(path, shard, times)
        log.info("drew %s in %.3f CPU s", shard.name, time.process_time() - began)
    update_receipt(results, batch, shards)
