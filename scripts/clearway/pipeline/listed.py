"""A list of systems in the workflow: an order for each, and then an answer from its shards."""

from collections.abc import Iterable, Iterator
from functools import partial

from clearway.derived.steps import affordable_order, answer_to
from clearway.errors import InputError
from clearway.methods.budget import check_budget, check_memory
from clearway.methods.measurement import Measurement
from clearway.methods.point import Order
from clearway.model.system import System
from clearway.pipeline.aggregate import StoredSamples
from clearway.questions.sampling.goal import LEAST_FIRST_ROUND
from clearway.questions.sampling.many import Refusal, answers


def planned_order(
    system: System, precision: float, seconds: float, most_seconds: float, way_out: str
) -> Order | Refusal:
    """Choose a system's samples, for a precision or for what `seconds` buy, or refuse it."""
    try:
        order = affordable_order(system, precision, seconds)
        order = order._replace(samples=max(order.samples, LEAST_FIRST_ROUND), is_exact=True)
        check_budget(order.seconds, most_seconds, way_out)
        check_memory(order.point)
    except InputError as error:
        return Refusal(str(error))
    return order


def stored_answer(stored: StoredSamples, order: Order) -> Measurement:
    """Return the answer to an order, from the shards."""
    (measured,) = stored.estimates([order])
    return answer_to(order, measured)


def stored_answers(
    stored: StoredSamples, orders: Iterable[Order | Refusal]
) -> Iterator[Measurement | Refusal]:
    """Yield the answer to each order. One whose samples prove too few costs no other."""
    return answers(orders, partial(stored_answer, stored))
