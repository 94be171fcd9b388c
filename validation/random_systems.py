"""Systems that nobody picked, and what must hold for each of them.

tests/methods/test_random_systems.py checks a few dozen, and random_suite.py a thousand.
"""

import gc
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np
from numpy.random import Generator

from clearway import InputError, Species, System
from clearway.methods.choice import choose_point
from clearway.methods.measurement import Measurement
from clearway.methods.method import DIRECT
from clearway.methods.point import point_of
from clearway.methods.starts import begins_occupied
from clearway.model import limits
from clearway.questions.sampling.goal import Goal
from clearway.questions.sampling.sampler import Sampler
from validation.exact_chain import BALL, exact_log_first_time, exact_time

PRECISION, BUDGET = 0.03, 10.0  # of the answer that each system is asked for
LARGEST_Z = 4.5
KINDS = ("rare against direct", "against the exact chain", "chance by a time", "scaled rates")
KINDS += ("sites against direct samples", "sites against the chain")
LIMITS = ("fast switching against the mean diffusivity", "slow switching against the mixing law")
KINDS += LIMITS
ALIKE = 3  # samples, that an error must be worth for it to come from their spread
GROUPS = 300  # of M direct samples, whose least ones give the first of M
MOST_UNSEEN = 0.05  # of their mean, which is about their own standard error
ORDERS = ("one more species", "higher at-most", "a faster clock", "faster switching", "the mean D")


@cache
def _cached_functions() -> list[Any]:
    found = (one for one in gc.get_objects() if type(one) is type(_cached_functions))
    return [
        one for one in found if one.__module__.startswith(("clearway.tuning", "clearway.methods"))
    ]


def forget() -> None:
    """Empty the caches that may remember a constant, after it has been changed."""
    for function in _cached_functions():
        function.cache_clear()


def decades(rng: Generator, low: float, high: float) -> float:
    """A log-uniform number, to three figures."""
    return float(f"{10 ** rng.uniform(math.log10(low), math.log10(high)):.3g}")


def draw_species(
    rng: Generator, dim: int, half_width: float, occupancy: float, is_still: bool
) -> Species:
    """One that does not move, if `is_still`."""
    radius = min(decades(rng, 0.3, 3), half_width / 1.1) if rng.random() < 0.3 else 1
    diffusivity = 1 if rng.random() < 0.4 else decades(rng, 1e-7, 1e2)
    diffusivity *= not is_still and rng.random() > 0.15
    off_rate = decades(rng, 1e-8, 1e3) if not diffusivity or rng.random() < 0.3 else 0
    highest = 12 if rng.random() < 0.2 else 3
    barrier = round(rng.uniform(-highest / 2, highest), 2) if rng.random() < 0.25 else 0
    count = occupancy * (2 * half_width / radius) ** dim / BALL[dim]
    return Species(
        count if off_rate else max(round(count), 1), diffusivity, radius, off_rate, barrier
    )


def draw_system(rng: Generator) -> System:
    """Amounts, rates and diffusivities are log-uniform, and each feature is on or off."""
    dim, half_width = int(rng.integers(1, 4)), decades(rng, 1.2, 100)
    count = rng.choice(range(1, 9), p=[0.25, 0.42, 0.2, 0.06, 0.03, 0.02, 0.01, 0.01])
    is_still = rng.random() < 0.3
    amounts = [decades(rng, 0.1, 300 if rng.random() < 0.2 else 20)]
    amounts += [decades(rng, 1e-5, 20) for _ in range(count - 1)]
    system = System.from_species(
        dim,
        [draw_species(rng, dim, half_width, amount, is_still) for amount in amounts],
        half_width,
    )
    return replace(
        system,
        at_most=int(decades(rng, 1, min(1.3 * system.mean_inside, 1e5) + 3))
        * (rng.random() < 0.35),
        binding_rate=decades(rng, 1e-6, 1e6) if rng.random() < 0.35 else None,
        start="uniform" if rng.random() < 0.3 else "equilibrium",
    )


