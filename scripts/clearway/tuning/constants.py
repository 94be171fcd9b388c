"""Every number that was fitted to measurements. `make calibrate` fits them again.

Each group says what a new value would change. A group is read where it is used, as
`constants.TAIL`, so that the calibration can try other values.
"""

from typing import NamedTuple


class Guess(NamedTuple):
    """The guess at T. It changes samples, so a new value needs a new version of `rare`.

    It sets a trial's horizon and the kind of its start, and the strata of `direct`'s starts. Any
    values leave the estimates unbiased.
    """

    prefactor: float = 2.1  # κ, for the paper's model
    hump: float = 3.0  # how far that model lies above its limit near N0 = 3
    no_bath: float = 1.4  # how much longer clearing takes if those who leave can come back
    roughness: float = 0.35  # a count that jitters dips to k > 0 sooner, by this power of k
    crossover: float = 0.7  # where clearing and binding take alike, T exceeds their sum by this


class Tail(NamedTuple):
    """The slow tail's correction, Eq. M6. It changes the estimates of `rare`, and no sample."""

    boundary_power: float = 2.45  # b: what the particles at the boundary take from d ln T / d ln N0
    saturation: float = 0.36  # how that effect levels off in a deep hole
    well: float = 0.7  # the share by which b grows in a deep well


class TailError(NamedTuple):
    """The error of that correction. It changes error bars, and through them the horizons."""

    power: float = 0.2  # the error of b in the paper's model, on which b was fitted
    power_clearing: float = 0.4  # with other features, where clearing is the wait
    power_any: float = 0.05  # and whatever the wait is for
    power_well: float = 1.2  # and more in a deep well
    second_order: float = 0.25  # times the correction squared
    early: float = 12.0  # times the correction, and the settling time over the horizon
    graded: float = 0.3  # times the correction, if the rate of binding depends on the count
    transient: float = 0.2  # of the delay that a uniform start adds


class ClockError(NamedTuple):
    """The error of taking the fast species for a clock. It changes error bars and methods."""

    interruption: float = 2.5  # times the share of the fast clearings that a slow particle spoils
    unsteadiness: float = 0.85  # times the share of the wait that the clock's first ticks decide


class Variance(NamedTuple):
    """The relative variance of a trial. It changes costs alone: how many are planned."""

    least: float = 2.5  # at high density
    late: float = 20.0  # times the horizon over T
    later: float = 6.5  # times the square of that
    binding: float = 18.0  # times binding's share of the wait
    level: float = 2.8  # the power of 1 - k/mean by which it grows
    turnover: float = 0.8  # the share that turnover takes off it


class CrowdSeconds(NamedTuple):
    """The large-box kernel's CPU time. It changes costs alone: sample counts, shards and methods.

    All times here are for one core of a 2025 server with AVX-512.
    """

    run: float = 7.4e-7
    creation: float = 1.9e-8  # of a particle
    turn: float = 2.3e-8  # of a pool
    visit: float = 1.2e-8  # to a particle
    crossing: float = 2.3e-7  # a step across a barrier
    escape: float = 1e-6  # a turn while a clear region fills
    escape_each: float = 2.5e-8  # and for each of the k allowed
    dim_power: float = 1.8  # all but the first two grow as this power of the dimension
    crowded_jump: float = 2.0  # the mean jump, in refill times and the excess inside squared
    longest_jump: float = 0.54  # and at most this, in R²/(d D)
    awake: float = 0.42  # the share of a jump within which a particle's reach gets it visited
    barrier: float = 1.4  # the factor for looking at particles that have one
    trial: float = 0.33  # a trial's share of the cost of a run to the horizon, as many end early


class SmallBoxSeconds(NamedTuple):
    """The other two kernels' CPU time, in 1D, 2D and 3D. It changes costs alone."""

    step_1d: float = 8e-9  # of the lockstep kernel, for a unit of time and of box over region
    step_2d: float = 6e-8
    step_3d: float = 2e-7
    end_1d: float = 1e-8  # its start and its last sweep, for each particle
    end_2d: float = 6e-8
    end_3d: float = 1.2e-7
    paper_1d: float = 5e-6  # of the published algorithm, for a unit of time and a particle
    paper_2d: float = 2e-5
    paper_3d: float = 4e-5


class Anywhere(NamedTuple):
    """The sites that a hole anywhere amounts to, Eq. M13. It changes answers, and no sample.

    `python -m benchmarks.holes` fits the prefactors again, to a brute-force simulation.
    """

    sites_1d: float = 0.31  # for each unit of length and of ρ
    sites_2d: float = 0.04  # for each unit of area and of (ρ - offset)²
    offset_2d: float = 5.0
    error: float = 0.10  # the standard error of ln T, where holes are rare
    error_with_holes: float = 0.25  # and where one is now and then there at the start


GUESS, TAIL, TAIL_ERROR, CLOCK_ERROR = Guess(), Tail(), TailError(), ClockError()
VARIANCE, CROWD_SECONDS, SMALL_BOX_SECONDS = Variance(), CrowdSeconds(), SmallBoxSeconds()
ANYWHERE = Anywhere()
