"""How a run of the large-box kernel begins: which particles are marked, and what the tags are.

A particle is marked with probability 1 - g, where g is its species' ramp. Given the numbers marked,
all particles are independent, so every start is a distribution for those numbers. The plainest ramp
is a step, which marks exactly those who are inside.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from clearway.arrays import Array
from clearway.methods.method import SampleRange
from clearway.methods.uniforms import uniform_rows
from clearway.model.counts import Count, Total
from clearway.model.geometry import BALL_VOLUME
from clearway.model.limits import MAX_SPECIES
from clearway.model.system import System
from clearway.portable import round_for_comparison

# A tag is a particle that only one of a pair of runs has. These say how a pair differs, and are
# also its number of tags.
NO_TAGS = 0
TURNOVER = 1
DIFFUSION = 2
# The probability of starting occupied below which only such starts are drawn. Below it most samples
# would be 0 and tell nothing. Above it little is saved.
_SELDOM_OCCUPIED = round_for_comparison(0.2)


@dataclass(frozen=True)
class Ramp:
    """A weight g that is 1 outside the unit ball, 0 within `inner_radius`, and harmonic between.

    So its Laplacian is a source on the inner sphere and an equal sink on the boundary.
    """

    dim: int
    inner_radius: float

    @property
    def flux(self) -> float:
        """The flux of ∇g through any sphere between the two."""
        a = 1 - self.inner_radius
        surface = self.dim * BALL_VOLUME[self.dim]
        return surface / {1: a, 2: -math.log1p(-a), 3: a / (1 - a)}[self.dim]

    @property
    def integral(self) -> float:
        """The integral of g over the ball, by Green's identity with r²."""
        dim = self.dim
        a = 1 - self.inner_radius
        return (dim * BALL_VOLUME[dim] - self.flux * a * (1 - a / 2)) / dim


class Marks(NamedTuple):
    """The distribution of some species' numbers marked."""

    species: Sequence[int]
    total: Total

    @classmethod
    def of(cls, counts: Sequence[Count], least: int, most: float) -> "Marks":
        """Return the distribution of the numbers marked, given a sum from `least` to `most`."""
        return cls(range(len(counts)), Total(counts, least, most))


class Channel(NamedTuple):
    """One way for a run to begin, with its weight among the others."""

    log_weight: float
    marks: Sequence[Marks] = ()
    tags: int = NO_TAGS
    species: int = 0  # of the tags


@dataclass(frozen=True, eq=False)
class Start:
    """A mixture of channels, with each species' ramp."""

    system: System
    channels: tuple[Channel, ...]
    # The ramps' inner radii. It is 1 if all who are inside are marked, and 0 if nobody is.
    ramps: tuple[float, ...]
    is_uniform: bool = False  # and not at equilibrium with a barrier
    # With a camera: the time of its first frame, in frame intervals. None draws it from 0 to 1.
    first_frame: float | None = 0.0

    @property
    def log_weight(self) -> float:
        """The logarithm of the channels' total weight."""
        return float(np.logaddexp.reduce([channel.log_weight for channel in self.channels]))

    def draw(self, draws: SampleRange) -> Array:
        """Draw a row for each run: the tags' species and number, and those marked and not."""
        counts = np.array([population.count for population in self.system.populations])
        uniforms = uniform_rows(draws.key[:2], draws.start, len(draws), 1 + MAX_SPECIES)
        fractions = np.exp([channel.log_weight - self.log_weight for channel in self.channels])
        chosen = np.searchsorted(np.cumsum(fractions[:-1]), uniforms[:, 0], "right")
        rows = np.zeros((len(draws), 2 + 2 * len(counts)))
        for index in np.unique(chosen):
            channel = self.channels[index]
            variates = uniforms[chosen == index, 1 : 1 + len(counts)]
            marked = np.zeros_like(variates)
            for species, total in channel.marks:
                marked[:, species] = total.draw(variates[:, species])
            others = counts - marked  # of no use under turnover, where they are Poisson
            if channel.tags == DIFFUSION:  # the tag is one of the species' own particles
                others[:, channel.species] -= 1
            rows[chosen == index, :2] = channel.species, channel.tags
            rows[chosen == index, 2:] = np.hstack([marked, others])
        return rows


def begins_occupied(system: System) -> bool:
    """Whether the region so often starts clear that only the other starts are drawn.

    Programs take the mean of `times` for T in the paper's model, so its samples stay as they are.
    """
    if not system.ending.can_be_at_the_start or system.is_plain:
        return False
    return round_for_comparison(math.exp(system.log_start_chances[1])) < _SELDOM_OCCUPIED


@lru_cache(maxsize=256)
def ordinary_start(system: System, *, occupied: bool) -> Start:
    """Return the system's own start, or if `occupied` that start given that it is not clear."""
    counts = system.counts_inside(at_start=True)
    is_uniform = not system.starts_at_equilibrium
    marks = [Marks.of(counts, system.at_most + 1, math.inf)] if occupied else []
    return Start(system, (Channel(0.0, marks),), (float(occupied),) * len(counts), is_uniform)
