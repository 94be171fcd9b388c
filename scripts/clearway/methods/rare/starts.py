"""The starts of a rare-event trial, and their weights. docs/methods.md derives them.

With a camera, trials measure the wait for one whose phase is random, since that is stationary.
"""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from clearway.methods.method import Header
from clearway.methods.starts import DIFFUSION, TURNOVER, Channel, Marks, Ramp, Start
from clearway.model.geometry import BALL_VOLUME
from clearway.model.system import System
from clearway.tuning.guess import refill_time
from clearway.tuning.outlook import Outlook

_SHALLOWEST, _DEEPEST = 1e-7, 0.5  # a ramp is far deeper than the boundary's tolerance
# The bits kept of each time. That moves a mean by under 1e-4, and cuts a shard to a third.
TIME_BITS = 13
_HEADER_KEYS = "ramps", "log_rate", "log_mass"  # of the fields of `Weights`


def shared_period(outlook: Outlook) -> float:
    """Return the frame interval if all the trials have their frames together, and otherwise 0."""
    return outlook.system.ending.period if outlook.binds_slowly else 0.0


def reach_of(outlook: Outlook, horizon: float) -> float:
    """Return the time up to which trials that stop at a horizon are counted, in L0²/D.

    That is the horizon, unless all the trials have their frames together. Then it is midway from
    the last frame to the next, so that a sum over the later frames is nearly an integral.
    """
    if not (period := shared_period(outlook)):
        return horizon
    # A frame just before the horizon is left out, since its time could be rounded up to that.
    return period * (math.floor(horizon * (1 - 2.0 ** (1 - TIME_BITS)) / period) + 0.5)


class Weights(NamedTuple):
    """What it takes to interpret trials."""

    ramps: list[float]  # each species' inner radius
    log_pair_weight: float  # ln W
    log_ramp_weight: float | None  # ln Z^N, if there is a ramp start

    def as_header(self) -> Header:
        """Return the weights by their keys in a shard's header."""
        return dict(zip(_HEADER_KEYS, self, strict=True)) | {"inner_radius": self.ramps[0]}

    @classmethod
    def from_header(cls, header: Header) -> "Weights":
        """Read the weights from a shard's header."""
        return cls(*(header[key] for key in _HEADER_KEYS))


class Starts(NamedTuple):
    """The pair of an inner and a boundary start, which is the measure μ, and any ramp start."""

    pair: Start
    ramp: Start | None

    @property
    def weights(self) -> Weights:
        """The ramps and the weights of these starts, which a shard's header keeps."""
        log_ramp_weight = self.ramp.log_weight if self.ramp else None
        return Weights(list(self.pair.ramps), self.pair.log_weight, log_ramp_weight)


@lru_cache(maxsize=256)
def from_clear(system: System) -> Starts:
    """Return the start for slow binding: the clear states, each weighted by its rate of binding."""

    def channel(rate: float, least: int, most: int) -> Channel:
        marks = Marks.of(system.counts_inside(), least, most)
        return Channel(math.log(rate) + marks.total.log_probability, [marks])

    if rates := system.ending.graded_rates:
        channels = [channel(rates[inside], inside, inside) for inside in range(len(rates))]
    else:
        channels = [channel(system.ending.tick_rate, 0, system.at_most)]
    # This start is at a tick, so a camera's next frame is a whole interval away.
    return Starts(Start(system, tuple(channels), (1.0,) * len(system.kinds), first_frame=1.0), None)


@lru_cache(maxsize=256)
def paired(system: System) -> Starts:
    """Return the starts of paired trials, by Eq. M7. For the paper's model that is Eq. M1."""
    k = system.at_most
    populations = system.populations
    time = refill_time(system)
    ball = BALL_VOLUME[system.dim]
    reaches = (math.sqrt(population.crossing_pace * time) for population in populations)
    depths = (min(max(reach, _SHALLOWEST), _DEEPEST) for reach in reaches)
    ramps = [Ramp(system.dim, 1 - depth) for depth in depths]
    marked = [
        count._replace(probability=count.probability * (1 - ramp.integral / ball))
        for count, ramp in zip(system.counts_inside(), ramps, strict=True)
    ]
    channels = []
    for index, (population, ramp, count) in enumerate(zip(populations, ramps, marked, strict=True)):
        # A tag is one of its species' particles, which leaves one fewer unless they are Poisson.
        rest = count if count.is_poisson else count._replace(particles=population.count - 1)
        crowd = Marks.of([*marked[:index], rest, *marked[index + 1 :]], k, k)
        rates = (
            population.motion.mean_pace * population.inside / ball * ramp.flux,
            population.motion.off_rate * count.mean(),
        )
        channels += [
            Channel(math.log(rate) + crowd.total.log_probability, [crowd], tags, index)
            for tags, rate in zip((DIFFUSION, TURNOVER), rates, strict=True)
            if rate and crowd.total.log_probability > -math.inf
        ]
    radii = tuple(ramp.inner_radius for ramp in ramps)
    few = Marks.of(marked, 0, k)
    pair = Start(system, tuple(channels), radii, first_frame=None)
    return Starts(pair, replace(pair, channels=(Channel(few.total.log_probability, [few]),)))
