"""From a list of systems to an answer for each. Sweeps, sheets and draws are all such lists.

Each system is measured on its own, as by `mfpt`, so its answer does not depend on its place or its
neighbours. The answers come one at a time, so that a caller can drop each one's samples.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from clearway.derived.steps import has_no_wait_to_speak_of
from clearway.errors import InputError
from clearway.formatting import format_duration
from clearway.methods.budget import ROUGHEST, check_budget
from clearway.methods.measurement import Measurement
from clearway.methods.method import DEFAULT_PRECISION
from clearway.methods.point import Order
from clearway.model.system import System
from clearway.questions.sampling.goal import Goal, more_time
from clearway.questions.sampling.sampler import Sampler

SECONDS_EACH = 15.0  # of CPU time, that a system may be predicted to take if no precision is given
# A rough answer that is almost surely 0 gets no more than this, however long its mean would take.
_SECONDS_IF_CLEAR = 0.05
_OVERHEAD = 0.01  # CPU seconds for each system, besides its samples


class Refusal(NamedTuple):
    """Why a system has no answer."""

    reason: str


def order_for(
    system: System,
    goal: Goal,
    sampler: Sampler,
    seconds: float = SECONDS_EACH,
    precision: float = DEFAULT_PRECISION,
) -> Order | Refusal:
    """Plan one system with the whole of a sampler's budget, or say why that would not be enough.

    If the goal has no precision, it gets `precision`, or what so many `seconds` buy.
    """
    is_rough = (goal.precision or precision) >= ROUGHEST
    try:
        if is_rough and has_no_wait_to_speak_of(system):
            seconds = min(seconds, _SECONDS_IF_CLEAR)
        order = goal.order(system, min(seconds, sampler.budget / 2), precision)
        sampler.check(order)
    except InputError as error:
        return Refusal(str(error))
    return order._replace(budget=sampler.budget)


def accepted(orders: Iterable[Order | Refusal]) -> list[Order]:
    """List the orders that were not refused."""
    return [order for order in orders if isinstance(order, Order)]


def check_total(orders: Sequence[Order | Refusal], budget: float) -> None:
    """Refuse some orders that are together predicted to pass a budget."""
    if placed := accepted(orders):
        costliest = max(placed, key=lambda order: order.seconds)
        check_budget(sum(order.seconds for order in placed), budget, costliest.way_out)


def cheapest_within(orders: Sequence[Order | Refusal], budget: float) -> list[Order | Refusal]:
    """Refuse the costliest of some orders, until the rest are together within a budget."""
    kept = list(orders)
    costs = {index: order.seconds for index, order in enumerate(orders) if isinstance(order, Order)}
    total = 0.0
    for index in sorted(costs, key=costs.__getitem__):
        total += costs[index]
        if total > budget:
            needed = format_duration(sum(costs.values()), 2)
            kept[index] = Refusal(f"it would take about {needed} of CPU time in all: {more_time()}")
    return kept


def sharing(orders: Sequence[Order | Refusal], budget: float) -> list[Order | Refusal]:
    """Share one budget among some orders that it is enough for.

    Each gets its predicted time. Half of the rest goes by those times, and half evenly.
    """
    costs = [order.seconds + _OVERHEAD for order in accepted(orders)]
    total = sum(costs)
    spare = max(budget - total, 0)

    def share(order: Order) -> Order:
        own = order.seconds + _OVERHEAD
        return order._replace(budget=own + spare * (own / total + 1 / len(costs)) / 2)

    return [share(order) if isinstance(order, Order) else order for order in orders]


def answers(
    orders: Iterable[Order | Refusal], answer: Callable[[Order], Measurement]
) -> Iterator[Measurement | Refusal]:
    """Answer some orders in turn. One that fails costs no other."""
    for order in orders:
        try:
            yield order if isinstance(order, Refusal) else answer(order)
        except InputError as error:
            yield Refusal(str(error))


def sampled_answers(
    orders: Iterable[Order | Refusal], sampler: Sampler, count: int
) -> Iterator[Measurement | Refusal]:
    """Answer `count` orders by drawing their samples now, each within its own budget."""
    sampler.progress(0, count)
    found = answers(orders, lambda order: sampler.with_budget(order.budget).measure(order))
    for done, answer in enumerate(found, 1):
        sampler.progress(done, count)
        yield answer