def with_trapping(species: Species, rng: Generator) -> Species:
    """Two thirds have shares and stays that biology might have, and the rest any that are taken."""
    if rng.random() < 2 / 3:
        share = decades(rng, 0.01, 0.95) if rng.random() < 0.4 else rng.uniform(0.01, 0.95)
        stay = decades(rng, 0.01, 1000)
    else:
        odds = decades(rng, limits.LEAST_TRAPPED, limits.MOST_TRAPPED / (1 - limits.MOST_TRAPPED))
        share = odds / (1 + odds)
        stay = decades(rng, limits.SHORTEST_DWELL, limits.LONGEST_DWELL)
    diffusivity = species.diffusivity if rng.random() < 0.3 and species.diffusivity else 1
    slower = rng.choice([0, decades(rng, 1e-6, 1), rng.random(), 1], p=[0.5, 0.33, 0.15, 0.02])
    return Species(
        max(round(species.particles), 1),
        diffusivity,
        species.radius,
        trapped_share=float(f"{share:.3g}"),
        trapped_time=stay,
        trapped_diffusivity=diffusivity * float(f"{slower:.3g}"),
    )


def draw_trapped_system(rng: Generator) -> System:
    """Half have one species. In the others, the first is trapped and each of the rest may be."""
    system = draw_system(rng)
    first, *others = system.kinds if rng.random() < 0.5 else system.kinds[:1]
    others = [with_trapping(each, rng) if rng.random() < 0.3 else each for each in others]
    return system.with_species([with_trapping(first, rng), *others])


def draw_system_with_frames(rng: Generator) -> System:
    """A quarter have trapping. Most intervals are near a species' own time, and some are any."""
    system = (draw_trapped_system if rng.random() < 0.25 else draw_system)(rng)
    interval = decades(rng, limits.SHORTEST_DURATION, limits.LONGEST_DURATION)
    if rng.random() < 0.7:
        population = system.populations[rng.integers(len(system.kinds))]
        interval = float(f"{decades(rng, 1e-4, 10) / population.motion.decay_rate(1):.3g}")
    return replace(system, binding_rate=None, frame_interval=interval)


# The kinds of system that a suite can be asked to draw.
DRAWS = {"": draw_system, "trapping": draw_trapped_system, "frames": draw_system_with_frames}


def numbered_system(seed: int, index: int, feature: str = "") -> tuple[System, Generator]:
    """A system with a feature that the model accepts, and the generator that goes on from it."""
    rng = np.random.default_rng([seed, index])
    while True:
        with suppress(InputError):
            return DRAWS[feature](rng), rng


def scaled(system: System, factor: float) -> System:
    """With every rate and diffusivity times a factor."""
    kinds = [species.diffusing(factor).hurried(factor) for species in system.kinds]
    return replace(
        system.with_species(kinds),
        binding_rate=system.binding_rate and system.binding_rate * factor,
        frame_interval=system.frame_interval / factor,
    )


def with_stays(system: System, change: Callable[[float], float]) -> System:
    """With each stay changed, but kept within its range."""
    return system.with_species(
        replace(each, trapped_time=max(change(each.trapped_time), limits.SHORTEST_DWELL))
        for each in system.kinds
    )


def at_its_mean_diffusivity(species: Species) -> Species:
    """What a species tends to as it switches faster."""
    share = species.trapped_share
    mean = (1 - share) * species.diffusivity + share * species.trapped_diffusivity
    return replace(species, diffusivity=mean, trapped_share=0)


def limit_of_trapping(dim: int, rng: Generator) -> tuple[str, System, System]:
    """Draw a limit of trapping: its kind, a system that is near it, and the system in the limit."""
    share = round(rng.uniform(0.01, 0.95), 2)
    slower = decades(rng, 1e-3, 1) if rng.random() < 0.6 else 0
    trapping = {"trapped_share": share, "trapped_diffusivity": slower}
    if rng.random() < 0.5:
        near = System.from_occupancy(dim, decades(rng, 0.5, 4), 3, trapped_time=1e-4, **trapping)
        return LIMITS[0], near, near.with_species(map(at_its_mean_diffusivity, near.kinds))
    # At high density all is decided in the layer at the boundary, far sooner than a dwell ends.
    stay = decades(rng, 100, 1000)
    near = System.from_occupancy(dim, decades(rng, 600, 3000), trapped_time=stay, **trapping)
    pace = (1 - share + share * math.sqrt(slower)) ** 2  # by the mixing law
    return LIMITS[1], near, near.with_species([Species(near.particles, pace)])


