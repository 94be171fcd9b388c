"""How planning, aggregation and a job's start-up scale. Run `python -m benchmarks.workflow`."""

import json
import os
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from scripts.simulate import draw_missing
from validation.cpu_time import timed

from benchmarks.timing import command_cost
from clearway import System
from clearway.location import PROJECT
from clearway.methods.method import RARE
from clearway.methods.point import point_of
from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.plan import Plan
from clearway.pipeline.shards import Shard, describe_shards
from clearway.studies.registry import Config, make_plan

SIZES = {"base": (50, 10_000), "10 × points": (500, 10_000), "10 × samples": (50, 100_000)}


def planned(folder: str, points: int, samples: int) -> Plan:
    """A plan, batches included, whose Fig. 4 has this many cheap points."""
    occupancies = list(np.arange(2, 2 + points) / 1000)
    density = {"occupancies": occupancies, "dims": 1, "half_widths": 1000, "samples": samples}
    plan = make_plan(Config.model_validate({"results_dir": folder, "density": density}))
    _ = plan.batches
    return plan


def costs(points: int, samples_each: int) -> np.ndarray:
    """The CPU time of planning, and of aggregating."""
    with tempfile.TemporaryDirectory() as folder:
        plan = planned(folder, points, samples_each)
        shards = plan.shards(plan.studies["density"])
        for shard in shards:
            draw_missing(shard, Path(folder))
        samples = StoredSamples(shards, Path(folder))
        work = partial(planned, folder, points, samples_each), lambda: list(samples.estimates())
        return np.array([min(timed(part) for _ in range(3)) for part in work])


def startup() -> float:
    """The CPU time of a whole job that draws two samples."""
    with tempfile.TemporaryDirectory() as folder:
        batch, shard = Path(folder, "batch.json"), Shard(point_of(System(1, 9, 2), RARE), 0, 0, 2)
        batch.write_text(json.dumps(describe_shards([shard])))
        job = [PROJECT / "scripts/simulate.py", "--shards", batch, "--results", folder]
        job += ["--receipt", f"{folder}/receipt"]
        return command_cost(*job, env=os.environ | {"OMP_NUM_THREADS": "1"}).seconds


def main() -> None:
    """Print the ratios."""
    base, *larger = (costs(*size) for size in SIZES.values())
    print("\n| Fig. 4 with | Planning | Aggregation |\n|---|---|---|")
    for name, (planning, aggregation) in zip([*SIZES][1:], larger / base, strict=True):
        print(f"| {name} | {planning:.1f} × | {aggregation:.1f} × |")
    print(f"\nAn all but empty job takes {np.median([startup() for _ in range(5)]):.2f} CPU s.")


if __name__ == "__main__":
    main()
