"""A rough picture of a system's slowest species: their number inside, as a birth-and-death chain.

The faster species end the wait at a rate that depends on that number. The chain says which starts
are slow and which rates matter. That decides where samples are spent, and biases no estimate.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from clearway.arrays import Array, log_sum
from clearway.model.counts import Count, log_split, log_totals
from clearway.model.reduced import part_of
from clearway.model.species import Population
from clearway.model.system import System
from clearway.theory.memory import residence_time, slowest_first, staying_if_bound
from clearway.tuning.guess import log_time_guess
from clearway.tuning.outlook import Partition

LOG_AT_ONCE = 200.0  # a rate that stands for no wait at all
# The ratio of residence times from which two species count as slow and fast. With less, a clock
# would seldom be exact enough to use. With more, plain samples would miss waits that matter.
_SEPARATION = 8.0
# With so many inside, the count hardly varies, and a chain would only cost time.
_MOST_STATES = 600
_LOG_NEGLIGIBLE = math.log(1e-5)  # ln of the fraction of the mean below which a state is left out
_BRIEFEST = 1e-14  # tick, in R²/D, in which a float can tell that a particle has moved
_GUESSED_RATES = 7  # the others are interpolated


def _lumped(counts: list[Count], top: int) -> Array:
    """Return the logarithms of the probabilities of a total of 0 to `top`, and then of any more."""
    return np.append(log_totals(counts, top), log_split(counts, top)[1])


class Leaving(NamedTuple):
    """How a slow particle that starts inside comes to be seen outside by a clock."""

    time: float  # in L0²/D
    hovering: float  # the fraction of that time for which it hovers at the boundary between ticks


def leaving_time(population: Population, tick: float) -> Leaving:
    """Guess how a particle of a species leaves, as seen by a clock with a period of `tick`."""
    motion = population.motion
    if not motion.moves:
        return Leaving(motion.lifetime, 0.0)
    dim = population.dim
    tick = min(max(tick, _BRIEFEST / motion.pace), residence_time(population))
    survival = staying_if_bound(population, np.array([tick]))[0]
    hovering = tick / max((1 - survival) * (1 - population.probability), 1e-300)
    moving = motion.time_to_diffuse(1 / (dim * (dim + 2))) + hovering
    time = motion.cut_short(moving)
    return Leaving(time, hovering / moving * time / moving)


@dataclass(frozen=True)
class Chain:
    """The number j of slow particles inside, as a chain. Its last state stands for any more."""

    system: System
    slow: tuple[int, ...]
    top: int  # the last state but one

    @property
    def fast(self) -> tuple[int, ...]:
        """The indices of the species that are not among the slow ones."""
        return tuple(index for index in range(len(self.system.kinds)) if index not in self.slow)

    @property
    def populations(self) -> list[Population]:
        """The slow species, each in the system's box."""
        return [self.system.populations[index] for index in self.slow]

    def counts(self, *, at_start: bool) -> list[Count]:
        """Return the distribution of each slow species' count, at time 0 or at equilibrium."""
        return [self.system.counts_inside(at_start=at_start)[index] for index in self.slow]

    @cached_property
    def log_probabilities(self) -> Array:
        """The logarithm of the probability of each state, at equilibrium."""
        return _lumped(self.counts(at_start=False), self.top)

    @cached_property
    def log_starts(self) -> Array:
        """The logarithm of the probability of each state, at time 0."""
        return _lumped(self.counts(at_start=True), self.top)

    @property
    def likeliest_start(self) -> int:
        """The likeliest state at time 0.

        If two tie, as for a whole Poisson mean, it is the lower.
        """
        return int(np.argmax(self.log_starts > self.log_starts.max() - 1e-9))

    @cached_property
    def log_rates(self) -> Array:
        """The logarithm of the guessed rate at which the wait ends in each state, in D/L0²."""
        system = self.system
        states = np.arange(min(self.top + 1, system.at_most) + 1)
        if self.fast:
            known = np.unique(np.linspace(0, states[-1], _GUESSED_RATES).round().astype(int))
            guesses = [-log_time_guess(part_of(system, self.fast, int(j))) for j in known]
            logs = np.interp(states, known, np.minimum(guesses, LOG_AT_ONCE))
        else:
            logs = system.ending.log_rates(states, at_once=LOG_AT_ONCE)
        return np.append(np.minimum.accumulate(logs), [-np.inf] * (self.top + 2 - len(logs)))

    @cached_property
    def leaving(self) -> Leaving:
        """How a slow particle leaves, averaged over the slow species."""
        tick = math.exp(min(-self.log_rates[self.top], LOG_AT_ONCE))
        inside = np.array([population.inside for population in self.populations])
        times, hovering = np.array(
            [leaving_time(population, tick) for population in self.populations]
        ).T
        turnover = times / [population.motion.lifetime for population in self.populations]
        # A diffusing crowd thins out sooner than its members would, each in its own time.
        crowding = 1 + (1 - turnover) * max(inside.sum() - self.system.at_most, 0) / 4
        rate = np.average(crowding / times, weights=inside)
        return Leaving(1 / float(rate), float(np.average(hovering, weights=inside / times)))

    @cached_property
    def log_times(self) -> Array:
        """The logarithm of the guessed mean time T_j from each state, in L0²/D.

        It is found by eliminating the states from the top down.
        """
        probabilities = self.log_probabilities
        rates = self.log_rates
        states = self.top + 2
        exactly = log_totals(self.counts(at_start=False), self.top + 1)
        # Each state's probability times its rate of stepping down. That is also the flow back up.
        flows = np.append(-np.inf, exactly[1:] + np.log(np.arange(1, states) / self.leaving.time))
        last = states - 2 if probabilities[-1] == -np.inf else states - 1
        masses = probabilities.copy()
        losses = probabilities + rates
        times = np.full(states, -np.inf)
        for j in range(last, 0, -1):
            back = flows[j] - np.logaddexp(flows[j], losses[j])
            masses[j - 1] = np.logaddexp(masses[j - 1], masses[j] + back)
            losses[j - 1] = np.logaddexp(losses[j - 1], losses[j] + back)
        for j in range(last + 1):
            onward = np.logaddexp(masses[j], flows[j] + times[j - 1])
            times[j] = onward - np.logaddexp(flows[j], losses[j])
        return times

    @cached_property
    def log_time(self) -> float:
        """The logarithm of the guessed mean time from the system's own start, in L0²/D."""
        return log_sum(self.log_starts + self.log_times)

    @property
    def partition(self) -> Partition:
        """What the chain predicts, as a plain value."""
        return Partition(self.slow, self.fast, self.log_starts, self.log_times)

    @cached_property
    def sensitivities(self) -> Array:
        """The value of -∂ ln T / ∂ ln rate for each state up to the top.

        They add up to at most 1.
        """
        logs = self.log_rates + self.log_probabilities + 2 * self.log_times
        return np.asarray(np.exp(logs - log_sum(self.log_probabilities + self.log_times))[:-1])


