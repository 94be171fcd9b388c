"""`rare`: the mean time at any density, from short trials that start nearly empty."""

import math
from abc import abstractmethod
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from clearway.errors import InputError
from clearway.methods.distributions import Distribution
from clearway.methods.measurement import Measurement
from clearway.methods.method import RARE, Header, SampleRange, Times
from clearway.methods.point import Point, outlook_of
from clearway.methods.rare.horizon import fraction_missed_by_tail, shortest_horizon, tail_error
from clearway.methods.rare.starts import TIME_BITS, Starts, Weights, from_clear, paired
from clearway.methods.rare.tail import Correction
from clearway.methods.rare.trials import Trials
from clearway.methods.starts import begins_occupied
from clearway.model.system import System
from clearway.portable import round_for_comparison
from clearway.tuning import constants, costs
from clearway.tuning.guess import LOG_LONGEST, turnover_fraction
from clearway.tuning.outlook import Outlook

# The tail gets a quarter of the error if that takes under these CPU seconds, and otherwise half.
# A quarter is safer, but needs a longer horizon, which users would notice past about a second.
_CHEAP_SECONDS = 1.2
# The least -ln P(A) for trials. Below it the wait is far from exponential, as the tail assumes it
# is. Above it `direct` soon becomes costly.
LEAST_RARITY = 5.0
_LARGEST_LINEAR_ERROR = 0.2  # past this the delta method fails
_LARGEST_CORRECTION = 0.4  # the tail has been tested up to this
_NEGLIGIBLE = 1e-6  # a correction below this is given as 0
_HIGHEST_LEVEL = 0.9  # k over the mean count, past which the predicted variance would diverge
_DRIFT_ERRORS = 3  # With fewer, noise alone would often give a warning that the horizon matters.
_MOST_MISSED = 0.1  # of T, for slow particles. Less than this is put in the error.
_RAMP_START_EVERY = 32  # trials. It takes a run of its own, and has next to no weight.
_RAMP_START = np.uint64(0x5DEECE66D5DEECE6)  # any constant: it gives that start its own stream


def is_rare(outlook: Outlook) -> bool:
    """Whether the wait is long enough to be nearly exponential."""
    system = outlook.system
    is_seldom_clear = round_for_comparison(-system.log_empty_probability) >= LEAST_RARITY
    return (is_seldom_clear or outlook.binds_slowly) and not begins_occupied(system)


