"""The CPU time of each kernel. Costs set the shards, so they are formulas and never timings."""

import math

from clearway.model.geometry import BALL_VOLUME
from clearway.model.species import Population
from clearway.model.system import System
from clearway.theory.memory import residence_time
from clearway.tuning import constants
from clearway.tuning.guess import refill_time
from clearway.tuning.outlook import Outlook, Split

# The particles that take part in a run begin within this many diffusion lengths of the region, and
# at most this many half-widths from its centre, which allows for the corners of the box.
_REACH = 5
_FARTHEST = 1.3
_GROWTH = 4  # The kernel makes this many times more room when it runs out, so it may overshoot so.
# What a sample in a small box cost up to release 1.3.0. These still choose methods and counts.
_WIDEST_PRICED_BOX = {1: 60.0, 2: 6.0, 3: 3.3}
_SMALL_BOX_PRICES = constants.LockstepSeconds(5e-8, 1e-8, 6e-8, 1.2e-7, 8e-9, 6e-8, 2e-7)


def _in_lockstep(fitted: constants.LockstepSeconds, system: System, time: float) -> float:
    per_particle, per_step = fitted.in_dimension(system.dim)
    steps = per_step * (2 + system.volume / BALL_VOLUME[system.dim]) * time
    return fitted.per_sample + per_particle * system.particles + steps


def lockstep_seconds(system: System, time: float) -> float:
    """Predict the CPU seconds of one sample by the lockstep kernel, if it lasts `time` in L0²/D."""
    return _in_lockstep(constants.LOCKSTEP_SECONDS, system, time)


def has_small_box_price(system: System) -> bool:
    """Whether the choice of what to draw goes by `small_box_price`, and not by `crowd_seconds`."""
    return system.is_plain and system.half_width <= _WIDEST_PRICED_BOX[system.dim]


def small_box_price(system: System, time: float) -> float:
    """Return the seconds that the choice of what to draw allows for a sample that lasts `time`."""
    return _in_lockstep(_SMALL_BOX_PRICES, system, time)


def paper_seconds(system: System, time: float) -> float:
    """Predict the CPU seconds of one sample by the paper's algorithm, if it lasts `time`."""
    fitted = constants.PAPER_SECONDS
    per_particle = fitted.in_dimension(system.dim) * time + fitted.start
    return per_particle * (system.particles + 1)


def sample_variance(system: System) -> float:
    """Predict the variance of a passage time, over its mean squared.

    It sets the numbers of samples, so a change would make stored runs draw more.
    """
    fitted = constants.SAMPLE_VARIANCE
    if not system.ending.can_be_at_the_start:
        return fitted.binding
    log_clear, log_occupied = system.log_start_chances
    odds = math.exp(log_clear - log_occupied)
    if system.is_plain:
        return 1 + 2 * odds  # which is exact for a wait that is either 0 or exponential
    return fitted.general + fitted.clear_start * odds


def _radius(population: Population, time: float) -> float:
    """Return the distance, in radii, within which the particles that take part in a run begin."""
    return min(1 + _REACH * population.motion.reach(time), _FARTHEST * population.box)


def _outside(population: Population) -> float:
    """Return a species' density outside, in particles for each volume of the region."""
    return population.inside / population.contrast


def _present(population: Population, time: float) -> float:
    """Predict how many of a species' particles take part in a run of this length."""
    shell = _radius(population, time) ** population.dim - 1
    return min(population.inside + _outside(population) * shell, population.count)


def particles_held(system: System, time: float) -> float:
    """Predict the most particles for which a run of this length, in L0²/D, makes room."""
    most = max(_present(population, 4 * time) for population in system.populations) + system.at_most
    return _GROWTH * most * (len(system.populations) + 1)


def crowd_seconds(outlook: Outlook, time: float, placed: float = 0.0) -> float:
    """Predict the CPU seconds of a run of the large-box kernel that lasts `time` in L0²/D.

    `placed` particles are first put inside.
    """
    fitted = constants.CROWD_SECONDS
    factor = 1 + max(_switching(population, time) for population in outlook.system.populations)
    if outlook.slow.split:
        return factor * _split_seconds(outlook.slow.split, time)
    return factor * _alike_seconds(outlook.system, time) + fitted.run * placed


def _switching(population: Population, time: float) -> float:
    """Predict the fraction that a species' trapping adds to the cost of a run."""
    fitted, motion = constants.CROWD_SECONDS, population.motion
    if not motion.switches:
        return 0.0
    look = min(time, 1 / motion.decay_rate(population.dim) / population.dim)
    fraction = fitted.switching / population.dim**2 * math.log1p(motion.dwells_in(look))
    if population.species.trapped_diffusivity:
        hop = min(time, motion.time_to_diffuse(population.box**2))
        fraction += fitted.slowed * math.log1p(motion.dwells_in(hop))
    return fraction


def _split_seconds(split: Split, time: float) -> float:
    """Predict the CPU seconds of a run in which some species are far slower than the others."""
    slow, fast, fast_time, further = split
    # While slow particles hold the region, the fast ones cost little.
    active = min(time, 2 * fast_time)
    total = _alike_seconds(slow, time)
    total += _split_seconds(further, active) if further else _alike_seconds(fast, active)
    # But they are all looked at after a long jump, and a barrier is crossed in short steps.
    fitted = constants.CROWD_SECONDS
    jump = min(map(residence_time, slow.populations))
    for population in fast.populations:
        looks = min(time / jump, 1) + time / jump * math.exp(slow.log_empty_probability)
        total += fast.dim * fitted.creation * _present(population, min(time, jump)) * looks
        total += fast.dim * _crossing_seconds(population, time, looks)
    return total


def _crossing_seconds(population: Population, time: float, looks: float) -> float:
    """Predict the CPU seconds of a species' steps across its barrier, in so many looks."""
    motion = population.motion
    if not (population.species.barrier and motion.moves):
        return 0.0
    time = min(time, (looks + 1) * motion.lifetime)  # one that has unbound is not moved on
    steps = motion.pace * time / min(population.box - 1, 1)
    return constants.CROWD_SECONDS.crossing * (population.inside + _outside(population) + 4) * steps


def _alike_seconds(system: System, time: float) -> float:
    """Predict the CPU seconds of a run in which no species is far slower than the others."""
    fitted = constants.CROWD_SECONDS
    dim = system.dim
    pools = system.populations
    k = system.at_most
    refill = refill_time(system)
    excess = max(system.mean_inside - k, 0) + math.sqrt(k) + 1
    slowest = min(population.motion.decay_rate(dim) for population in pools)
    jump = min(fitted.crowded_jump * refill * excess**2, fitted.longest_jump / slowest)
    tick = system.ending.mean_tick
    ever = -math.expm1(-time / tick) if tick else 1.0  # the probability of any look at all
    turns = ever + time / (jump + tick)
    escape = math.sqrt(min(time, jump) / refill) * refill / (refill + tick)
    total = fitted.run
    for population in pools:
        renewals = min(time / population.motion.lifetime, turns)
        total += fitted.creation * ever * _present(population, time) * (1 + renewals)
        awake = _present(population, min(jump + tick, time) * fitted.awake)
        each = turns * (fitted.turn + fitted.visit * awake)
        each += escape * (fitted.escape + fitted.escape_each * k / len(pools))
        if population.species.barrier and population.motion.moves:
            each *= fitted.barrier
        each += _crossing_seconds(population, time, turns)
        if tick and population.contrast > 1:  # at the rim of a well it is seldom outside at a tick
            each *= min(population.contrast, 1 + math.sqrt(jump / tick))
        total += dim**fitted.dim_power * each
    return total
