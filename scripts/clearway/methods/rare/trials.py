"""The mean time from rare-event trials. docs/methods.md derives every line.

A trial holds three passage times, cut off at the horizon: with a particle started on the
ramp's inner sphere, on the region's boundary, and anywhere by the ramp's weight. All that is
averaged is bounded, so the central limit theorem gives an honest error.
"""

import math
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from clearway.arrays import Array
from clearway.methods.laws import Curve, Law, empirical_curve
from clearway.methods.method import TooFewError
from clearway.methods.rare import transient
from clearway.methods.rare.starts import Weights
from clearway.methods.rare.tail import Correction, Tail
from clearway.model.system import System
from clearway.tuning.guess import LOG_LONGEST

_CHUNK = 1 << 16  # trials summed at a time, to keep memory flat
_SMALLEST_CHANCE = 1e-300  # below this floats lose their digits, and a chance is given as 0


class _Features(NamedTuple):
    """The means over the trials that Eq. M4 needs, with m a time that is cut off at the horizon.

    The first three are for the inner start less the boundary's, and so are integrals over μ/W.
    """

    time: float  # of m
    half_square: float  # of m²/2
    alive: float  # of whether the trial reaches the horizon
    third_time: float  # of m from the third start, or 0 in a trial without one
    third_alive: float  # of whether the third start reaches the horizon
    has_third: float  # of whether the trial has a third start


_MOMENTS = len(_Features._fields)


def _features(trials: Array, horizon: float) -> list[Array]:
    """Return each trial's own value of each of the `_Features`, in their order."""
    inner, boundary, spread = np.minimum(trials, horizon).T
    return [
        inner - boundary,
        (inner * inner - boundary * boundary) / 2,
        (inner >= horizon).astype(float) - (boundary >= horizon),
        np.nan_to_num(spread),
        (spread >= horizon).astype(float),
        np.isfinite(spread).astype(float),  # whether the trial has a third start
    ]


class _Moments:
    """The means of the trials' features at some horizons, and their covariance."""

    def __init__(self, trials: Array, horizons: list[float]) -> None:
        count = len(trials)
        size = _MOMENTS * len(horizons)
        sums = np.zeros(size)
        products = np.zeros((size, size))
        for start in range(0, count, _CHUNK):
            chunk = trials[start : start + _CHUNK]
            features = np.array([row for horizon in horizons for row in _features(chunk, horizon)])
            sums += features.sum(axis=1)
            products += np.einsum("in,jn->ij", features, features)  # BLAS's order varies with cores
        self.means = sums / count
        self._covariance = (products / count - np.outer(self.means, self.means)) / (count - 1)
        self._steps = 1e-4 * np.sqrt(np.diag(products) / count)
        if any(_Features(*means).alive <= 0 for means in self.means.reshape(-1, _MOMENTS)):
            raise TooFewError(
                f"too few of {count:,} rare-event trials outlived their horizon: "
                "use more of them, or the direct method"
            )

    def error(self, function: Callable[[Array], float]) -> float:
        """Return the standard error of a function of the means, by the delta method."""
        means = self.means
        steps = self._steps
        gradient = np.array([
            (function(means + shift) - function(means - shift)) / (2 * step) if step else 0.0
            for step, shift in zip(steps, np.diag(steps), strict=True)
        ])  # fmt: skip
        return math.sqrt(max(gradient @ self._covariance @ gradient, 0.0))


