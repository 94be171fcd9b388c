"""Which estimator runs, and why. It follows the table of that name in docs/extended-methods.md.

`outlook_of` works a system out, and `choose_method` picks the method for it. Some methods can run
in several ways, and `estimator_of` names the way that is taken, with the reason.
"""

from functools import lru_cache
from typing import NamedTuple

from clearway.errors import InputError
from clearway.methods.direct import DIRECT, Direct, begins_occupied
from clearway.methods.lockstep import suits_lockstep
from clearway.methods.method import DEFAULT_PRECISION, Method
from clearway.methods.paper import PAPER
from clearway.methods.rare.horizon import fraction_missed_by_tail
from clearway.methods.rare.method import RARE, Rare, is_rare
from clearway.methods.slow.chain import LOG_AT_ONCE
from clearway.methods.slow.clock import clock_error
from clearway.methods.slow.method import Others, Slow
from clearway.methods.slow.stratified import STRATIFIED, Stratified
from clearway.methods.slow.survey import survey
from clearway.methods.truncated import Truncated
from clearway.model.system import System
from clearway.tuning.outlook import Outlook

# The fraction of the precision that the error of having a clock may take. With more, too little is
# left for sampling. With less, mixtures that a clock does well on go to a far costlier method.
_MOST_CLOCK_ERROR = 0.6

METHODS: dict[str, Method] = {method.name: method for method in (DIRECT, PAPER, RARE)}
CHOICES = ("auto", *METHODS)  # what a user can ask for


@lru_cache(maxsize=1 << 12)
def outlook_of(system: System) -> Outlook:
    """Predict all that any method needs to know about a system of points."""
    return Outlook.of(system, survey(system))


@lru_cache(maxsize=1 << 14)
def choose_method(
    system: System, name: str = "auto", precision: float = DEFAULT_PRECISION
) -> Method:
    """Choose the method that measures a system of points, and tune it to a relative error.

    `name` is the method that the user asked for, or "auto" for the quickest of those that are fit.
    """
    if name not in CHOICES:
        raise InputError(f"the method must be one of {', '.join(CHOICES)}, not {name!r}")
    outlook = outlook_of(system)
    if name == "auto":
        if unknown := system.features - DIRECT.features:
            names = " or ".join(sorted(unknown)).replace("_", "-")
            raise InputError(f"no method takes {names} into account: leave that out")
        fit = [
            choose_method(system, DIRECT.name, precision),
            *fit_rare_methods(outlook, precision),
        ]
        return min(fit, key=lambda method: method.seconds_for(outlook, precision))

    # Where a species is slow, a method from methods/slow/ stands in for the one that was named.
    if system.features <= METHODS[name].features:
        if name == DIRECT.name and outlook.slow.strata:
            return STRATIFIED
        if name == RARE.name and (fit := fit_rare_methods(outlook, precision)):
            return fit[0]
    METHODS[name].check(system)
    return METHODS[name].tuned(outlook, precision)


def fit_rare_methods(outlook: Outlook, precision: float) -> list[Method]:
    """List trials, and then a clock for the fast species, as far as each is fit for a system."""
    fit: list[Method] = []
    trials = RARE.tuned(outlook, precision)
    if trials_are_fit(trials, outlook, precision):
        fit.append(trials)
    clocked = SLOW.tuned(outlook, precision)
    if _clock_is_fit(clocked, outlook.system, precision):
        fit.append(clocked)
    return fit


def trials_are_fit(method: Rare, outlook: Outlook, precision: float) -> bool:
    """Whether the wait is long and even enough for trials to reach a precision."""
    return (
        is_rare(outlook)
        and method.horizon < outlook.time / 2
        and method.model_error(outlook) <= precision
        and fraction_missed_by_tail(outlook, method.horizon, outlook.log_time) <= precision / 2
        and not outlook.slow.strata
    )


def _clock_is_fit(method: Slow, system: System, precision: float) -> bool:
    """Whether the species' time scales are far enough apart for a clock to reach a precision."""
    if not method.slow or system.ending.period:  # its error is not known for a camera
        return False
    chain = method.chain(system)
    if chain.log_time < -LOG_AT_ONCE / 2:  # there is no wait to measure
        return False
    return clock_error(chain) <= _MOST_CLOCK_ERROR * precision


class Estimator(NamedTuple):
    """One way of turning samples into a mean time, and why a system is measured in that way."""

    name: str
    reason: str


def estimator_of(method: Method, outlook: Outlook) -> Estimator:
    """Name the way in which a method measures a system, and give the reason."""
    system = outlook.system
    match method:
        case Direct() if suits_lockstep(system):
            name = "lockstep"
            reason = "This is the paper's model in a small box, so whole waits run side by side."
        case Direct() if begins_occupied(system):
            name = "occupied starts"
            reason = "The region nearly always starts clear, so only the other starts are drawn."
        case Direct():
            name = "whole waits"
            reason = "The box is large or the model is general, so whole waits run one at a time."
        case Stratified():
            name = "strata"
            reason = "A few slow starts carry much of the mean, so they are drawn more often."
        case Truncated():
            name = "shortened waits"
            reason = "Only the shortest waits matter to many sites, so each is stopped early."
        case Rare() if outlook.binds_slowly:
            name = "trials from clear"
            cause = "Missed clearings are" if system.ending.period else "Binding is"
            reason = f"{cause} much of the wait, so short trials start from a clear region."
        case Rare():
            name = "paired trials"
            reason = "The wait is mostly for clearing, so pairs of short trials measure its rate."
        case Slow():
            name = "clock"
            reason = "Some species are far faster than the rest, so a measured clock replaces them."
        case _:
            name = method.name
            reason = "This method has only one way to run."
    return Estimator(name, reason)


def _cheapest(system: System, precision: float) -> Method:
    return choose_method(system, "auto", precision)


# Users never name these. Each stands in for `direct` or `rare`, but its shards have its own name.
SLOW = Slow(others=Others(METHODS, _cheapest, outlook_of))
METHODS |= {method.name: method for method in (STRATIFIED, SLOW, Truncated())}
