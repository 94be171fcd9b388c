"""The rule `simulate`."""

import json
from pathlib import Path

from clearway.pipeline.receipts import write_receipt
from clearway.pipeline.shards import described_shards
from clearway.pipeline.simulate import draw_missing
from clearway.workflow.script import run


def main(shards: Path, results: Path, receipt: Path) -> None:
    """Draw the shards that a JSON file describes, unless they exist, and write their receipt."""
    batch = described_shards(json.loads(shards.read_bytes()))
    draw_missing(batch, results)
    write_receipt(receipt, results, batch)


if __name__ == "__main__":
    run(main)
