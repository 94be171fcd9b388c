"""Which method measures a system. It follows "Which estimator runs" in docs/extended-methods.md."""

from functools import lru_cache

from clearway.errors import InputError
from clearway.methods.method import (
    CHOICES,
    DEFAULT_PRECISION,
    DIRECT,
    METHODS,
    RARE,
    SLOW,
    STRATIFIED,
)
from clearway.methods.point import Point, check_features, outlook_of, point_of
from clearway.methods.rare.method import is_rare
from clearway.model.specification import SIMULATED
from clearway.model.system import System


@lru_cache(maxsize=1 << 14)
def choose_point(
    system: System, precision: float = DEFAULT_PRECISION, method: str = "auto"
) -> Point:
    """Choose the estimator for a system of points, and tune it to a relative error.

    `method` is the one that the user asked for, or "auto" for the quickest that is suitable.
    """
    if method not in CHOICES:
        raise InputError(f"the method must be one of {', '.join(CHOICES)}, not {method!r}")
    if method == "auto":
        if unknown := system.features - SIMULATED:
            names = " or ".join(sorted(unknown)).replace("_", "-")
            raise InputError(f"no method takes {names} into account: leave that out")
        points = [choose_point(system, precision, DIRECT.name), *rare_points(system, precision)]
        return min(points, key=lambda point: point.seconds_for(precision))

    # Where a species is slow, a method from methods/slow/ stands in for the one that was named.
    check_features(system, METHODS[method])
    if method == DIRECT.name and outlook_of(system).slow.strata:
        return point_of(system, STRATIFIED)
    if method == RARE.name and (suitable := rare_points(system, precision)):
        return suitable[0]
    return point_of(system, METHODS[method], precision)


def rare_points(system: System, precision: float) -> list[Point]:
    """List trials, and then a clock for the fast species, as far as each can reach a precision."""
    methods = [RARE] if is_rare(outlook_of(system)) else []
    if len(system.kinds) > 1:
        methods.append(SLOW)
    points = (point_of(system, method, precision) for method in methods)
    return [point for point in points if point.can_reach(precision)]