def changed(system: System, rng: Generator) -> tuple[str, System, float]:
    """A kind of change, the system after it, and what ln T gains: exactly, or at least."""
    kind = rng.choice([*ORDERS[: 5 if system.has_trapping else 3], KINDS[3]])
    if kind == ORDERS[3]:
        return kind, with_stays(system, lambda stay: stay / decades(rng, 1.1, 100)), 0
    if kind == ORDERS[4]:
        return kind, system.with_species(map(at_its_mean_diffusivity, system.kinds)), 0
    if kind == ORDERS[0] and len(system.kinds) < 8:
        one = draw_species(rng, system.dim, system.half_width, decades(rng, 1e-5, 3), False)
        return kind, system.with_species([*system.kinds, one]), 0
    if kind == ORDERS[1]:
        return kind, replace(system, at_most=system.at_most + 1), 0
    if kind == ORDERS[2] and system.binding_rate:
        return kind, replace(system, binding_rate=system.binding_rate * decades(rng, 1.1, 100)), 0
    if kind == ORDERS[2] and system.frame_interval > 100 * limits.SHORTEST_DURATION:
        # The frames that there were are among the new ones.
        interval = system.frame_interval / round(decades(rng, 2, 100))
        return kind, replace(system, frame_interval=interval), 0
    factor = decades(rng, 1e-3, 1e3)
    try:
        return KINDS[3], scaled(system, factor), -math.log(factor)
    except InputError:  # a dwell or a frame interval has left its range
        return KINDS[3], system, 0


@dataclass
class Outcome:
    """What was found for one system."""

    index: int
    system: System
    refusal: str = ""
    warning: str = ""
    methods: dict = field(default_factory=dict)
    scores: dict = field(default_factory=dict)  # by kind: z-scores of estimates with no warning
    excesses: dict = field(default_factory=dict)  # how many errors an order is broken by
    bounded: dict = field(default_factory=dict)  # z-scores whose errors are only bounds

    def score(self, kind: str, z: float, *estimates: Measurement) -> None:
        """Keep the z-score of some estimates.

        With frames, every sample can end alike. The error then allows for a few that were not seen,
        and is a bound. Such a score is nearly always 0, and says nothing of the errors' spread.
        """
        are_alike = all(each.relative_error * each.samples < ALIKE for each in estimates)
        (self.bounded if self.system.frame_interval and are_alike else self.scores)[kind] = z

    @property
    def worst(self) -> float:
        """The largest miss, in standard errors."""
        scores = *self.scores.values(), *self.bounded.values()
        return max([0, *map(abs, scores), *self.excesses.values()])


def measure(
    system: System, method: str, seed: int, seconds: float, precision: float = PRECISION
) -> Measurement | None:
    """None where it is predicted to take longer, or where it warns."""
    try:
        order = Goal(method, precision=precision).order(system, math.inf)
        if order.seconds > seconds:
            return None
        found = Sampler(seed, 1, 6 * seconds + 1).measure(order)
    except InputError:
        return None
    return None if found.warning or found.log_mfpt == -math.inf else found


def z_score(one: Measurement, other: Measurement, gain: float = 0.0) -> float:
    """How many errors one ln T lies above another plus `gain`."""
    return (one.log_mfpt - other.log_mfpt - gain) / math.hypot(
        one.relative_error, other.relative_error
    )


def unseen_part(waits: np.ndarray, sites: int) -> float:
    """Return the part of the first site's mean time that is in waits too long for any group."""
    ordered = np.sort(waits)
    all_waiting = (1 - np.arange(len(waits)) / len(waits)) ** sites
    parts = all_waiting * np.diff(ordered, prepend=0)
    return float(parts[all_waiting < 1 / GROUPS].sum() / (parts.sum() or 1))


def least_of_direct_samples(system: System, seed: int, seconds: float) -> np.ndarray | None:
    """Return the least of each of some groups of plain samples, if that is cheap and sound.

    A few hundred groups cannot show a long wait that all of a group must share to matter.
    """
    site, count = system.one_site, GROUPS * system.sites
    point = point_of(site, DIRECT)
    slow = point.outlook.slow
    if point.seconds(count) > seconds or count > 1e7 or slow.unseen_error(count) > 0.01:
        return None
    for partition in slow.strata:
        log_longest = system.sites * partition.log_starts[1:] + partition.log_times[1:]
        is_missed = system.sites * partition.log_starts[1:] < math.log(30 / GROUPS)
        if np.any(
            is_missed & (log_longest > partition.log_times[0] - math.log(300 * system.sites))
        ):
            return None
    waits = point.draw(seed, 0, count)[:, 0]
    if unseen_part(waits, system.sites) > MOST_UNSEEN:
        return None
    least = waits.reshape(GROUPS, system.sites).min(axis=1)
    if begins_occupied(site):
        least *= math.exp(system.sites * site.log_start_chances[1])
    return least if np.count_nonzero(least) > GROUPS / 2 else None


