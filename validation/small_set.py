"""A small set of points that covers every kernel, method and feature, and what it gives.

`python -m validation.small_set` compares this machine with tests/reference/small_set.json.
`--write` replaces that file, after an engine's version has been raised. `--other-maths` first
changes the last bit of every function that IEEE 754 leaves open.
"""

import builtins
import json
import math
import sys
import zlib
from collections.abc import Callable
from typing import Any

import numpy as np

import clearway
from clearway import PhysicalSystem, Species, System
from clearway.location import PROJECT
from clearway.methods.choice import choose_point
from clearway.questions.sampling.goal import Goal
from clearway.questions.sampling.sampler import Sampler
from clearway.studies.registry import load_plan
from clearway.verification.comparison import first_difference
from clearway.verification.reference import leaves, samples_digest
from clearway.workflow import startup

EXPECTED = PROJECT / "tests/reference/small_set.json"

crowd = System.from_occupancy
_STUCK = Species(6, diffusivity=0, off_rate=1e-5)
_THREE = [Species(700), Species(500.5, 0.3, 1.3, off_rate=0.7), Species(900, 2, 0.8, barrier=0.4)]
_SLOWED = {"trapped_share": 0.6, "trapped_time": 2, "trapped_diffusivity": 0.1}
_CELL = {"density": "955/um^2", "entry_chance": 0.7, "binding_rate": "300/s", "at_most": 2}
SYSTEMS = {
    "lockstep 1D": (System.from_gap(12, 0.6), "direct"),
    "lockstep 2D": (crowd(2, 4, 3), "direct"),
    "lockstep 3D": (crowd(3, 3, 2), "direct"),
    "paper 1D": (System(1, 5, 2), "paper"),
    "paper 2D": (System(2, 5, 1.5), "paper"),
    "paper 3D": (System(3, 6, 1.5), "paper"),
    "crowd 1D": (crowd(1, 5, 300), "direct"),
    "crowd 2D": (crowd(2, 5), "direct"),
    "crowd 3D": (crowd(3, 4), "direct"),
    "occupied starts": (crowd(2, 5, at_most=9), "direct"),
    "turnover": (crowd(2, 5, off_rate=2), "direct"),
    "barrier 1D": (crowd(1, 6, 10, barrier=0.6), "direct"),
    "well 2D": (crowd(2, 2, 10, barrier=-0.5, start="uniform"), "direct"),
    "barrier 3D": (crowd(3, 6, 5, barrier=0.7, binding_rate=20), "direct"),
    "strata": (System.from_species(2, [Species(250), _STUCK], 10), "direct"),
    "rare 1D": (crowd(1, 30), "rare"),
    "rare 2D": (crowd(2, 30), "auto"),
    "rare 3D": (crowd(3, 300), "auto"),
    "slow binding": (crowd(2, 12, binding_rate=0.5), "rare"),
    "uniform start": (crowd(2, 22, barrier=0.5, start="uniform"), "rare"),
    "three species": (System.from_species(3, _THREE, 4.5, at_most=2), "rare"),
    "units": (PhysicalSystem.parse(2, "100 nm", "0.1 um^2/s", **_CELL).system, "auto"),
    "size": (crowd(2, 30, size=0.12), "auto"),
    "size and barrier": (crowd(3, 14, 10, size=0.3, barrier=0.4, at_most=1), "auto"),
    "clock": (System.from_species(2, [Species(1300), _STUCK], 10), "auto"),
    "sites by trials": (crowd(2, 12, 10, sites=30_000), "auto"),
    "sites by short samples": (crowd(2, 2, barrier=0.4, sites=30), "direct"),
    "anywhere": (crowd(2, 30, anywhere=1e4), "auto"),
    "graded clock": (
        System.from_species(1, [Species(120), Species(15, 1e-9)], 10, at_most=2),
        "rare",
    ),
    "trapped": (crowd(2, 4, 10, trapped_share=0.3, trapped_time=0.05), "direct"),
    "trapped and slowed": (crowd(3, 30, at_most=1, **_SLOWED), "rare"),
    "frames": (crowd(2, 3, 10, frame_interval=0.03), "direct"),
    "frames by paired trials": (crowd(2, 30, frame_interval=1e-5), "rare"),
    "frames by trials from clear": (crowd(3, 30, frame_interval=1e-3, sites=100), "rare"),
    "clear for": (crowd(2, 30, clear_for=0.01), "auto"),
}


