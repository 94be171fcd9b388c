"""What Snakemake sees of a simulation job: a receipt that lists its finished shards.

Snakemake deletes a job's outputs when the job fails or runs again, and shards must survive
both. So they are not outputs. Each line of a receipt has a shard's name, size and SHA-256.
"""

import hashlib
import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from clearway.files import write_text

if TYPE_CHECKING:  # It loads the methods, which the Snakefile does without.
    from clearway.pipeline.shards import Shard


def receipt_name(batch: str) -> str:
    """Return a batch's receipt, as a path in the results folder."""
    return f"receipts/{batch}.txt"


def write_receipt(receipt: Path, results: Path, shards: Iterable["Shard"]) -> None:
    """List the files that hold some shards' samples."""
    files = dict.fromkeys(piece.file for shard in shards for piece in shard.pieces(results))
    lines = []
    for file in files:
        contents = file.path(results).read_bytes()
        lines.append(f"{file.name} {len(contents)} {hashlib.sha256(contents).hexdigest()}\n")
    write_text(receipt, "".join(lines))


def shards_are_there(receipt: Path, results: Path) -> bool:
    """Whether each shard on a receipt exists, at its full size."""
    samples = results / "samples"
    try:
        lines = [line.split() for line in receipt.read_text(encoding="utf-8").splitlines()]
        return all(os.path.getsize(f"{samples}/{name}") == int(size) for name, size, _ in lines)
    except (OSError, ValueError):
        return False
