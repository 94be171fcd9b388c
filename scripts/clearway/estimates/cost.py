"""Predicted CPU time, by formula, and the choice of method that follows from it.

The prediction sets the shards, so it must not depend on a timing taken at run time. The
constants are seconds on one core of a 2025 server with AVX-512, good to a factor of about 2.
"""

import math

from clearway.errors import InputError
from clearway.estimates.guess import log_time_guess
from clearway.estimates.horizon import choose_horizon
from clearway.estimates.methods import LEAST_SAMPLES, MAX_SAMPLES, Method, runs_in_lockstep
from clearway.model.formatting import format_duration
from clearway.model.system import BALL_VOLUME, System

_LOG_LONGEST = 600.0  # a cap on ln T that keeps every cost finite
_MOST_MEGABYTES = 4000

# For each dimension.
_LOCKSTEP_STEP = {1: 8e-9, 2: 6e-8, 3: 2e-7}  # per unit of time and of box volume over the region's
_LOCKSTEP_END = {1: 1e-8, 2: 6e-8, 3: 1.2e-7}  # per particle
_SLEEPERS_STEP = {1: 3e-8, 2: 9e-8, 3: 4e-7}  # per unit of time, of occupancy and of reach
_SLEEPERS_END = {1: 2e-6, 2: 5e-6, 3: 1.2e-5}
_PAPER_STEP = {1: 5e-6, 2: 2e-5, 3: 4e-5}  # per unit of time and per particle
_CREATION = 2e-8  # per particle


def _time_guess(system: System) -> float:
    return math.exp(min(log_time_guess(system), _LOG_LONGEST))


def _radius(system: System, time: float) -> float:
    """How far out the particles that take part in a run of this length begin."""
    return min(1 + 5 * math.sqrt(time), 1.3 * system.half_width)


def _created(system: System, time: float) -> float:
    shell = (_radius(system, time) ** system.dim - 1) / system.dim
    return min(system.boundary_density * shell, system.particles)


def _sleepers_seconds(system: System, time: float) -> float:
    dim, radius = system.dim, _radius(system, time)
    # The sleepers at distance δ wake at a rate ∝ δ^(d-1) / δ². This is its integral.
    reach = {1: 1.0, 2: 1 + math.log(radius), 3: radius}[dim]
    steps = _SLEEPERS_STEP[dim] * system.occupancy * reach * time
    return _SLEEPERS_END[dim] + _CREATION * _created(system, time) + steps


def seconds_per_sample(system: System, method: Method) -> float:
    """The mean CPU time of one sample, or of one rare-event trial."""
    dim = system.dim
    if method == "rare":
        return 1.3 * _sleepers_seconds(system, choose_horizon(system))
    time = _time_guess(system)
    if method == "paper":
        return (_PAPER_STEP[dim] * time + _CREATION) * (system.particles + 1)
    if runs_in_lockstep(system):
        steps = _LOCKSTEP_STEP[dim] * (2 + system.volume / BALL_VOLUME[dim]) * time
        return 5e-8 + _LOCKSTEP_END[dim] * system.particles + steps
    return 1.4 * _sleepers_seconds(system, time)


def relative_variance(system: System, method: Method) -> float:
    """The squared relative error of the mean, times the number of samples."""
    if method == "rare":
        # The further the horizon reaches into the decay, the less is left to measure it by.
        x = choose_horizon(system) * math.exp(-log_time_guess(system))
        return 2.5 + 20 * x + 6.5 * x * x
    return 1 + 2 / math.expm1(min(-system.log_empty_probability, _LOG_LONGEST))


def affordable_samples(system: System, method: Method, wanted: float, seconds: float) -> int:
    """`wanted` samples, or as many as `seconds` buys if that is fewer, but enough for 10%."""
    rough = max(samples_for(system, method, 0.1), LEAST_SAMPLES[method])
    count = min(wanted, max(seconds / seconds_per_sample(system, method), rough), MAX_SAMPLES)
    return max(
        int(float(f"{count:.2g}")) if count < wanted else math.ceil(count), LEAST_SAMPLES[method]
    )


def samples_for(system: System, method: Method, precision: float) -> float:
    """How many samples a relative error of `precision` should take."""
    return relative_variance(system, method) / precision**2


def cheapest_method(system: System) -> Method:
    """`rare` if it is at least twice as quick to a given error, else the exact `direct`."""

    def effort(method: Method) -> float:
        return seconds_per_sample(system, method) * relative_variance(system, method)

    is_rare = choose_horizon(system) < _time_guess(system) / 4
    return "rare" if is_rare and 2 * effort("rare") < effort("direct") else "direct"


def peak_megabytes(system: System, method: Method, samples: int) -> float:
    """The most memory that the arrays of one run of a kernel can take."""
    unlucky_sample = 20 * _time_guess(system)
    time = choose_horizon(system) if method == "rare" else unlucky_sample
    if method == "paper":
        columns = float(system.particles)
    elif method == "direct" and runs_in_lockstep(system):
        columns = 32.0 * system.particles
    else:
        columns = _created(system, 4 * time)
    return 8 * ((system.dim + 1) * columns + 8 * samples) / 1e6


def check_memory(system: System, method: Method) -> None:
    """Refuse a point whose particles would not fit in the memory of an ordinary machine."""
    megabytes = peak_megabytes(system, method, 0)
    if megabytes > _MOST_MEGABYTES:
        raise InputError(
            f"the {method} method would hold {megabytes / 1000:,.0f} GB of particles here, and "
            f"the limit is {_MOST_MEGABYTES / 1000:.0f} GB: use a smaller box"
        )


def check_budget(seconds: float, budget: float, way_out: str) -> None:
    """Refuse work that is predicted to take more CPU time than `budget`."""
    if seconds > budget:
        predicted = (
            "over 1e100 years" if seconds > 1e108 else f"about {format_duration(seconds, 2)}"
        )
        raise InputError(
            f"this would take {predicted} of CPU time, and the budget is "
            f"{format_duration(budget)}: {way_out}"
        )