def measured() -> dict[str, Any]:
    """Each point's samples and estimate, and what is decided from floats on the way."""
    found: dict[str, Any] = {}
    for name, (system, method) in SYSTEMS.items():
        estimate = Sampler(5, 1, 1e6).measure(Goal(method, precision=0.06).order(system, math.inf))
        within = estimate.distribution.chance_within(estimate.mfpt)
        found[name] = estimate.as_row() | {"digest": samples_digest(estimate.times), "law": within}
    strata = choose_point(SYSTEMS["strata"][0], 0.06, "direct")  # an estimate hides weights
    found["weights"] = samples_digest(strata.draw(5, 0, 100))
    limit = clearway.threshold(2, 10, 5, solve_for="radius", occupancy=3, precision=0.1, budget=1e6)
    found["threshold"] = {"value": limit.value, "stderr": limit.value_stderr}
    for name in ("config", "quick"):
        plan = load_plan([PROJECT / f"config/{name}.yaml"])
        found[f"plan of {name}"] = f"crc {zlib.crc32(' '.join(sorted(plan.batches)).encode())}"
    return dict(leaves(json.loads(json.dumps(found))))


def _nudged(function: Callable[..., Any]) -> Callable[..., Any]:
    """A whole result stays, since every library gets exp(0) and log2(8) right."""

    def call(*arguments: Any, **options: Any) -> Any:
        value = function(*arguments, **options)
        if not isinstance(value, float | np.ndarray):
            return value
        bits = np.array(value, float, ndmin=1)
        step = (bits.view(np.int64) % 3 - 1) * (bits != bits.round()) * np.isfinite(bits)
        moved = (bits.view(np.int64) + step).view(float).reshape(np.shape(value))
        return type(value)(moved) if isinstance(value, float) else moved

    return call


def use_other_maths() -> None:
    """Imitate another C library, other vector routines and another Python."""
    import clearway.kernels.crowd.graded  # Numba must meet the real functions first
    import clearway.kernels.crowd.run
    import clearway.kernels.lockstep
    import clearway.kernels.paper
    from clearway.kernels.jit import with_options

    with_options(clearway.kernels.crowd.run.run_all)

    shared = ("exp", "expm1", "log", "log1p", "log2", "hypot", "tanh")
    for module, names in (
        (math, (*shared, "lgamma", "pow")),
        (np, (*shared, "geomspace", "convolve")),
    ):
        for name in names:
            setattr(module, name, _nudged(getattr(module, name)))
    plain = builtins.sum

    def compensated(values: Any, start: Any = 0) -> Any:
        values = list(values)
        is_floats = values and all(type(one) is float and math.isfinite(one) for one in values)
        return math.fsum([start, *values]) if is_floats else plain(values, start)

    builtins.sum = compensated


def main(*flags: str) -> int:
    """Print the first difference, if there is one."""
    if "--other-maths" in flags:
        use_other_maths()
    found = measured()
    if "--write" in flags:
        EXPECTED.write_text(json.dumps(found, separators=(",", ":")) + "\n")
    ours, expected = (
        {key: [value] for key, value in one.items()}
        for one in (found, json.loads(EXPECTED.read_text()))
    )
    problem = first_difference(ours, expected)
    print(f"The small set {problem or f'matches, at all {len(SYSTEMS)} points'}.")
    return int(bool(problem))


if __name__ == "__main__":
    startup.start()
    sys.exit(main(*sys.argv[1:]))
