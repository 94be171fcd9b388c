"""Finding the two members of a family between which a deadline falls.

The guess at T says where to measure. Rough measurements correct it, and fine ones then bracket the
answer, closely enough that interpolating between them adds little to the error.
"""

import math
from dataclasses import dataclass, field
from itertools import pairwise

from clearway.derived.steps import simulated_system
from clearway.errors import InputError, argument
from clearway.methods.measurement import CurvePoint, Measurement
from clearway.methods.method import MAX_SAMPLES
from clearway.methods.point import Order, outlook_of
from clearway.questions.sampling.goal import Goal, more_time
from clearway.questions.sampling.sampler import Sampler
from clearway.questions.threshold.crossing import Crossing, last_whole
from clearway.questions.threshold.families import Family

# The precision of the measurements that correct the guess. Finer ones would cost more than they
# save, and rougher ones would often put the first bracket in the wrong place.
_ROUGH = 0.06
_ROUGH_ROUNDS = 6
_ROUNDS = 12  # of widening the bracket, after which the times are taken to be too noisy
_MISSES = 12  # samples on the rarer side of the deadline, to tell an extreme probability
_SECONDS_A_POINT = 15.0
# The two points that bracket the answer are this far from it in ln T: several standard errors.
_HALF_BRACKET = 0.15


class OutOfReachError(Exception):
    """The deadline lies past a family's end, at the member `number`, where T is exp(`log_time`)."""

    def __init__(self, is_missed: bool, number: int, log_time: float) -> None:
        self.is_missed, self.number, self.log_time = is_missed, number, log_time