@lru_cache(maxsize=1 << 12)
def chain_of(system: System, slow: tuple[int, ...]) -> Chain | None:
    """Return the chain in which some species are the slow ones, or None if it is too long."""
    whole = Chain(system, slow, 0)
    top = int(min(system.at_most, sum(count.most for count in whole.counts(at_start=False))))
    if top and whole.fast:
        # Numbers inside that are too rare to matter, however long they last, are left out.
        longest = math.log(max(map(residence_time, whole.populations)))
        floor = _LOG_NEGLIGIBLE + min(log_time_guess(part_of(system, whole.fast)) - longest, 0)
        highest = min(top, _MOST_STATES + 1)
        distributions = (_lumped(whole.counts(at_start=flag), highest) for flag in (False, True))
        beyond = np.logaddexp.accumulate(np.maximum(*distributions)[::-1])[::-1]
        top = min(int(np.count_nonzero(beyond[1:] > floor)), highest)
    return Chain(system, slow, top) if top <= _MOST_STATES else None


def chains(system: System) -> Iterator[Chain]:
    """Yield a chain for each way to part the species into slow ones and much faster ones."""
    order = slowest_first(system) if len(system.kinds) > 1 else [0]
    for size in range(1, len(order)):
        slower = residence_time(system.populations[order[size - 1]])
        # To a camera, no species is quicker than a frame.
        faster = max(residence_time(system.populations[order[size]]), system.ending.period)
        if slower >= _SEPARATION * faster and (found := chain_of(system, tuple(order[:size]))):
            yield found
