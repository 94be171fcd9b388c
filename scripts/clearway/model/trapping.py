"""A particle that is trapped again and again. See "Trapping" in docs/extended-methods.md.

It switches at random between a free state and a trapped one, wherever it is. Its path is then an
ordinary Brownian path in its own time, which runs more slowly while it is trapped.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from clearway.arrays import Array
from clearway.model.motion import Motion

# The quadrature's nodes, in widths of the distribution of ln(time free / time trapped). They reach
# 10.
_STEPS = np.linspace(-3, 3, 49)
_STEPS_IN_AN_OCTAVE = 12  # of the own times at which a function is tabulated. It is good to 1e-4.
_LARGE_ARGUMENT = 15.0  # of a Bessel function, from which its asymptotic series is good to 1e-4
_SERIES_TERMS = 30
_DWELLS_TO_FORGET = 40  # after so many, no particle has been trapped all the while
_MOST_CYCLES = 1e12  # After so many the fraction is settled, and the formula could overflow.
# Switches in a time, at which crossing is half way from that of two species to that of one.
_HALF_MIXED = 3.0


def _scaled_bessels(z: Array) -> tuple[Array, Array]:
    """Return exp(-z) I₀(z) and exp(-z) I₁(z)/z. SciPy is too slow to import for this alone."""
    small = np.minimum(z, _LARGE_ARGUMENT)
    quarter_square = small * small / 4
    zeroth = np.ones_like(z)
    first = np.ones_like(z)
    for k in range(_SERIES_TERMS, 0, -1):
        zeroth = 1 + zeroth * quarter_square / (k * k)
        first = 1 + first * quarter_square / (k * (k + 1))
    large = np.maximum(z, _LARGE_ARGUMENT)
    eighth = 1 / (8 * large)
    leading = 1 / np.sqrt(2 * np.pi * large)
    is_small = z < _LARGE_ARGUMENT
    return (
        np.where(is_small, zeroth * np.exp(-small), leading * (1 + eighth + 4.5 * eighth**2)),
        np.where(is_small, first * np.exp(-small) / 2, leading * (1 - 3 * eighth) / large),
    )


@dataclass(frozen=True, kw_only=True)
class TrappedMotion(Motion):
    """Brownian motion whose pace drops while the particle is trapped. It starts at equilibrium."""

    fraction: float  # of the time that it is trapped
    dwell_time: float  # the mean length of one dwell
    trapped_pace: float

    switches = True

    @property
    def free_time(self) -> float:
        """The mean time between two dwells."""
        return self.dwell_time * (1 - self.fraction) / self.fraction

    @property
    def mean_pace(self) -> float:
        """The pace, on average over the two states."""
        return (1 - self.fraction) * self.pace + self.fraction * self.trapped_pace

    def dwells_in(self, time: float) -> float:
        return time / (self.dwell_time + self.free_time)

    def crossing_pace(self, depth: float) -> float:
        """Return the steady pace at which particles would cross a layer of this depth as fast.

        If they seldom switch meanwhile, the states count as two species, each by the root of its
        pace. If they often do, the mean pace counts.
        """
        free, trapped = math.sqrt(self.pace), math.sqrt(self.trapped_pace)
        apart = (1 - self.fraction) * free + self.fraction * trapped
        mixed = math.sqrt(self.mean_pace)
        switches = depth * depth / self.mean_pace * (1 / self.dwell_time + 1 / self.free_time)
        speed = apart + (mixed - apart) * switches / (switches + _HALF_MIXED)
        return speed * speed

    def _free_fractions(self, times: Array) -> tuple[Array, Array]:
        """Return the distribution of the fraction of each time for which the particle was free.

        Each has a row for each time. The last two columns are for a particle that has not switched.
        For one that has, the density is that of the telegraph process, in Bessel functions.
        """
        f = self.fraction
        times = np.minimum(times, _MOST_CYCLES * (self.dwell_time + self.free_time))
        a = times[:, None] / self.free_time  # the mean number of dwells that would begin
        b = times[:, None] / self.dwell_time  # and that would end
        width = np.sqrt(2 / (1 + a) + 2 / (1 + b))
        odds = (1 + b) / (1 + a) * np.exp(width * np.sinh(_STEPS))
        free = odds / (1 + odds)
        trapped = 1 / (1 + odds)
        zeroth, first = _scaled_bessels(2 * np.sqrt(a * b * free * trapped))
        density = ((1 - f) * a + f * b) * zeroth
        density += 2 * a * b * ((1 - f) * free + f * trapped) * first
        exponents = (np.sqrt(a * free) - np.sqrt(b * trapped)) ** 2
        density *= np.exp(exponents.min(axis=1, keepdims=True) - exponents)
        weights = density * free * trapped * np.cosh(_STEPS) + 1e-300
        switched = -(1 - f) * np.expm1(-a) - f * np.expm1(-b)
        weights *= switched / weights.sum(axis=1, keepdims=True)
        return (
            np.hstack([free, np.ones_like(a), np.zeros_like(a)]),
            np.hstack([weights, (1 - f) * np.exp(-a), f * np.exp(-b)]),
        )

    def average(self, of_own_time: Callable[[Array], Array], times: Array) -> Array:
        free, probabilities = self._free_fractions(np.asarray(times, float))
        own_times = times[:, None] * (self.trapped_pace + (self.pace - self.trapped_pace) * free)
        has_moved = own_times > 0
        octaves = np.log2(np.where(has_moved, own_times, own_times.max() or 1))
        steps = _STEPS_IN_AN_OCTAVE * np.array([octaves.min(), octaves.max()])
        table = np.arange(math.floor(steps[0]), steps[1] + 2) / _STEPS_IN_AN_OCTAVE
        at_rest, *values = of_own_time(np.append(0, 2.0**table))
        found = np.where(has_moved, np.interp(octaves, table, values), at_rest)
        return np.asarray((found * probabilities).sum(axis=1))

    def average_by_crossing(self, of_own_time: Callable[[Array], Array], times: Array) -> Array:
        weighted = self.average(lambda own: np.sqrt(own) * of_own_time(own), times)
        return weighted / self.spread(times)

    def decay_rate(self, eigenvalue: float) -> float:
        """Return the slowest rate at which the particle is lost from a mode exp(-λ u).

        It is the smaller eigenvalue of a 2 × 2 matrix, written so that no digits cancel.
        """
        when_free = eigenvalue * self.pace
        when_trapped = eigenvalue * self.trapped_pace
        catching = 1 / self.free_time
        releasing = 1 / self.dwell_time
        determinant = when_free * (when_trapped + releasing) + catching * when_trapped
        gap = when_free + catching - when_trapped - releasing
        trace = when_free + catching + when_trapped + releasing
        return 2 * determinant / (trace + math.sqrt(gap * gap + 4 * catching * releasing))

    def time_to_diffuse(self, own_time: float) -> float:
        """Return the time by which the particle's own time has usually reached a value."""
        usual = own_time / self.mean_pace
        creeping = own_time / self.trapped_pace if self.trapped_pace else math.inf
        return usual + self.fraction * min(self.dwell_time, creeping)

    def time_to_forget(self, own_time: float) -> float:
        usual = own_time / self.mean_pace + _DWELLS_TO_FORGET * self.dwell_time
        return min(usual, own_time / self.trapped_pace) if self.trapped_pace else usual
