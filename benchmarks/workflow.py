"""How planning, aggregation and a job's start-up scale. Run `python -m benchmarks.workflow`."""

import os
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from clearway.pipeline.job import Job
from clearway.workflow.steps import simulation, steps

from benchmarks.timing import command_cost, timed
from clearway import System
from clearway.location import PROJECT
from clearway.methods.point import Point
from clearway.methods.rare.method import RARE
from clearway.pipeline.aggregate import aggregate
from clearway.pipeline.batches import Batch
from clearway.pipeline.plan import Plan
from clearway.pipeline.shards import Shard
from clearway.pipeline.simulate import simulate
from clearway.studies.registry import Config, make_plan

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
        job = Job(steps(plan)["aggregate/density"], Path(folder))
        simulate(job, "all")
        work = partial(planned, folder, points, samples), partial(aggregate, job)
        return np.array([min(timed(part) for _ in range(3)) for part in work])


def startup() -> float:
    """The CPU time of a whole job that draws two samples."""
    with tempfile.TemporaryDirectory() as folder:
        ticket, shard = Path(folder, "ticket"), Shard(Point(System(1, 9, 2), RARE), 0, 0, 2)
        ticket.write_text(simulation(Batch((shard,), ())).text)
        job = [PROJECT / "workflow/job.py", folder, ticket, "0", f"{folder}/log"]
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
