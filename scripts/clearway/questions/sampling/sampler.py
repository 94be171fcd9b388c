"""Carrying out orders in rounds, until the precision is reached or the budget is spent."""

import math
import os
from contextlib import closing, suppress
from typing import Any

import numpy as np

from clearway.derived.steps import answer_to
from clearway.errors import InputError, argument
from clearway.formatting import format_duration
from clearway.inputs import grammar, units
from clearway.methods import budget as limits
from clearway.methods.measurement import Measurement
from clearway.methods.method import MAX_SAMPLES, MAX_SEED, Times, TooFewError
from clearway.methods.point import Order, Point
from clearway.model.limits import positive_number, whole_number
from clearway.model.system import System
from clearway.portable import round_for_comparison
from clearway.progress import Progress
from clearway.questions.sampling.drawing import Meter, chunks
from clearway.questions.sampling.goal import LEAST_FIRST_ROUND, Goal, more_time

DEFAULT_BUDGET = 600.0  # CPU seconds
_OVERRUN = 1.1  # times the budget: when sampling stops. Summarising takes a little more.
_MARGIN = 1.05  # a round draws this much more than it expects to need
_LARGEST_TAIL_FRACTION = 0.7  # of the precision; past it, a longer horizon is worth starting again
_FIRST_FRACTION = 0.5  # of the samples predicted, since the variance is a guess
_CHEAP_ROUND = 1000  # Stopping early is rarer still after this many samples,
_CHEAP_SECONDS = 0.02  # so a first round has them if they take no longer than this.
_SECONDS_TO_TRY_AGAIN = 40.0  # by another method, where no precision was asked for
_AFTER_ANOTHER = "Trials were tried first, and their own error kept them from the precision."
_MOST_FOR_A_PART = 8  # times the predicted samples, for a system that another one needs


def available_cores() -> int:
    """Count the cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def checked_seed(seed: Any) -> int:
    """Read a seed as a user gave it, or raise InputError."""
    return whole_number("the seed", grammar.number(seed, "the seed"), 0, MAX_SEED)


class Sampler:
    """How the points of one question are sampled. They share its budget of CPU time."""

    def __init__(
        self,
        seed: Any = 0,
        cores: Any = None,
        budget: Any = DEFAULT_BUDGET,
        progress: Progress | None = None,
    ) -> None:
        self.seed = checked_seed(seed)
        cores = available_cores() if cores is None else grammar.number(cores, "the core count")
        seconds = grammar.bare(budget)
        seconds = units.seconds(budget, argument("budget")) if seconds is None else seconds
        self.budget = positive_number("the budget", seconds)
        self.progress = progress or (lambda done, planned: None)
        self._meter = Meter(whole_number("the core count", cores, 1, 4096))
        self._limit = _OVERRUN * self.budget
        self._has_begun = False

    def with_budget(self, seconds: float) -> "Sampler":
        """Return a sampler with this seed and these cores, and a fresh budget for one system."""
        return Sampler(self.seed, self._meter.cores, seconds)

    @property
    def spent(self) -> float:
        """The CPU seconds since the first sample. Start-up and compiling do not count."""
        return self._meter.read() if self._has_begun else 0.0

    def check(self, order: Order) -> None:
        """Refuse an order that is predicted to pass the budget or a limit."""
        limits.check_budget(self.spent + order.seconds, self.budget, order.way_out)
        limits.check_memory(order.point)
        if order.samples > MAX_SAMPLES:
            raise InputError(
                f"that precision needs about {order.samples:.2g} samples, and the limit is "
                f"{MAX_SAMPLES:,}: {order.way_out.removesuffix(f', or {more_time()}')}"
            )

    def measure(self, order: Order) -> Measurement:
        """Carry out an order, unless `check` refuses it."""
        self.check(order)
        return self._best_of(order)

    def _best_of(self, order: Order) -> Measurement:
        """Carry out an order. If its method cannot reach the precision, try `direct` if it can."""
        found = self._carry_out(order)
        if not (order.otherwise and order.precision and found.fixed_error > order.precision):
            return found
        with suppress(InputError):
            other = order.otherwise()._replace(basis=_AFTER_ANOTHER)
            is_affordable = other.seconds < self._limit - self.spent
            if is_affordable and (order.most == math.inf or other.seconds < _SECONDS_TO_TRY_AGAIN):
                self.check(other)
                return min(found, self._carry_out(other), key=lambda each: each.sampling_error)
        return found

    def measure_part(self, system: System, precision: float) -> Measurement:
        """Measure a system that a method needs in order to prepare."""
        order = Goal(precision=precision).order(system, math.inf)
        limits.check_memory(order.point)
        most = min(_MOST_FOR_A_PART * order.samples, MAX_SAMPLES)
        return self._carry_out(order._replace(most=most))

    def _draw(self, point: Point, parts: list[Times], count: int) -> bool:
        """Add to `parts` until they hold `count` samples, and return whether there was the time."""
        done = sum(map(len, parts))
        self.progress(done, count)
        if not self._has_begun:
            self._meter.skip()
        self._has_begun = True
        with closing(chunks(point, self.seed, range(done, count), self._meter, self._limit)) as new:
            for chunk in new:
                parts.append(chunk)
                self.progress(done := done + len(chunk), count)
        return done == count

    def _carry_out(self, order: Order) -> Measurement:
        """Draw in rounds until an order's samples, its precision or the budget is reached."""
        point = order.point.prepared(self.measure_part)
        precision = order.precision
        count = order.samples
        most = min(order.most, MAX_SAMPLES)
        if precision:
            cheap = min(_CHEAP_SECONDS / point.seconds_per_sample, _CHEAP_ROUND)
            has_many_sites = order.asked and order.asked.has_many_sites
            first = _FIRST_FRACTION * (count if has_many_sites else point.samples_for(precision))
            count = min(max(first, cheap, LEAST_FIRST_ROUND), most)
        parts: list[Times] = []
        while self._draw(point, parts, math.ceil(round_for_comparison(count))):
            try:
                measured = point.summarise(np.concatenate(parts))
                found = answer_to(order, measured)
            except TooFewError:
                if not precision or count >= most:
                    raise
                count = min(4 * count, most)
                continue
            if not precision or found.sampling_error <= precision:
                return found
            is_required = order.most == math.inf
            if is_required and found.tail_error > _LARGEST_TAIL_FRACTION * precision:
                finer = point.tuned(precision, measured.log_mfpt)
                if finer.seconds_per_sample > point.seconds_per_sample:
                    return self._carry_out(order._replace(point=finer))
            sampling = found.sampling_error**2 - found.fixed_error**2
            room = max(precision**2 - found.fixed_error**2, precision**2 / 10)
            if sampling <= room or found.samples >= most:
                if not is_required:
                    return found
                cause = "the limit on samples" if sampling > room else "the method's own error"
                return found.with_warning(f"{cause} keeps it from the precision")
            count = min(_MARGIN * found.samples * sampling / room, most)
        return self._cut_short(point, parts, order)

    def _cut_short(self, point: Point, parts: list[Times], order: Order) -> Measurement:
        done = sum(map(len, parts))
        if done < max(point.method.least_samples, 30):
            raise InputError(
                f"the budget of {format_duration(self.budget)} ran out after {done} samples, which "
                f"is too few for an answer: {more_time()}"
            )
        goal = "the precision was reached" if order.precision else "all the samples were drawn"
        found = answer_to(order, point.summarise(np.concatenate(parts)))
        return found.with_warning(f"the budget ran out before {goal}")
