"""A shard: a range of one point's samples. Its name says all that fixes its contents."""

import re
from dataclasses import dataclass
from typing import cast

from clearway.estimates.methods import ENGINE_VERSION, METHODS, Method
from clearway.model.system import System

_NAME = re.compile(
    rf"({'|'.join(METHODS)})/d(\d)_n(\d+)_L([\d.]+)/seed(\d+)_v(\d+)_(\d+)-(\d+)\.parquet"
)


@dataclass(frozen=True)
class Shard:
    """Samples `start` to `stop` - 1."""

    system: System
    method: Method
    seed: int
    start: int
    stop: int
    engine: int = ENGINE_VERSION

    @property
    def name(self) -> str:
        """The path under samples/."""
        point = f"d{self.system.dim}_n{self.system.particles}_L{self.system.half_width:.12g}"
        return (
            f"{self.method}/{point}/seed{self.seed}_v{self.engine}_{self.start}-{self.stop}.parquet"
        )

    @classmethod
    def from_name(cls, name: str) -> "Shard":
        """The shard that has this name."""
        match = _NAME.fullmatch(name)
        if not match:
            raise ValueError(f"{name!r} is not the name of a shard")
        method, dim, particles, half_width, seed, engine, start, stop = match.groups()
        system = System(int(dim), int(particles), float(half_width))
        return cls(system, cast(Method, method), int(seed), int(start), int(stop), int(engine))
