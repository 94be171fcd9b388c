"""Every number that was fitted to measurements. `make calibrate` fits them again.

Each group says what a new value would change. A group is read where it is used, as
`constants.TAIL`, so that the calibration can try other values. A threshold that was chosen, and not
fitted, stands with its reason in the file that uses it.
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


class TailConstants(NamedTuple):
    """The slow tail's correction, Eq. M6. It changes the estimates of `rare`, and no sample."""

    boundary_power: float = 2.45  # b: what the particles at the boundary take from d ln T / d ln N0
    saturation: float = 0.36  # how that effect levels off in a deep hole
    well: float = 0.7  # the fraction by which b grows in a deep well


class TailError(NamedTuple):
    """The error of that correction. It changes error bars, and through them the horizons."""

    power: float = 0.2  # the error of b in the paper's model, on which b was fitted
    power_clearing: float = 0.4  # with other features, where clearing is the wait
    power_any: float = 0.05  # and whatever the wait is for
    power_well: float = 1.2  # and more in a deep well
    second_order: float = 0.25  # times the correction squared
    early: float = 12.0  # times the correction, and the settling time over the horizon
    graded: float = 0.3  # times the correction, if the rate of binding depends on the count
    trapping: float = 0.5  # times the correction, if particles are trapped for a while
    transient: float = 0.2  # of the delay that a uniform start adds


class ClockError(NamedTuple):
    """The error of taking the fast species for a clock. It changes error bars and methods."""

    interruption: float = 2.5  # times the fraction of fast clearings that a slow particle spoils
    unsteadiness: float = 0.85  # times the fraction of the wait that the clock's first ticks decide


class Variance(NamedTuple):
    """The relative variance of a trial. It changes costs alone: how many are planned."""

    least: float = 2.5  # at high density
    late: float = 20.0  # times the horizon over T
    later: float = 6.5  # times the square of that
    binding: float = 18.0  # times binding's fraction of the wait
    level: float = 2.8  # the power of 1 - k/mean by which it grows
    turnover: float = 0.8  # the fraction that turnover takes off it
    slow_binding_least: float = 0.1  # if binding is all of the wait
    slow_binding_late: float = 10.0  # how many times less a late horizon adds to it then
    slow_binding_later: float = 4.0  # and how many times less it multiplies it


class SampleVariance(NamedTuple):
    """The relative variance of a whole passage time. It changes costs alone: the sample counts."""

    binding: float = 1.1  # with a binding rate, where the wait is nearly exponential
    general: float = 1.05  # with any other feature, if the region is seldom clear at the start
    clear_start: float = 5.0  # and then times the odds that it is clear at the start
    occupied: float = 8.0  # if only the starts that are not clear are drawn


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
    awake: float = 0.42  # the fraction of a jump within which a particle's reach gets it visited
    barrier: float = 1.4  # the factor for looking at particles that have one
    switching: float = 1.5  # the fraction that trapping adds in 1D, per e-fold of dwells in a look
    slowed: float = 1.6  # and of dwells in a hop, if a trapped particle still moves
    trial: float = 0.33  # a trial's fraction of the cost of a run to the horizon, as many end early


class LockstepSeconds(NamedTuple):
    """The CPU time of the lockstep kernel. It changes shards and jobs, and no result."""

    per_sample: float = 2.4e-8  # however short the sample is
    per_particle_1d: float = 1.6e-9  # for a sample's start and its last sweep
    per_particle_2d: float = 7e-9
    per_particle_3d: float = 1.9e-8
    per_step_1d: float = 3.6e-9  # for a unit of time, and of the box's volume over the region's
    per_step_2d: float = 2e-8
    per_step_3d: float = 6.6e-8

    def in_dimension(self, dim: int) -> tuple[float, float]:
        """Return the costs of a particle and of a step."""
        if dim == 1:
            return self.per_particle_1d, self.per_step_1d
        if dim == 2:
            return self.per_particle_2d, self.per_step_2d
        return self.per_particle_3d, self.per_step_3d


class PaperSeconds(NamedTuple):
    """The CPU time of the published algorithm. It changes costs alone."""

    start: float = 2e-8  # of placing a particle
    in_1d: float = 5e-6  # for a unit of time and a particle
    in_2d: float = 2e-5
    in_3d: float = 4e-5

    def in_dimension(self, dim: int) -> float:
        """Return the cost of a unit of time and a particle."""
        return {1: self.in_1d, 2: self.in_2d, 3: self.in_3d}[dim]


class SizeError(NamedTuple):
    """The standard error of ln T for particles with a size. It changes error bars alone."""

    empty: float = 0.10  # for an empty region and no barrier
    general: float = 0.30  # with k > 0 or a barrier
    work: float = 0.003  # the relative error of W, the work to empty the region
    # Where the region is often clear, the wait is for particles to get past each other, and the
    # equivalent system is too quick. The first two are then this many times larger, at the highest
    # coverage.
    often_clear: float = 6.0


class Anywhere(NamedTuple):
    """The sites that a hole anywhere amounts to, Eq. M13. It changes answers, and no sample."""

    sites_1d: float = 0.31  # for each unit of length and of ρ
    sites_2d: float = 0.04  # for each unit of area and of (ρ - offset)²
    offset_2d: float = 5.0
    error: float = 0.10  # the standard error of ln T, where holes are rare
    error_with_holes: float = 0.25  # and where one is now and then there at the start


class Lasting(NamedTuple):
    """The binding rate that stands in for a time to stay empty, Eq. M16. It changes samples.

    Its value is in the name of the equivalent system's shards, so no engine's version need change.
    """

    least: float = 2.0  # λδ, where particles seldom arrive within δ
    rise: float = 0.6  # what that gains where many do
    half_risen: float = 0.25  # the mean number of arrivals at which it has gained half


class LastingError(NamedTuple):
    """The standard error of ln(T - δ), for a time to stay empty. It changes error bars alone."""

    usual: float = 0.10
    sparse: float = 0.30  # where the region is empty most of the time


GUESS = Guess()
TAIL = TailConstants()
TAIL_ERROR = TailError()
CLOCK_ERROR = ClockError()
VARIANCE = Variance()
CROWD_SECONDS = CrowdSeconds()
LOCKSTEP_SECONDS = LockstepSeconds()
PAPER_SECONDS = PaperSeconds()
SAMPLE_VARIANCE = SampleVariance()
SIZE_ERROR = SizeError()
ANYWHERE = Anywhere()
LASTING = Lasting()
LASTING_ERROR = LastingError()
