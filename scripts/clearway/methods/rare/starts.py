"""The starts of a rare-event trial, and their weights. docs/methods.md derives them."""

import math
from functools import lru_cache
from typing import NamedTuple

from clearway.methods.starts import DIFFUSION, TURNOVER, Channel, Marks, Ramp, Start
from clearway.model.counts import Count
from clearway.model.geometry import BALL_VOLUME
from clearway.model.system import System
from clearway.tuning.guess import binds_slowly, refill_time
from clearway.tuning.slow.clocked import graded_rates

_SHALLOWEST, _DEEPEST = 1e-7, 0.5  # a ramp is far deeper than the boundary's tolerance


class Weights(NamedTuple):
    """What it takes to interpret trials."""

    ramps: list[float]  # each species' inner radius
    log_rate: float  # ln W, the weight of one trial
    log_mass: float | None  # ln of the weight of the third start, if there is one


class Starts(NamedTuple):
    """The measure μ, and the third start if there is one."""

    pair: Start
    spread: Start | None

    @property
    def weights(self) -> Weights:
        """The ramps and the weights of these starts, which a shard's header keeps."""
        log_mass = self.spread.log_weight if self.spread else None
        return Weights(list(self.pair.ramps), self.pair.log_weight, log_mass)


def _from_clear(system: System, rate: float) -> Starts:
    """Return the start for slow binding: the clear states, each weighted by its rate of binding."""

    def channel(binding_rate: float, least: int, most: int) -> Channel:
        marks = Marks.of(system.counts_inside(), least, most)
        return Channel(math.log(binding_rate) + marks.total.log_chance, [marks])

    if rates := graded_rates(system):
        channels = [channel(rates[inside], inside, inside) for inside in range(len(rates))]
    else:
        channels = [channel(rate, 0, system.at_most)]
    return Starts(Start(system, tuple(channels), (1.0,) * len(system.kinds)), None)


@lru_cache(maxsize=256)
def trial_starts(system: System) -> Starts:
    """Return the starts of a system's trials, by Eq. M7. For the paper's model that is Eq. M1."""
    if system.binding_rate and binds_slowly(system):
        return _from_clear(system, system.binding_rate)
    k = system.at_most
    populations = system.populations
    time = refill_time(system)
    ball = BALL_VOLUME[system.dim]
    depths = (
        min(max(math.sqrt(population.pace * time), _SHALLOWEST), _DEEPEST)
        for population in populations
    )
    ramps = [Ramp(system.dim, 1 - depth) for depth in depths]
    marked = [
        Count(population.count, population.chance * (1 - ramp.mass / ball), population.off_rate > 0)
        for population, ramp in zip(populations, ramps, strict=True)
    ]
    channels = []
    for index, (population, ramp, count) in enumerate(zip(populations, ramps, marked, strict=True)):
        # A tag is one of its species' particles, which leaves one fewer unless they are Poisson.
        rest = count if count.is_poisson else count._replace(particles=population.count - 1)
        crowd = Marks.of([*marked[:index], rest, *marked[index + 1 :]], k, k)
        rates = (
            population.pace * population.inside / ball * ramp.flux,
            population.off_rate * count.mean(),
        )
        channels += [
            Channel(math.log(rate) + crowd.total.log_chance, [crowd], tags, index)
            for tags, rate in zip((DIFFUSION, TURNOVER), rates, strict=True)
            if rate and crowd.total.log_chance > -math.inf
        ]
    radii = tuple(ramp.inner_radius for ramp in ramps)
    few = Marks.of(marked, 0, k)
    spread = Start(system, (Channel(few.total.log_chance, [few]),), radii)
    return Starts(Start(system, tuple(channels), radii), spread)