@dataclass
class Search:
    """A search for the system whose mean time is `time`, or that ends by then with `chance`."""

    family: Family
    time: float
    chance: float | None
    goal: Goal
    sampler: Sampler
    curve: dict[int, CurvePoint] = field(default_factory=dict)
    estimators: dict[int, str] = field(default_factory=dict)  # that measured each member

    @property
    def estimator(self) -> str:
        """The estimators of the members on either side of the answer."""
        ends = (self.estimators[number] for number in self._bracket() if number is not None)
        return " and ".join(dict.fromkeys(ends))

    @property
    def target(self) -> float:
        """The logarithm of the mean time to look for.

        A probability c by a time t is put on that scale as t / -ln(1 - c), whatever the
        distribution of the wait.
        """
        return math.log(self.time) - (math.log(-math.log1p(-self.chance)) if self.chance else 0)

    def _curve_point(self, estimate: Measurement, number: int) -> CurvePoint:
        _, at, scale = self.family.member(number)
        if not self.chance:
            log_time = estimate.log_mfpt + math.log(scale)
            return estimate.curve_point._replace(at=at, log_mfpt=log_time)
        chance, error = estimate.sampled_distribution.chance_within(self.time / scale)
        if chance in (0, 1) and not error:
            return CurvePoint(at, math.copysign(math.inf, 0.5 - chance), 0.0, estimate.warning)
        # If no sample cleared, or all did, the truth is about an error from that end.
        if chance == 0:
            chance = error / 2
        elif chance == 1:
            chance = 1 - max(error / 2, 1e-16)
        hazard = -math.log1p(-chance)
        values = math.log(self.time / hazard), error / (1 - chance) / hazard
        return CurvePoint(at, *values, estimate.warning, estimate.model_error)

    def _measure(self, number: int, *, rough: bool = False) -> CurvePoint:
        system = self.family.member(number).system
        seconds = min(_SECONDS_A_POINT, self.sampler.budget / 6)  # few searches take more points
        order = self.goal.order(system, seconds)
        if rough:
            order = Goal(precision=max(self.goal.precision or 0, _ROUGH)).order(system, seconds)
            order = order._replace(most=2 * order.samples)
        estimate = self.sampler.measure(order)
        if self.chance and not rough:
            time = self.time / self.family.member(number).time_scale
            estimate = self._resolved(estimate, order, time)
        self.estimators[number] = estimate.estimator
        return self._curve_point(estimate, number)

    def _resolved(self, estimate: Measurement, order: Order, time: float) -> Measurement:
        """Draw more samples if these cannot resolve a probability so near 0 or 1."""
        assert self.chance
        found, error = estimate.sampled_distribution.chance_within(time)
        rarer = min(self.chance, 1 - self.chance)
        count = math.ceil(_MISSES / rarer)
        if error < rarer / 3 or abs(found - self.chance) > 4 * error or count <= estimate.samples:
            return estimate
        less_extreme = f"ask for a less extreme {argument('chance')}"
        if count > MAX_SAMPLES:
            raise InputError(
                f"a probability within {rarer:.2g} of {round(self.chance)} takes {count:.2g} "
                f"samples here, and the limit is {MAX_SAMPLES:,}: {less_extreme}"
            )
        way_out = f"{less_extreme}, or {more_time()}"
        return self.sampler.measure(Order(order.point, count, way_out=way_out, asked=order.asked))

    def _measure_enough(self, number: int) -> CurvePoint:
        """Measure a member, but only roughly if it is a whole number whose time is far off."""
        if self.family.axis is None:
            rough = self._measure(number, rough=True)
            if abs(rough.log_mfpt - self.target) > 5 * rough.relative_error:
                return rough
        return self._measure(number)

    def _offset(self, number: int, point: CurvePoint) -> float:
        """Return how far a member's measured ln T lies above the guess."""
        offset = point.log_mfpt - self.family.log_guess(number)
        return offset if math.isfinite(offset) else 0.0

    def _first_offset(self) -> float:
        offset = 0.0
        tried = set()
        for _ in range(_ROUGH_ROUNDS):
            if (number := self.family.first_reaching(self.target - offset)) in tried:
                break
            tried.add(number)
            point = self._measure(number, rough=True)
            offset = self._offset(number, point)
            if abs(point.log_mfpt - self.target) < 3 * _HALF_BRACKET:
                break
        return offset

    def _bracket(self) -> tuple[int | None, int | None]:
        """Return the members either side of the first miss, as far as they have been measured."""
        numbers = [None, *sorted(self.curve), None]
        pairs = pairwise(numbers)
        return next(p for p in pairs if p[1] is None or self.curve[p[1]].log_mfpt > self.target)

    def _interpolated(self, low: int, high: int) -> Crossing | None:
        """Interpolate the answer between two members, or return None if they are too far apart."""
        axis = self.family.axis
        first = self.curve[low]
        second = self.curve[high]
        if axis is None or not math.isfinite(second.log_mfpt - first.log_mfpt):
            return last_whole(first, second, self.target) if high - low == 1 else None
        middle = (low + high) // 2
        start, within, end = map(self.family.log_guess, (low, middle, high))
        fraction = axis.fraction(first.at, self.family.member(middle).at, second.at)
        off_the_chord = abs(start + fraction * (end - start) - within)
        sag = off_the_chord / max(4 * fraction * (1 - fraction), 0.5)
        simulated = simulated_system(self.family.member(middle).system)
        if self.chance and outlook_of(simulated).slow.lingering:
            # Slow particles bend a probability's curve in ways that the guess at the mean does not
            # know.
            width = abs(second.at - first.at) / (max(first.at, second.at) if axis.weight else 1)
            sag = max(sag, (second.log_mfpt - first.log_mfpt) * min(width, 1) / 4)
        found = axis.between(first, second, self.target, sag)
        return None if found.is_coarse and high - low > 1 else found

    def run(self) -> Crossing:
        """Find the crossing, or raise OutOfReachError."""
        family = self.family
        offset = self._first_offset()
        first = family.numbers[0]
        last = family.first_reaching(math.inf)
        for attempt in range(2 * _ROUNDS):
            low, high = self._bracket()
            if high == first or low == last:
                end = first if high == first else last
                raise OutOfReachError(high == first, end, self.curve[end].log_mfpt)
            if low is not None and high is not None and (found := self._interpolated(low, high)):
                return found
            noise = max((r.relative_error for r in self.curve.values()), default=0.0)
            width = max(_HALF_BRACKET, min(3 * noise, 1.0)) * 2 ** (attempt // 2)
            if low is None:
                number = min(
                    family.first_reaching(self.target - offset - width) - 1,
                    (last + 1 if high is None else high) - 1,
                )
            elif high is None:
                number = max(family.first_reaching(self.target - offset + width), low + 1)
            else:
                number = (low + high) // 2
            number = min(max(number, first), last)
            self.curve[number] = self._measure_enough(number)
            offset = self._offset(number, self.curve[number])
        raise InputError(
            f"the times are too noisy to bracket that deadline: use a finer {argument('precision')}"
        )
