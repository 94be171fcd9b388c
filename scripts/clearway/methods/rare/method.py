"""`rare`: the mean time at any density, from short trials that start nearly empty."""

import math
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from clearway.errors import InputError
from clearway.methods.direct import begins_occupied
from clearway.methods.measurement import Measurement
from clearway.methods.method import Draws, Header, Method, Times
from clearway.methods.rare import transient
from clearway.methods.rare.horizon import outstaying, shortest_horizon, tail_error
from clearway.methods.rare.starts import Weights, trial_starts
from clearway.methods.rare.tail import Correction
from clearway.methods.rare.trials import Trials
from clearway.methods.starts import FEATURES
from clearway.model.system import System
from clearway.portable import steady
from clearway.tuning import constants, costs
from clearway.tuning.chain import chains
from clearway.tuning.guess import (
    LOG_LONGEST,
    binding_share,
    binds_slowly,
    log_time_guess,
    time_guess,
    turnover_share,
)
from clearway.tuning.strata import uneven_chains

_CHEAP = 1.2  # CPU seconds. If that buys it, the tail gets a quarter of the error, and else half.
_BITS = 13  # kept of each time. That moves a mean by under 1e-4, and cuts a shard to a third.
_LEAST_RARITY = 5.0  # -ln P(A) below which the passage time is far from exponential
_LARGEST_LINEAR_ERROR = 0.2  # past this the delta method fails
_LARGEST_CORRECTION = 0.4  # the tail has been tested up to this
_NEGLIGIBLE = 1e-6
_MOST_MISSED = 0.1  # of T, for slow particles. Less than this is put in the error.
_THIRD_START_EVERY = 32  # trials. It takes a run of its own, and has next to no weight.
_THIRD_START = np.uint64(0x5DEECE66D5DEECE6)  # any constant: it gives that start its own stream


def is_rare(system: System) -> bool:
    """Whether the wait is long enough to be nearly exponential."""
    is_seldom_clear = steady(-system.log_empty_probability) >= _LEAST_RARITY
    return (is_seldom_clear and not begins_occupied(system)) or binds_slowly(system)


