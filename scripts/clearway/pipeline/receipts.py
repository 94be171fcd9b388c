"""What Snakemake sees of a simulation job: a receipt that lists its finished shards.

Snakemake deletes a job's outputs when the job fails or runs again, and shards must survive
both. So they are not outputs. Each line of a receipt has a shard's name, size and SHA-256.
"""

import os
from collections.abc import Iterable
from pathlib import Path

from clearway.files import file_digest, write_text


def receipt_name(batch: str) -> str:
    """Return a batch's receipt, as a path in the results folder."""
    return f"receipts/{batch}.txt"


def write_receipt(receipt: Path, results: Path, names: Iterable[str]) -> None:
    """List some shards, which are named by their paths under samples/."""
    files = {name: results / "samples" / name for name in names}
    lines = (f"{name} {file.stat().st_size} {file_digest(file)}\n" for name, file in files.items())
    write_text(receipt, "".join(lines))


def shards_are_there(receipt: Path, results: Path) -> bool:
    """Whether each shard on a receipt exists, at its full size."""
    samples = results / "samples"
    try:
        lines = [line.split() for line in receipt.read_text(encoding="utf-8").splitlines()]
        return all(os.path.getsize(f"{samples}/{name}") == int(size) for name, size, _ in lines)
    except (OSError, ValueError):
        return False
