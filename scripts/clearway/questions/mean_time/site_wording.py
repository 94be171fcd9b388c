"""The lines of an answer that are about many sites, a hole anywhere, and how long a hole lasts."""

import math

import numpy as np

from clearway.derived.sites.first_of import ALMOST_SURELY
from clearway.formatting import format_number, format_probability, rough_time_text
from clearway.inputs.physical import PhysicalSystem
from clearway.methods.measurement import Measurement
from clearway.methods.rare.method import LEAST_RARITY
from clearway.questions.display import Answer
from clearway.questions.system_wording import asked_sites

_ROUGHEST = 0.15  # the relative error of one site's time, past which two figures would mislead
_UNEVEN = 0.25  # a median over its mean, which is 0.69 for an exponential wait
_WORTH_SAYING = 1e-3  # the probability that the wait is 0


def clear_at_start(estimate: Measurement) -> Answer:
    """Give the probability that the wait is 0, and say it where it matters to the mean."""
    system = estimate.system
    values = estimate.site_columns()
    probability = values["clear_at_start"]
    error = (
        estimate.distribution.chance_within(0.0)[1]
        if estimate.model_error and system.has_many_sites
        else 0.0
    )
    values["clear_at_start_stderr"] = error
    if system.anywhere:
        what = "a hole is there"
    else:
        what = "some site is clear" if system.has_many_sites else "the region is clear"
    if probability > ALMOST_SURELY:
        text = (
            f"{what} already, almost surely (probability {format_probability(probability, error)})"
        )
    elif system.has_many_sites and probability > _WORTH_SAYING:
        shown = format_probability(probability, error) if error else format_number(probability, 3)
        text = f"{what} with probability {shown}"
    else:
        return values, {}
    return values, {"At the start": f"{text}, and then the wait is 0"}


def measured_sites(estimate: Measurement, physical: PhysicalSystem | None) -> Answer:
    """Say how many sites there are."""
    lines = asked_sites(estimate.system, physical)
    if estimate.system.anywhere:
        lines["Anywhere"] += f", which is like {format_number(estimate.sites, 2)} independent sites"
    return {}, lines


def has_uneven_waits(estimate: Measurement) -> bool:
    """Whether trapped particles hold some of the drawn waits up, far longer than the others."""
    if not (estimate.system.has_trapping and estimate.estimator == "whole waits"):
        return False
    waits = estimate.times[:, 0]
    return not estimate.system.has_many_sites and bool(np.median(waits) < _UNEVEN * waits.mean())


def log_clear_time(estimate: Measurement) -> float | None:
    """Return ln of the time for which a region is clear in all at each opening, in L0²/D.

    It is clear for a fraction P(A) of the time, and opens once in each mean time T. That holds only
    where the wait is long and nearly exponential, and elsewhere this returns None.
    """
    is_first = estimate.system == estimate.system.at_first_clearing
    clearing = estimate if is_first else estimate.clearing
    site = clearing and (clearing.one_site if clearing.system.has_many_sites else clearing)
    if not site or site.warning or site.hold_up or not site.system.starts_at_equilibrium:
        return None
    if site.sampling_error > _ROUGHEST or has_uneven_waits(site):
        return None
    rarity = -site.system.log_empty_probability
    return site.log_mfpt - rarity if rarity >= LEAST_RARITY else None


def hole_lasts(estimate: Measurement, physical: PhysicalSystem | None) -> Answer:
    """Say for how long the region is clear in all, once it opens."""
    if (log_time := log_clear_time(estimate)) is None:
        return {}, {}
    time = math.exp(log_time) * (physical.time_scale if physical else 1.0)
    text = rough_time_text(time, bool(physical))
    where = "a site" if estimate.system.has_many_sites else "the region"
    return {"clear_time": time}, {"Once open": f"{where} is clear for about {text} in all"}
