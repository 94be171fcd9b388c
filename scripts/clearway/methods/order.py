"""An order for samples: a point and their number. Studies and questions both place them."""

import math
from collections.abc import Callable
from typing import NamedTuple

from clearway.methods.point import Point
from clearway.model.system import System


class Order(NamedTuple):
    """So many samples of a point, or else enough for `precision`, but no more than `most`."""

    point: Point
    samples: float  # With a precision, this is only a prediction.
    asked: System | None = None  # as the user gave it, if the point's system may be a simpler one
    # In the workflow: whether its answer uses just these samples. If not, all the orders for one
    # system by one method share the finest tuning and the most samples.
    is_exact: bool = False
    # The rest are for a question, which draws in rounds.
    precision: float | None = None
    most: float = math.inf  # if this is finite, falling short of the precision is no fault
    way_out: str = ""  # what a refusal suggests
    basis: str = ""  # a sentence on how the point's method was chosen
    # With `auto`: the order by `direct`, in case this one's own error proves too large.
    otherwise: "Callable[[], Order] | None" = None
    budget: float = math.inf  # the CPU seconds that it may take, as one of many

    @property
    def seconds(self) -> float:
        """The predicted CPU time of carrying out the order, in seconds."""
        return self.point.seconds(self.samples)
