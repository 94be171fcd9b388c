"""From the system that was asked about to the one that is simulated, and back to its answer."""

import math
from dataclasses import replace

import numpy as np

from clearway.derived.lasting import (
    binding_equivalent,
    lasting_wait,
    log_no_opening,
    log_share_past_exact,
)
from clearway.derived.sites import anywhere, first_of, site_orders
from clearway.derived.size import equivalent_system, with_size
from clearway.methods import budget
from clearway.methods.choice import choose_point
from clearway.methods.measurement import Measurement
from clearway.methods.method import MAX_SAMPLES, RARE
from clearway.methods.point import Order
from clearway.model.system import System
from clearway.portable import significant
from clearway.theory import early
from clearway.theory.sausage import openings_of
from clearway.tuning.guess import log_time_guess

# CPU seconds for a mean time that is of no practical use, since the wait is almost surely 0.
_SECONDS_IF_CLEAR = 2.0


def simulated_system(system: System) -> System:
    """Return the system of points, with one site and no names, that is measured in its place."""
    return binding_equivalent(equivalent_system(system.one_site.unnamed))


def site_count(system: System) -> float:
    """Return the number of sites, or the number that a hole anywhere amounts to."""
    return anywhere.equivalent_sites(system) if system.anywhere else system.sites


def log_probability_of_waiting(system: System) -> float:
    """Return ln of the probability that the wait is not 0, since no site has fired at the start."""
    if system.anywhere:
        return anywhere.log_probability_of_no_hole(system)
    return system.sites * early.log_probability_of_waiting(simulated_system(system))


def derived_answer(system: System, found: Measurement) -> Measurement:
    """Turn the measurement of the simulated system into the answer for the one that was asked."""
    if system.clear_for:
        return replace(lasting_wait(system, found), system=system)
    if system.has_many_sites:
        log_waiting = log_probability_of_waiting(system)
        log_guess = log_time_guess(found.system)
        found = first_of.first_of(found, site_count(system), log_waiting, log_guess)
        if found.one_site:
            found = replace(found, one_site=derived_answer(system.one_site, found.one_site))
    if system.anywhere:
        found = anywhere.as_a_hole_anywhere(system, found)
    if system.size:
        found = with_size(system, found)
    return replace(found, system=system)


def answer_to(order: Order, measured: Measurement) -> Measurement:
    """Turn the measurement of an order's point into the answer for the system that it is for."""
    reason = f"{measured.estimator_reason} {order.basis}".strip()
    measured = replace(measured, estimator_reason=reason)
    return derived_answer(order.asked or order.point.system, measured)


def _log_lasting_guess(system: System) -> float:
    """Guess ln T for a region that must stay empty: δ, and the wait if no site starts so."""
    log_waiting = system.sites * log_no_opening(openings_of(system))
    log_wait = log_answer_guess(replace(simulated_system(system), sites=system.sites))
    return float(np.logaddexp(math.log(system.clear_for), log_waiting + log_wait))


def log_lasting_hazard_guess(system: System, time: float) -> float:
    """Guess ln of -ln S at a time, for a region that must stay empty."""
    openings = openings_of(system)
    log_hazard = openings.log_probability
    if time > system.clear_for:
        later = math.log(time - system.clear_for) - log_time_guess(simulated_system(system))
        log_hazard = float(np.logaddexp(log_hazard, later))
    return log_hazard + math.log(system.sites)


def log_answer_guess(system: System) -> float:
    """Guess ln of any system's mean time, in L0²/D, by formula."""
    if system.clear_for:
        return _log_lasting_guess(system)
    if system.has_many_sites:
        if (log_waiting := log_probability_of_waiting(system)) == -math.inf:
            return log_waiting
        log_wait = site_orders.log_wait_guess(simulated_system(system), site_count(system))
        return log_waiting + log_wait
    return log_time_guess(simulated_system(system))


def has_no_wait_to_speak_of(system: System) -> bool:
    """Whether the first of a system's sites almost surely fires at time 0."""
    if not (system.ending.can_be_at_the_start and system.has_many_sites):
        return False
    return first_of.is_almost_surely_clear(simulated_system(system), site_count(system))


def order_for(system: System, precision: float, method: str = "auto") -> Order:
    """Choose what to draw for any system to reach a precision, and predict how many samples."""
    simulated = simulated_system(system)
    if system.clear_for and system.has_many_sites:
        # The more of the wait is known exactly, the rougher the rest may be.
        share = math.exp(log_share_past_exact(system, log_time_guess(simulated)))
        if significant(share, 3) < precision / 10 and method == "auto":
            return Order(site_orders.truncated_point(simulated, system.sites), RARE.least_samples)
        rougher = min(significant(precision / max(share, precision), 2), budget.ROUGHEST)
        precision = max(rougher, precision)
    if system.has_many_sites:
        return site_orders.cheapest_order(simulated, site_count(system), precision, method)
    point = choose_point(simulated, precision, method)
    return Order(point, point.samples_for(precision))


def affordable_order(
    system: System, precision: float, seconds: float = math.inf, method: str = "auto"
) -> Order:
    """Choose what to draw, and how much, for a precision or for the finest that `seconds` buys."""
    if not system.has_many_sites:
        order = budget.affordable(simulated_system(system), precision, seconds, method)
        return order._replace(asked=system)
    is_optional = has_no_wait_to_speak_of(system)
    if is_optional:
        seconds = min(seconds, _SECONDS_IF_CLEAR)
    while True:
        order = order_for(system, precision, method)
        is_affordable = significant(order.seconds, 3) <= seconds and order.samples <= MAX_SAMPLES
        if is_affordable or precision >= budget.ROUGHEST:
            break
        precision = min(budget.LOOSENING * precision, budget.ROUGHEST)
    if is_optional and not is_affordable:  # The distribution at short times will have to do.
        point = order.point
        if log_probability_of_waiting(system) > -math.inf:  # or else there is no wait to cut short
            point = site_orders.truncated_point(point.system, site_count(system))
        return Order(point, point.method.least_samples, system)
    return Order(order.point, math.ceil(order.samples), system)
