"""How many particles of each species have some property, given how many have it in all.

The property is being inside, or being marked. Each particle has it independently, so a species'
count is binomial, or with turnover Poisson. The total that is asked for may lie far in a tail. So
each distribution is first tilted, by z to the power of the count, until that total is typical. The
tilt is the same for every way to make up one total, and so changes no conditional distribution.
"""

import math
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from clearway.arrays import Array

# Counts are kept within this many standard deviations of the tilted mean, and this many more.
# What that leaves out is below 1e-18.
_DEVIATIONS = 9
_MORE = 30
_BISECTIONS = 60
_LOG_STEEPEST = 300.0


class Count(NamedTuple):
    """The distribution of how many of one species' particles have the property."""

    particles: float
    probability: float  # that one particle has the property
    is_poisson: bool

    @property
    def most(self) -> float:
        """The highest count that is possible."""
        return math.inf if self.is_poisson else self.particles

    def mean(self, log_tilt: float = 0.0) -> float:
        """Return the mean count, after tilting by exp(`log_tilt`) for each particle."""
        weight = self.probability * math.exp(log_tilt)
        return self.particles * weight / (1 if self.is_poisson else 1 - self.probability + weight)

    @property
    def log_none(self) -> float:
        """The logarithm of the probability that the count is 0."""
        if self.is_poisson:
            return -self.particles * self.probability
        return self.particles * math.log1p(-self.probability)

    def log_probabilities(self, highest: int) -> Array:
        """Return the logarithms of the probabilities of each count from 0 to `highest`."""
        n = self.particles
        p = self.probability
        below = np.arange(highest)
        # Each ratio is the probability of one count over that of the count below it.
        arrivals = n * p if self.is_poisson else p / (1 - p) * (n - below)
        ratios = arrivals / (below + 1)
        return np.asarray(self.log_none + np.append(0, np.cumsum(np.log(ratios))))


def _log_tilt(counts: Sequence[Count], target: float) -> float:
    """Find ln z, the tilt at which the counts' means add up to `target`, by bisection."""
    low = -_LOG_STEEPEST
    high = _LOG_STEEPEST
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        if sum(count.mean(middle) for count in counts) < target:
            low = middle
        else:
            high = middle
    return low


class Total:
    """The event that the counts add up to between `least` and `most`."""

    def __init__(self, counts: Sequence[Count], least: int, most: float) -> None:
        self._windows: list[Array] = []  # each species' tilted probabilities, from its lowest count
        self._lowest: list[int] = []
        self.log_probability = -math.inf
        possible = sum(count.most for count in counts)
        if least > possible:
            return

        # Tilt the distributions until a total in the range is typical, and keep each one's bulk.
        typical = min(max(sum(count.mean() for count in counts), least), max(most, 0.5))
        log_tilt = _log_tilt(counts, min(typical, possible - 0.25))
        log_scale = 0.0
        for count in counts:
            mean = count.mean(log_tilt)
            spread = _DEVIATIONS * math.sqrt(mean) + _MORE
            lowest = int(max(mean - spread, 0))
            highest = int(min(mean + spread, count.most, most))
            tilts = log_tilt * np.arange(lowest, highest + 1)
            logs = count.log_probabilities(highest)[lowest:] + tilts
            log_scale += logs.max()
            self._windows.append(np.exp(logs - logs.max()))
            self._lowest.append(lowest)

        # Convolve them to get the distribution of the total, and undo the tilt.
        tilted = reduce(np.convolve, self._windows)
        totals = sum(self._lowest) + np.arange(len(tilted))
        allowed = (totals >= least) & (totals <= most) & (tilted > 0)
        logs = np.where(allowed, np.log(np.where(allowed, tilted, 1)) - log_tilt * totals, -np.inf)
        self._totals = np.exp(logs - logs.max())
        self.log_probability = float(log_scale + logs.max() + math.log(self._totals.sum()))

    def draw(self, uniforms: Array) -> Array:
        """Draw each species' count given this event, from a column of uniforms for each."""

        def choose(weights: Array, u: Array) -> NDArray[np.intp]:
            levels = u * weights.sum() * (1 - 1e-12)
            return np.asarray(np.searchsorted(np.cumsum(weights), levels, "right"))

        # Draw the total, and then each species' part of what is left of it.
        left = choose(self._totals, uniforms[:, 0])
        drawn = np.empty(uniforms.shape)
        for index, window in enumerate(self._windows[:-1]):
            later = reduce(np.convolve, self._windows[index + 1 :])
            part = np.zeros_like(left)
            for total in np.unique(left):
                choices = np.arange(max(total - len(later) + 1, 0), min(total + 1, len(window)))
                weights = window[choices] * later[total - choices]
                rows = left == total
                part[rows] = choices[choose(weights, uniforms[rows, index + 1])]
            drawn[:, index] = part
            left = left - part
        drawn[:, -1] = left
        return np.asarray(drawn + self._lowest)


def log_totals(counts: Sequence[Count], highest: int) -> Array:
    """Return the logarithms of the probabilities of each total from 0 to `highest`."""
    logs = np.append(0.0, np.full(highest, -np.inf))
    for count in counts:
        before = logs
        logs = np.full(highest + 1, -np.inf)
        for own, log_probability in enumerate(
            count.log_probabilities(int(min(highest, count.most)))
        ):
            logs[own:] = np.logaddexp(logs[own:], before[: len(logs) - own] + log_probability)
    return logs


def log_complement(log_probability: float) -> float:
    """Return ln(1 - p) from ln p, with all of its digits however near p is to 0 or to 1."""
    if log_probability < -math.log(2):
        return math.log1p(-math.exp(log_probability))
    return math.log(-math.expm1(log_probability))


def log_split(counts: Sequence[Count], at_most: int) -> tuple[float, float]:
    """Return ln of the probability that the total is at most `at_most`, and ln of the rest."""
    if at_most == 0:
        none = sum(count.log_none for count in counts)
        return none, log_complement(none)
    if sum(count.mean() for count in counts) < at_most + 0.5:  # the smaller one keeps its digits
        above = Total(counts, at_most + 1, math.inf).log_probability
        return math.log1p(-math.exp(above)), above
    within = Total(counts, 0, at_most).log_probability
    return within, math.log1p(-math.exp(within))