@dataclass(frozen=True)
class Rare(Point):
    """Measure how often the system gets away from the empty state. docs/methods.md derives it."""

    horizon: float = 0.0  # where trials are cut off, in L0²/D; 0 until it is tuned
    stored_weights: Weights | None = field(default=None, compare=False)

    method = RARE
    columns = ("time_inner", "time_boundary", "time_ramp")

    def __post_init__(self) -> None:
        if begins_occupied(self.system):
            raise InputError("the region is nearly always clear, so nothing is rare: use direct")

    @property
    @abstractmethod
    def starts(self) -> Starts:
        """How the trials begin."""

    def tuned(self, precision: float, log_time: float | None = None) -> Self:
        """Return this point, with the cheapest horizon that keeps the tail's error small."""
        log_time = self.outlook.log_time if log_time is None else log_time
        safe = replace(self, horizon=shortest_horizon(self.outlook, precision / 4, log_time))
        if safe.seconds_for(precision) < _CHEAP_SECONDS:
            return safe
        shortest = shortest_horizon(self.outlook, precision / 2, log_time)
        choices = (replace(self, horizon=factor * shortest) for factor in (1, 2))
        return min(choices, key=lambda point: point.seconds_for(precision))

    def can_reach(self, precision: float) -> bool:
        """Whether the wait is long and even enough for trials."""
        outlook = self.outlook
        return (
            is_rare(outlook)
            and self.horizon < outlook.time / 2
            and self._own_error <= precision
            and fraction_missed_by_tail(outlook, self.horizon, outlook.log_time) <= precision / 2
            and not outlook.slow.strata
        )

    def simulate(self, draws: SampleRange) -> Times:
        """Draw the times from each trial's three starts. A ramp start that is left out is NaN.

        With slow binding there is one start, and the other two times are 0.
        """
        from clearway.methods import crowd

        starts = self.starts
        times = np.zeros((len(draws), 3))
        pair = crowd.run(starts.pair, draws, self.horizon)
        times[:, 0] = pair[:, 0]
        if starts.ramp:
            every = _RAMP_START_EVERY
            first = -(-draws.start // every)
            stop = -(-draws.stop // every)
            ramp_draws = SampleRange(draws.key ^ _RAMP_START, first, stop, draws.halt)
            times[:, 1] = pair[:, 1]
            times[:, 2] = np.nan
            from_ramp = crowd.run(starts.ramp, ramp_draws, self.horizon)[:, 0]
            times[-draws.start % every :: every, 2] = from_ramp
        mantissa, exponent = np.frexp(times)
        return np.asarray(np.ldexp(np.round(np.ldexp(mantissa, TIME_BITS)), exponent - TIME_BITS))

    @property
    def seconds_per_sample(self) -> float:
        return constants.CROWD_SECONDS.trial * costs.crowd_seconds(self.outlook, self.horizon)

    @property
    def particles_held(self) -> float:
        return costs.particles_held(self.system, self.horizon)

    @property
    def _late_variance(self) -> float:
        """The part of a trial's relative variance that grows as the horizon nears the mean time."""
        x = self.horizon / self.outlook.time
        return constants.VARIANCE.late * x + constants.VARIANCE.later * x * x

    def _delay(self, log_time: float) -> Correction:
        """Return the relative change that the system's start makes to a time from equilibrium."""
        if self.system.starts_at_equilibrium:
            return Correction(0.0, 0.0)
        from clearway.methods.rare import transient  # which only a uniform start needs

        return transient.delay(self.outlook, log_time)

    @property
    def _own_error(self) -> float:
        """The predicted relative error from the slow tail, and from a uniform start."""
        log_time = self.outlook.log_time
        from_tail = tail_error(self.outlook, self.horizon, log_time)
        return math.hypot(from_tail, self._delay(log_time).error)

    def samples_for(self, precision: float) -> float:
        return self.relative_variance / max(precision**2 - self._own_error**2, precision**2 / 2)

    @property
    def weights(self) -> Weights:
        """The ramps and the trials' weights, as they were when the trials were drawn."""
        return self.stored_weights or self.starts.weights

    @property
    def header(self) -> Header:
        return self.weights.as_header()

    def restored(self, header: Header) -> Self:
        """Return this point with the weights in a shard's header.

        Engine 2 stored none. It had the present ones, as tests/project/test_promises.py checks.
        """
        if "ramps" not in header:
            return self
        return replace(self, stored_weights=Weights.from_header(header))

    def estimate(self, times: Times) -> Measurement:
        """Turn trials into a mean time, with a warning if they fail their checks."""
        system = self.system
        outlook = self.outlook
        trials = Trials(outlook, times, self.horizon, self.weights)
        log_mfpt, sampling_error, tail = trials.mean_time()
        distribution: Distribution = trials
        if period := system.ending.period:
            from clearway.methods.frames import FromFirstFrame, less_half_a_frame

            log_mfpt, magnified = less_half_a_frame(log_mfpt, period)
            sampling_error *= magnified
            tail = Correction(tail.size * magnified, tail.error * magnified)
            distribution = FromFirstFrame(trials, period, math.exp(system.log_empty_probability))
        if not system.starts_at_equilibrium:
            from clearway.methods.rare.transient import FromUniformStart

            distribution = FromUniformStart(distribution, outlook)
        delay = self._delay(log_mfpt)
        log_mfpt += math.log1p(delay.size)
        both = tail.size + delay.size * (1 + tail.size)
        tail = Correction(both, math.hypot(tail.error, delay.error))
        error = math.hypot(sampling_error, tail.error)
        drift, drift_error = trials.drift()
        missed = fraction_missed_by_tail(outlook, self.horizon, log_mfpt)
        warning = ""
        if not is_rare(outlook):
            warning = (
                f"the region is clear {math.exp(system.log_empty_probability):.1%} of the time, "
                "too often for the rare method to be trusted: use direct"
            )
        elif missed > _MOST_MISSED or outlook.slow.strata:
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
                f"the long-time correction is {tail.size:+.0%}, too large to be trusted: "
                "ask for a finer precision, or use direct"
            )
        elif abs(drift) - _DRIFT_ERRORS * drift_error > math.hypot(error, missed):
            warning = (
                f"halving the horizon moves the mean by {drift:+.2%}, more than its error, "
                "so the rare method cannot be trusted to this precision here: use direct"
            )
        if missed > error / 4:
            tail = tail._replace(error=math.hypot(tail.error, missed))
            error = math.hypot(error, missed)
        if abs(tail.size) < _NEGLIGIBLE:  # its digits are then rounding, which machines differ in
            tail = Correction(0.0, tail.error if tail.error > _NEGLIGIBLE else 0.0)
        return Measurement(
            system,
            RARE.label,
            log_mfpt,
            error,
            times,
            horizon=self.horizon,
            warning=warning,
            tail_correction=tail.size,
            tail_error=tail.error,
            measured_law=distribution,
        )


class PairedTrials(Rare):
    """Run two trials that differ by one particle, and measure the rate from their difference."""

    estimator = "paired trials"
    reason = "The wait is mostly for clearing, so pairs of short trials measure its rate."

    @property
    def starts(self) -> Starts:
        return paired(self.system)

    @property
    def relative_variance(self) -> float:
        system = self.system
        fitted = constants.VARIANCE
        # Binding, and a level k near the mean, both make the two of a pair more alike.
        level = min(system.at_most / system.mean_inside, _HIGHEST_LEVEL)
        alike = (1 + fitted.binding * self.outlook.binding_fraction) / (1 - level) ** fitted.level
        turnover = turnover_fraction(system)
        early = fitted.least * math.pow(alike, 1 - turnover) * (1 - fitted.turnover * turnover)
        if self.outlook.slow.split or system.has_trapping:
            # Fast particles come and go at once, and then few trials get far enough to count.
            lasting = self.outlook.log_time + self.starts.pair.log_weight
            early = max(early, math.exp(min(lasting, LOG_LONGEST)) / 2)
        return early + self._late_variance * math.sqrt(alike)


class TrialsFromClear(Rare):
    """Start each trial at a tick that found the region clear."""

    estimator = "trials from clear"

    @property
    def reason(self) -> str:  # type: ignore[override]
        cause = "Missed clearings are" if self.system.ending.period else "Binding is"
        return f"{cause} much of the wait, so short trials start from a clear region."

    @classmethod
    def applies_to(cls, system: System) -> bool:
        return outlook_of(system).binds_slowly

    @property
    def starts(self) -> Starts:
        return from_clear(self.system)

    @property
    def relative_variance(self) -> float:
        fitted = constants.VARIANCE
        late = self._late_variance
        early = max(1 / self.outlook.binding_fraction - 1, fitted.slow_binding_least)
        return (early + late / fitted.slow_binding_late) * (1 + late / fitted.slow_binding_later)


ESTIMATORS = [TrialsFromClear, PairedTrials]