class Trials(Law):
    """What a system's trials say about its passage time."""

    counted = "trials"

    def __init__(self, system: System, trials: Array, horizon: float, weights: Weights) -> None:
        self.system = system
        self.trials = trials
        self.horizon = horizon
        # W and Z^N underflow at high density. Results are scaled by W, so that does no harm.
        self.log_rate = weights.log_rate
        self.rate = math.exp(self.log_rate)
        self.mass = 0.0 if weights.log_mass is None else math.exp(weights.log_mass)
        self.empty = 0.0 if system.binding_rate else math.exp(system.log_empty_probability)

    @cached_property
    def _moments(self) -> _Moments:
        return _Moments(self.trials, [self.horizon])

    def _survival(self, means: Array) -> float:
        """Return G of Eq. M3, the survival to the horizon from a start weighted by 1 - φ."""
        return float(1 - self.mass - self.rate * _Features(*means).time)

    def _scaled_time(self, means: Array, horizon: float) -> tuple[float, Correction]:
        """Return W T by Eq. M4, and the slow tail's correction that is in it."""
        mean = _Features(*means)
        spread_time = mean.third_time / mean.has_third
        spread_alive = mean.third_alive / mean.has_third
        survival = self._survival(means)
        before = self.rate * mean.half_square + survival * horizon + self.mass * spread_time
        whole_survival = survival + self.mass * spread_alive
        scaled = float(self.rate * before + whole_survival * survival / mean.alive)
        if min(scaled, survival) <= 0:
            raise TooFewError(
                f"{len(self.trials):,} rare-event trials are too few where the region is so "
                "often empty: use the direct method"
            )
        log_time = math.log(scaled) - self.log_rate
        hazard = self.rate * mean.alive / survival
        tail = Tail(self.system, horizon).of_mean(log_time, whole_survival, hazard)
        return scaled * (1 + tail.size), Correction(tail.size, tail.error / (1 + tail.size))

    def mean_time(self) -> tuple[float, float, Correction]:
        """Return ln T from equilibrium in L0²/D, its sampling error, and the tail's correction."""
        moments = self._moments
        scaled, tail = self._scaled_time(moments.means, self.horizon)
        error = moments.error(lambda means: self._scaled_time(means, self.horizon)[0])
        # With slow binding nearly every trial lasts. The few that do not may all have been missed.
        return (
            math.log(scaled) - self.log_rate,
            math.hypot(error / scaled, 1 / len(self.trials)),
            tail,
        )

    def drift(self) -> tuple[float, float]:
        """Return the relative change in T if the same trials had half the horizon, and its error.

        That includes the error of the tail at the shorter horizon.
        """
        half = self.horizon / 2

        def change(means: Array) -> float:
            halved = self._scaled_time(means[_MOMENTS:], half)[0]
            return halved / self._scaled_time(means[:_MOMENTS], self.horizon)[0] - 1

        moments = _Moments(self.trials, [self.horizon, half])
        tail = self._scaled_time(moments.means[_MOMENTS:], half)[1]
        return change(moments.means), math.hypot(moments.error(change), tail.error)

    def source(self, time: float) -> str:
        return "exponential law" if time > self.horizon else self.counted

    def chance_within(self, time: float) -> tuple[float, float]:
        """Return the chance that the wait has ended by a time, and its standard error.

        From a uniform start, only what equilibrium gains after time 0 carries over.
        """
        system = self.system
        if system.starts_at_equilibrium:
            return self._from_equilibrium(time)
        at_once = 0.0 if system.binding_rate else math.exp(system.log_start_chances[0])
        equivalent, longer = transient.equivalent_times(system, time)
        chance, error = self._from_equilibrium(equivalent)
        other, _ = self._from_equilibrium(longer)
        gained = max(chance - self.empty, 0) / (1 - self.empty)
        return at_once + (1 - at_once) * gained, math.hypot(error, other - chance)

    def _from_equilibrium(self, time: float) -> tuple[float, float]:
        """Return the chance by a time and its error, by Eq. M3 to the horizon and then Eq. M5."""
        if time <= 0:  # no trial is needed for the chance of starting empty
            return self.empty, 0.0
        horizon = min(time, self.horizon)
        wait = time - horizon
        tail = Tail(self.system, self.horizon)

        def chances(means: Array, tail_errors: float = 0.0) -> tuple[float, float]:
            """Return the chances that the wait has ended, and that it has not."""
            mean = _Features(*means)
            third_ended = 1 - mean.third_alive / mean.has_third
            early = float(self.rate * mean.time + self.mass * third_ended)
            if wait <= 0:
                return early, 1 - early
            # W alone can underflow where W times the wait does not.
            log_hazard = self.log_rate + math.log(mean.alive / max(self._survival(means), 1e-300))
            slower = tail.of_wait(log_hazard, wait)
            exponent = math.exp(min(log_hazard + math.log(wait), LOG_LONGEST))
            exponent /= 1 + slower.size + tail_errors * slower.error
            return early - (1 - early) * math.expm1(-exponent), (1 - early) * math.exp(-exponent)

        moments = self._moments if horizon == self.horizon else _Moments(self.trials, [horizon])
        value, rest = chances(moments.means)
        # The error is propagated in units of the smaller, which has the digits. Its square may not.
        side, smaller = (0, value) if value < rest else (1, rest)
        if smaller < _SMALLEST_CHANCE:
            return float(side), 0.0
        sampling = moments.error(lambda means: chances(means)[side] / smaller)
        slower = chances(moments.means, 1)[side] / smaller - 1
        return value, smaller * math.hypot(sampling, max(value, rest) / len(self.trials), slower)

    @cached_property
    def _in_order(self) -> tuple[Array, Array, Array]:
        """The times from each of the three starts, sorted. The third's leave out those of 0."""
        inner, boundary, spread = np.minimum(self.trials, self.horizon).T
        return np.sort(inner), np.sort(boundary), np.sort(spread[spread > 0])

    def curve(self, times: Array, at_start: float) -> Curve:
        """Return G. A uniform start changes the pace of the wait, by a factor that has an error."""
        if self.system.starts_at_equilibrium:
            return self._curve_from_equilibrium(times)
        clocks = np.array([transient.equivalent_times(self.system, time) for time in times]).T
        curve, faster = map(self._curve_from_equilibrium, clocks)
        doubt = np.abs(faster.chances - curve.chances)
        return curve._replace(
            fixed_error=lambda weights: math.hypot(curve.fixed_error(weights), weights @ doubt)
        )

    def _curve_from_equilibrium(self, times: Array) -> Curve:
        """Use (M3) up to the horizon and (M5) past it, and carry each trial's influence through."""
        horizon = self.horizon
        means = self._moments.means
        waiting = 1 - self.empty
        inner, boundary, spread = self._in_order
        cut = np.minimum(times, horizon)
        third = empirical_curve(spread[spread < horizon], cut, len(spread))
        third_weight = max(self.mass - self.empty, 0) / waiting
        pair = (_summed_minima(inner, cut) - _summed_minima(boundary, cut)) / len(inner)
        within = self.rate / waiting * pair + third_weight * third.chances

        survival = max(self._survival(means), 1e-300)
        alive = _Features(*means).alive
        log_hazard = self.log_rate + math.log(alive / survival)
        tail = Tail(self.system, horizon)
        exponents = np.zeros_like(times)
        doubts = np.zeros_like(times)
        for index in np.flatnonzero(times > horizon):
            wait = times[index] - horizon
            slower = tail.of_wait(log_hazard, wait)
            exponent = math.exp(min(log_hazard + math.log(wait), LOG_LONGEST))
            exponents[index] = exponent / (1 + slower.size)
            doubts[index] = abs(slower.error) / (1 + slower.size)
        lasting = np.exp(-exponents)
        by_hazard = (1 - within) * lasting * exponents  # dG / d ln(hazard)

        def sampling_error(weights: Array) -> float:
            early = weights * lasting
            late = float(weights @ by_hazard)
            # Σ w min(x, t) is piecewise linear in a trial's time x, with a corner at each t.
            slopes = np.cumsum(early[::-1])[::-1] * self.rate / waiting
            heights = np.append(0, np.cumsum(slopes * np.diff(cut, prepend=0)))

            def influence(ends: Array) -> Array:
                ends = np.minimum(ends, horizon)
                on_hazard = (ends >= horizon) / alive + self.rate * ends / survival
                return np.asarray(np.interp(ends, np.append(0, cut), heights) + late * on_hazard)

            influences = influence(self.trials[:, 0]) - influence(self.trials[:, 1])
            from_third = third_weight * third.sampling_error(early) if third_weight else 0.0
            count = len(influences)
            return math.hypot(influences.std() / math.sqrt(count), from_third, 1 / count * late)

        return Curve(
            within - (1 - within) * np.expm1(-exponents),
            sampling_error,
            lambda weights: float(np.abs(weights) @ (by_hazard * doubts)),
        )


def _summed_minima(ordered: Array, times: Array) -> Array:
    """Return Σ min(x, t) over some sorted values x, at each time t."""
    below = np.searchsorted(ordered, times)
    return np.asarray(np.append(0, ordered.cumsum())[below] + (len(ordered) - below) * times)
