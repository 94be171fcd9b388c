"""The three methods, and what fixes their samples."""

from typing import Literal, get_args

from clearway.model.system import System

Method = Literal["direct", "paper", "rare"]
METHODS: tuple[Method, ...] = get_args(Method)

# Raise this with any change to the samples that a seed gives. It is part of a shard's name.
ENGINE_VERSION = 1

MAX_SAMPLES = 20_000_000
MAX_SEED = 2**63 - 1
LEAST_SAMPLES: dict[Method, int] = {"direct": 2, "paper": 2, "rare": 200}

# The half-widths at which the two kernels of `direct` are about equally quick.
_WIDEST_LOCKSTEP = {1: 60.0, 2: 6.0, 3: 3.3}


def runs_in_lockstep(system: System) -> bool:
    """Whether `direct` uses its small-box kernel."""
    return system.half_width <= _WIDEST_LOCKSTEP[system.dim]
