"""The methods by name, and the choice among them."""

from functools import lru_cache

from clearway.errors import InputError
from clearway.methods.direct import DIRECT
from clearway.methods.method import DEFAULT_PRECISION, Method
from clearway.methods.paper import PAPER
from clearway.methods.rare.method import RARE
from clearway.methods.rare.slow import Others, Slow
from clearway.methods.stratified import STRATIFIED
from clearway.methods.truncated import Truncated
from clearway.model.system import System

METHODS: dict[str, Method] = {method.name: method for method in (DIRECT, PAPER, RARE)}
CHOICES = ("auto", *METHODS)


def _fit(system: System, precision: float) -> list[Method]:
    able = (method for method in METHODS.values() if system.features <= method.features)
    tuned = (method.tuned(system, precision) for method in able)
    return [method for method in tuned if method.is_fit(system, precision)]


@lru_cache(maxsize=1 << 14)
def cheapest_method(system: System, precision: float = DEFAULT_PRECISION) -> Method:
    """The method that is predicted to reach a precision first."""
    if not (fit := _fit(system, precision)):
        names = " or ".join(sorted(system.features - DIRECT.features)).replace("_", "-")
        raise InputError(f"no method takes {names} into account: leave that out")
    return min(fit, key=lambda method: method.seconds_for(system, precision))


# These are never asked for by name: each stands in for another, where a species is slow or
# there are many sites.
METHODS |= {
    method.name: method
    for method in (STRATIFIED, Slow(others=Others(METHODS, cheapest_method)), Truncated())
}


def resolve_method(system: System, name: str, precision: float = DEFAULT_PRECISION) -> Method:
    """The method of this name or its stand-in, or the cheapest for "auto", tuned to a precision."""
    if name not in CHOICES:
        raise InputError(f"the method must be one of {', '.join(CHOICES)}, not {name!r}")
    if name == "auto":
        return cheapest_method(system, precision)
    able = (
        one for one in METHODS.values() if one.label == name and system.features <= one.features
    )
    for method in (one.tuned(system, precision) for one in able):
        if method.is_fit(system, precision):
            return method
    METHODS[name].check(system)
    return METHODS[name].tuned(system, precision)
