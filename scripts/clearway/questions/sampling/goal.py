"""How well a user wants a system measured, and the order for samples that follows from it."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from clearway.derived import steps
from clearway.errors import InputError, argument
from clearway.inputs import grammar
from clearway.methods import budget as limits
from clearway.methods.method import DEFAULT_PRECISION, DIRECT, MAX_SAMPLES, PAPER, RARE
from clearway.methods.point import Order, check_features
from clearway.model.limits import positive_number, whole_number
from clearway.model.system import System

LEAST_FIRST_ROUND = 200  # fewer samples would often stop early on a lucky error estimate
_HELD_UP_VARIANCE = 20.0  # that long dwells add to a sample, from which they are why it is costly


def more_time() -> str:
    """Say how to allow more CPU time."""
    return f"raise {argument('budget')}"


@dataclass(frozen=True)
class Goal:
    """How well to measure, as a user asks for it. With neither number, it aims for 1%."""

    method: str = "auto"
    samples: int | None = None
    precision: float | None = None

    @classmethod
    def read(cls, method: str = "auto", samples: Any = None, precision: Any = None) -> "Goal":
        """Read a goal from numbers or text, as flags and keywords give them."""
        if samples is not None and precision is not None:
            raise InputError("give a number of samples or a precision, not both")
        if precision is not None:
            precision = positive_number(
                "the precision", grammar.fraction(precision, "the precision")
            )
            if not 1e-12 < precision < 1:
                raise InputError(f"the precision is a relative error such as 0.01, not {precision}")
        count = None if samples is None else grammar.number(samples, "the number of samples")
        return cls(method, count, precision)  # type: ignore[arg-type]

    def order(self, system: System, seconds: float, default: float = DEFAULT_PRECISION) -> Order:
        """Decide what to draw. The `default` precision may be predicted to take `seconds`."""
        if self.method == PAPER.name:
            check_features(system.one_site, PAPER)
        aim = self.precision or default
        if self.samples is not None:
            order = self._for_samples(system, self.samples, aim)
        elif self.precision and not steps.has_no_wait_to_speak_of(system):
            order = steps.order_for(system, aim, self.method)
            order = order._replace(samples=max(order.samples, LEAST_FIRST_ROUND), precision=aim)
        else:
            order = steps.affordable_order(system, aim, seconds, self.method)
            most = limits.affordable_samples(order.point, MAX_SAMPLES, seconds)
            if steps.has_no_wait_to_speak_of(system):
                most = 0
            order = order._replace(precision=aim, most=max(most, order.samples))
        if self.method == "auto" and order.precision and order.point.method.label == RARE.name:
            by_direct = replace(self, method=DIRECT.name)
            order = order._replace(otherwise=partial(by_direct.order, system, seconds, default))
        way_out = self._way_out(system, order, aim)
        return order._replace(asked=system, way_out=way_out, basis=self._basis())

    def _basis(self) -> str:
        """Say how the method is chosen."""
        if self.method != "auto":
            return f"The method {self.method} was asked for."
        if self.samples is not None and self.samples < RARE.least_samples:
            return f"Trials would need {RARE.least_samples} samples or more."
        return "Of the estimators that are suitable here, it is predicted to be the quickest."

    def _for_samples(self, system: System, samples: int, aim: float) -> Order:
        point = steps.order_for(system, aim, self.method).point
        if self.method == "auto" and samples < point.method.least_samples:
            point = steps.order_for(system, aim, "direct").point
        name = f"the number of samples for the {point.method.label} method"
        count = whole_number(name, samples, point.method.least_samples, MAX_SAMPLES)
        return Order(point.for_count(count), count)

    def _way_out(self, system: System, order: Order, aim: float) -> str:
        """Say what would bring an order within the budget."""
        if self.samples is not None:
            advice = f"ask for fewer {argument('samples')}, or {more_time()}"
        elif order.samples <= LEAST_FIRST_ROUND:  # no precision is so loose that it takes fewer
            advice = more_time()
        else:
            advice = f"ask for a looser {argument('precision')}, or {more_time()}"
        if not system.starts_at_equilibrium and any(
            species.barrier < 0 for species in system.kinds
        ):
            reason = "a uniform start in a well can need direct simulation, so start at equilibrium"
            advice = f"{reason}, {advice}"
        slow = order.point.outlook.slow
        if slow.of_dwells_alone.added_variance > _HELD_UP_VARIANCE:
            other_model = "list the trapped ones as a stuck species with an off-rate"
            advice = f"a few long dwell times carry the mean, so {other_model}, {advice}"
        elif system.frame_interval and any(each.fast for each in slow.partitions):
            reason = "a frame interval with a slow species can need direct simulation"
            advice = f"{reason}, so leave one of them out, {advice}"
        with suppress(InputError):  # if only the method that was asked for takes this system
            cheapest = steps.order_for(system, aim).point.method
            if order.point.method.label != cheapest.label:
                switch = f"use {argument('method', cheapest.label)}"
                if self.samples is not None and self.samples < cheapest.least_samples:
                    switch += f" with {argument('samples', cheapest.least_samples)} or more"
                return f"{switch}, or {advice}"
        return advice
