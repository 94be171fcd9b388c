"""How many samples a precision takes or a budget buys, and the limits on time and memory."""

import math
from functools import lru_cache

from clearway.errors import InputError
from clearway.formatting import format_duration
from clearway.methods.choice import choose_point
from clearway.methods.method import MAX_SAMPLES
from clearway.methods.point import Order, Point
from clearway.model.system import System
from clearway.portable import round_for_comparison, significant

ROUGHEST = 0.1  # the precision that is kept to, however little time there is
_MOST_MEGABYTES = 4000  # what a laptop can spare
LOOSENING = 1.5  # the factor by which a precision gives way at a time, if it cannot be afforded
_SLACK = 1.05  # A count is rounded to two figures, so it may take this much longer than allowed.
_MOST_FOR_PREPARING = 0.7  # of the time. With more, too little is left for the samples.


def affordable_samples(point: Point, wanted: float, seconds: float) -> int:
    """Return `wanted` samples, or as many as some CPU seconds buy, but enough for a 10% error."""
    least = point.method.least_samples
    rough = max(round_for_comparison(point.samples_for(ROUGHEST)), least)
    wanted = round_for_comparison(wanted)
    bought = (seconds - point.seconds(0)) / point.seconds_per_sample
    count = min(wanted, max(bought, rough), MAX_SAMPLES)
    if count < wanted:
        return max(int(significant(count, 2)), least)
    return max(math.ceil(count), least)


@lru_cache(maxsize=1 << 14)
def affordable(system: System, precision: float, seconds: float, method: str = "auto") -> Order:
    """Order the samples for `precision`, or for the finest that `seconds` buys.

    At a looser precision a clock is cheaper to measure, and more methods are suitable.
    """
    while True:
        point = choose_point(system, precision, method)
        count = affordable_samples(point, point.samples_for(precision), seconds)
        is_prepared = point.seconds(0) <= _MOST_FOR_PREPARING * seconds
        is_in_time = is_prepared and point.seconds(count) <= _SLACK * seconds
        if is_in_time or precision >= ROUGHEST:
            return Order(point, count)
        precision = min(LOOSENING * precision, ROUGHEST)


def peak_megabytes(point: Point, samples: int) -> float:
    """Predict the most memory, in MB, that the arrays of one run of a kernel can take."""
    return 8 * ((point.system.dim + 1) * point.particles_held + 8 * samples) / 1e6


def check_memory(point: Point) -> None:
    """Refuse a point whose particles would not fit in the memory of an ordinary machine."""
    megabytes = peak_megabytes(point, 0)
    if megabytes > _MOST_MEGABYTES:
        raise InputError(
            f"the {point.method.label} method would hold {megabytes / 1000:,.0f} GB of particles "
            f"here, and the limit is {_MOST_MEGABYTES / 1000:.0f} GB: use a smaller box"
        )


def check_budget(seconds: float, budget: float, way_out: str) -> None:
    """Refuse work that is predicted to take more CPU time than `budget`."""
    if seconds <= budget:
        return
    # The prediction gets as many digits as it takes to show that it is the larger.
    shown = (n for n in range(2, 15) if format_duration(seconds, n) != format_duration(budget, n))
    digits = next(shown, 15)
    predicted = (
        "over 1e100 years" if seconds > 1e108 else f"about {format_duration(seconds, digits)}"
    )
    raise InputError(
        f"this would take {predicted} of CPU time, and the budget is "
        f"{format_duration(budget, max(digits, 3))}: {way_out}"
    )
