"""How planning, aggregation and a job's start-up scale. Run `python -m benchmarks.workflow`."""

import os
import resource
import subprocess
import sys
import tempfile
from functools import partial

import numpy as np

from benchmarks.speed import timed
from clearway.location import PROJECT
from clearway.pipeline.aggregate import aggregate
from clearway.pipeline.config import Config
from clearway.pipeline.plan import Plan, make_plan
from clearway.pipeline.simulate import simulate

SIZES = {"base": (50, 10_000), "10 × points": (500, 10_000), "10 × samples": (50, 100_000)}


def planned(folder: str, points: int, samples: int) -> Plan:
    """A plan, batches included, whose Fig. 4 has this many cheap points."""
    occupancies = list(np.arange(2, 2 + points) / 1000)
    density = {"occupancies": occupancies, "dims": 1, "half_widths": 1000, "samples": samples}
    plan = make_plan(Config.model_validate({"results_dir": folder, "density": density}))
    _ = plan.batches
    return plan


def costs(points: int, samples: int) -> np.ndarray:
    """The CPU time of planning, and of aggregating."""
    with tempfile.TemporaryDirectory() as folder:
        plan = planned(folder, points, samples)
        names = [shard.name for point in plan.studies["density"] for shard in plan.shards(point)]
        simulate(plan.results, "0", names)
        steps = partial(planned, folder, points, samples), partial(aggregate, plan, "density")
        return np.array([min(timed(step) for _ in range(3)) for step in steps])


def startup() -> float:
    """The CPU time of a whole job that draws two samples."""
    with tempfile.TemporaryDirectory() as folder:
        job = [sys.executable, PROJECT / "workflow/job.py", folder, f"{folder}/log", "simulate"]
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        shard = "rare/d1_n9_L2/seed0_v1_0-2.parquet"
        subprocess.run([*job, "0", shard], check=True, env=os.environ | {"OMP_NUM_THREADS": "1"})
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def main() -> None:
    """Print the ratios."""
    base, *larger = (costs(*size) for size in SIZES.values())
    print("\n| Fig. 4 with | Planning | Aggregation |\n|---|---|---|")
    for name, (planning, aggregation) in zip([*SIZES][1:], larger / base, strict=True):
        print(f"| {name} | {planning:.1f} × | {aggregation:.1f} × |")
    print(f"\nAn all but empty job takes {np.median([startup() for _ in range(5)]):.2f} CPU s.")


if __name__ == "__main__":
    main()