@dataclass(frozen=True, repr=False)
class Rare(Method):
    """Measure how often the system gets away from the empty state. docs/methods.md derives it."""

    horizon: float = 0.0  # where trials are cut off, in L0²/D; 0 until it is tuned
    stored_weights: Weights | None = field(default=None, compare=False)

    name = "rare"
    features = FEATURES
    engine = 4
    older_engines = (2, 3)
    columns = ("time_inner", "time_boundary", "time_ramp")
    least_samples = 200
    draws_passage_times = False

    def check(self, system: System) -> None:
        """Refuse a region that is clear most of the time, since it has no rare event."""
        super().check(system)
        if begins_occupied(system):
            raise InputError("the region is nearly always clear, so nothing is rare: use direct")

    def tuned(self, system: System, precision: float, log_time: float | None = None) -> Self:
        """With a horizon that leaves the tail's error well below `precision`, at least cost."""
        if begins_occupied(system):  # which `check` refuses
            return replace(self, horizon=1.0)
        log_time = log_time_guess(system) if log_time is None else log_time
        safe = replace(self, horizon=shortest_horizon(system, precision / 4, log_time))
        if safe.seconds_for(system, precision) < _CHEAP:
            return safe
        shortest = shortest_horizon(system, precision / 2, log_time)
        choices = (replace(self, horizon=factor * shortest) for factor in (1, 2))
        return min(choices, key=lambda method: method.seconds_for(system, precision))

    def draw(self, system: System, draws: Draws) -> Times:
        """The times from a trial's three starts. The third is NaN where it is left out.

        With slow binding there is one start, and the other two times are 0.
        """
        from clearway.methods import crowd

        starts, times = trial_starts(system), np.zeros((len(draws), 3))
        pair = crowd.run(starts.pair, draws, self.horizon)
        times[:, 0] = pair[:, 0]
        if starts.spread:
            every = _THIRD_START_EVERY
            first, stop = -(-draws.start // every), -(-draws.stop // every)
            thirds = Draws(draws.key ^ _THIRD_START, first, stop, draws.halt)
            times[:, 1], times[:, 2] = pair[:, 1], np.nan
            third = crowd.run(starts.spread, thirds, self.horizon)[:, 0]
            times[-draws.start % every :: every, 2] = third
        mantissa, exponent = np.frexp(times)
        return np.asarray(np.ldexp(np.round(np.ldexp(mantissa, _BITS)), exponent - _BITS))

    def seconds_per_sample(self, system: System) -> float:
        """It grows with the horizon."""
        return constants.CROWD_SECONDS.trial * costs.crowd_seconds(system, self.horizon)

    def particles_held(self, system: System) -> float:
        """Those that can reach the region within the horizon."""
        return costs.particles_held(system, self.horizon)

    def relative_variance(self, system: System) -> float:
        """The further the horizon reaches into the decay, the less is left to measure it by."""
        fitted, x = constants.VARIANCE, self.horizon / time_guess(system)
        late, share = fitted.late * x + fitted.later * x * x, binding_share(system)
        if binds_slowly(system):
            return (max(1 / share - 1, 0.1) + late / 10) * (1 + late / 4)
        # Binding, and a level k near the mean, both make the two of a pair more alike.
        level = min(system.at_most / system.mean_inside, 0.9)
        alike, turnover = (
            (1 + fitted.binding * share) / (1 - level) ** fitted.level,
            turnover_share(system),
        )
        early = fitted.least * math.pow(alike, 1 - turnover) * (1 - fitted.turnover * turnover)
        if next(chains(system), None):
            # Fast particles come and go at once, and then few trials get far enough to count.
            lasting = log_time_guess(system) + trial_starts(system).pair.log_weight
            early = max(early, math.exp(min(lasting, LOG_LONGEST)) / 2)
        return early + late * math.sqrt(alike)

    def model_error(self, system: System) -> float:
        """That of the slow tail, and of a uniform start."""
        log_time = log_time_guess(system)
        return math.hypot(
            tail_error(system, self.horizon, log_time), transient.delay(system, log_time).error
        )

    def is_fit(self, system: System, precision: float) -> bool:
        """Not where clearing is common, or much of the wait is before the horizon or held up."""
        return (
            is_rare(system)
            and self.horizon < time_guess(system) / 2
            and super().is_fit(system, precision)
            and outstaying(system, self.horizon, log_time_guess(system)) <= precision / 2
            and not uneven_chains(system)
        )

    def _weights(self, system: System) -> Weights:
        return self.stored_weights or trial_starts(system).weights

    def settings(self, system: System) -> Header:
        """The ramps and the weights."""
        weights = self._weights(system)
        return weights._asdict() | {"inner_radius": weights.ramps[0]}

    def restored(self, system: System, header: Header) -> Self:
        """Version 2 stored no weights. It had today's, as tests/test_promises.py checks."""
        if "ramps" not in header:
            return self
        return replace(self, stored_weights=Weights(*(header[name] for name in Weights._fields)))

    def summarise(self, system: System, times: Times) -> Measurement:
        """The mean time, with a warning if the trials fail their checks."""
        estimator = Trials(system, times, self.horizon, self._weights(system))
        log_mfpt, sampling_error, tail = estimator.mean_time()
        delay = transient.delay(system, log_mfpt)
        log_mfpt += math.log1p(delay.size)
        tail = Correction(
            tail.size + delay.size * (1 + tail.size), math.hypot(tail.error, delay.error)
        )
        error = math.hypot(sampling_error, tail.error)
        drift, drift_error = estimator.drift()
        missed, warning = outstaying(system, self.horizon, log_mfpt), ""
        if not is_rare(system):
            warning = (
                f"the region is clear {math.exp(system.log_empty_probability):.1%} of the time, "
                "too often for the rare method to be trusted: use direct"
            )
        elif missed > _MOST_MISSED or uneven_chains(system):
            warning = (
                "some particles stay inside for longer than the trials, so the mean may be far "
                "too short: use the method auto"
            )
        elif delay.error > _LARGEST_LINEAR_ERROR:
            warning = "the uniform start is too far from equilibrium for this method: use direct"
        elif sampling_error > _LARGEST_LINEAR_ERROR:
            warning = f"{len(times):,} trials are too few to trust the error: use more"
        elif abs(tail.size) > _LARGEST_CORRECTION:
            warning = (
                f"the slow tail past the horizon adds {tail.size:.0%}, too much to be trusted: "
                "ask for a finer precision, or use direct"
            )
        elif abs(drift) - 3 * drift_error > math.hypot(error, missed):
            warning = (
                f"halving the horizon moves the mean by {drift:+.2%}, more than its error, "
                "so the rare method cannot be trusted to this precision here: use direct"
            )
        if missed > error / 4:
            tail, error = (
                tail._replace(error=math.hypot(tail.error, missed)),
                math.hypot(error, missed),
            )
        if abs(tail.size) < _NEGLIGIBLE:  # its digits are then rounding, which machines differ in
            tail = Correction(0.0, tail.error * (tail.error > _NEGLIGIBLE))
        return Measurement(
            system, self.name, log_mfpt, error, times, self.horizon, warning, *tail,
            measured_law=estimator,
        )  # fmt: skip


RARE = Rare()