def check_sites(outcome: Outcome, rng: Generator, seed: int, seconds: float) -> None:
    """Draw a few sites to compare with direct samples, and any number to compare with the chain."""
    few = replace(outcome.system, sites=round(decades(rng, 2, 1000)))
    many = replace(
        outcome.system, sites=round(decades(rng, 2, 1e12 if rng.random() < 0.5 else 1e4))
    )
    least = least_of_direct_samples(few, seed + 3, seconds)
    if least is not None and (found := measure(few, "auto", seed + 2, seconds)):
        spread = np.std(least / least.mean())  # the squares of tiny times would be 0
        unseen = 1 / GROUPS if few.frame_interval else 0  # if every group ends at the same frame
        error = math.hypot(spread / math.sqrt(GROUPS), unseen, found.relative_error)
        outcome.score(KINDS[4], (found.log_mfpt - math.log(least.mean())) / error, found)
    log_exact = exact_log_first_time(many)
    if log_exact is not None and (found := measure(many, "auto", seed + 2, seconds)):
        # The chain's own logarithm is good to about this.
        error = math.hypot(found.relative_error, 1e-4, 1e-11 * log_exact)
        z = (found.log_mfpt - log_exact) / error
        # Often most of the error is the size of a term that is left out, which is only a bound.
        if found.relative_error**2 - found.fixed_error**2 < error**2 / 2:
            outcome.bounded[KINDS[5]] = z
        else:
            outcome.score(KINDS[5], z, found)


def check(
    seed: int, index: int, seconds: float = 0.5, budget: float = BUDGET, feature: str = ""
) -> Outcome:
    """Measure one system in every way that is predicted to take at most `seconds`."""
    system, rng = numbered_system(seed, index, feature)
    outcome, seed = Outcome(index, system), int(rng.integers(2**40))
    if feature == "trapping":
        kind, *pair = limit_of_trapping(system.dim, rng)
        near, limit = (measure(each, "auto", seed, seconds) for each in pair)
        if near and limit:
            outcome.scores[kind] = z_score(near, limit)
    try:
        order = Goal(precision=PRECISION).order(system, math.inf)
        auto = Sampler(seed, 1, budget).measure(order)
    except InputError as error:
        outcome.refusal = str(error)
        return outcome
    outcome.warning, outcome.methods["auto"] = auto.warning, order.point.method.name
    if auto.warning or auto.log_mfpt == -math.inf:
        return outcome

    found = {auto.method: auto}
    for name in {"direct", "rare"} - found.keys():
        for precision in (PRECISION, 2 * PRECISION):
            if one := measure(system, name, seed, seconds, precision):
                found[name] = one
                outcome.methods[name] = choose_point(system, precision, name).method.name
                break
    if len(found) == 2:
        rare, direct = found["rare"], found["direct"]
        outcome.score(KINDS[0], z_score(rare, direct), rare, direct)
        time = float(np.quantile(direct.times, rng.uniform(0.05, 0.95)))
        (one, error), (other, other_error) = (
            m.distribution.chance_within(time) for m in (rare, direct)
        )
        if time > 0 and direct.samples * min(other, 1 - other) > 20:
            # These two allow for the worst: any motion of slow particles, and unseen heavy samples.
            is_bound = rare.estimator == "clock" or direct.estimator == "strata"
            kept = outcome.bounded if is_bound else outcome.scores
            kept[KINDS[2]] = (one - other) / math.hypot(error, other_error)
    if exact := exact_time(system):
        for name, one in found.items():
            z = (one.log_mfpt - math.log(exact)) / one.relative_error
            outcome.score(f"{name} {KINDS[1]}", z, one)

    kind, other_system, gain = changed(system, rng)
    if other := measure(other_system, "auto", seed + 1, seconds):
        z = z_score(other, auto, gain)
        if kind in ORDERS:
            outcome.excesses[str(kind)] = -z if kind == ORDERS[0] else z
        else:
            outcome.score(kind, z, other, auto)
    check_sites(outcome, rng, seed, seconds)
    return outcome
