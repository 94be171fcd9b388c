"""What Snakemake sees of a simulation job: a receipt that lists its finished shards.

Snakemake deletes a job's outputs when the job fails or runs again, and shards must survive
both. So they are not outputs. A receipt exists exactly when all of its batch's shards do, and
changes when one of them does.
"""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from clearway.files import write_text
from clearway.pipeline.shards import Shard


def shard_path(results: Path, shard: Shard) -> Path:
    """Where a shard is stored."""
    return results / "samples" / shard.name


def receipt_path(results: Path, batch: str) -> Path:
    """Where a batch's receipt is stored."""
    return results / "receipts" / f"{batch}.txt"


def update_receipt(results: Path, batch: str, shards: Iterable[Shard]) -> None:
    """Make a receipt agree with the disk, and leave it untouched if it already does."""
    receipt = receipt_path(results, batch)
    try:
        found = {shard.name: shard_path(results, shard).stat() for shard in shards}
    except (FileNotFoundError, NotADirectoryError):
        with suppress(FileNotFoundError, NotADirectoryError):
            receipt.unlink()
        return
    text = "".join(f"{name} {stat.st_size} {stat.st_mtime_ns}\n" for name, stat in found.items())
    if not receipt.exists() or receipt.read_bytes() != text.encode():
        write_text(receipt, text)
