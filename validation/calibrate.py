"""Fit every number in tuning/constants.py again. Run `python -m validation.calibrate [GROUP...]`.

It prints each beside the shipped value, and changes no file. Each fit starts from the shipped
values, and is pulled gently towards them, so a number that the data do not fix stays where it is.
"""

import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import count, islice, product

import numpy as np
from scipy.optimize import least_squares, minimize

import clearway
from clearway import InputError, Species, System
from clearway.derived import steps
from clearway.derived.lasting import binding_equivalent, binding_rate_for
from clearway.derived.size import probability_error
from clearway.methods.choice import choose_point
from clearway.methods.measurement import Measurement
from clearway.methods.method import DIRECT, PAPER, RARE, Method
from clearway.methods.point import Point, outlook_of, point_of
from clearway.methods.rare import transient
from clearway.methods.rare.horizon import tail_error
from clearway.methods.rare.trials import Trials
from clearway.methods.slow.chain import chains
from clearway.methods.slow.clock import Clock, clock_error, with_clock
from clearway.model.reduced import clocked
from clearway.questions.sampling.sampler import Sampler
from clearway.studies.registry import load_plan
from clearway.tuning import constants
from clearway.tuning.guess import log_time_guess
from validation import hard_particles, headline, holes, lasting
from validation.cpu_time import timed
from validation.exact_chain import exact_time
from validation.random_systems import decades, forget, measure, numbered_system

SEED = 11
PULL = 0.3  # towards the shipped values: one residual for each e-fold
Model = Callable[[], float]


def set_group(name: str, values: np.ndarray) -> None:
    """Use other values from now on."""
    setattr(constants, name, getattr(constants, name)._make(map(float, values)))
    forget()


def ordinary_system(
    rng: np.random.Generator, lowest: float = 0.5, highest: float = 300, features: bool = True
) -> System:
    """The paper's model, or that with one feature at a value that biology might have."""
    dim, box = int(rng.integers(1, 4)), decades(rng, 2, 100)
    occupancy = decades(rng, lowest, highest)
    options = [
        *({}, {}, {}),
        {"at_most": int(occupancy * rng.uniform(0.05, 0.4)) + 1},
        {"binding_rate": decades(rng, 1, 1e4)},
        {"off_rate": decades(rng, 0.1, 30)},
        {"barrier": round(rng.uniform(-1, 1.5), 2)},
        {"trapped_share": round(rng.uniform(0.05, 0.8), 2), "trapped_time": decades(rng, 0.01, 10)},
    ][rng.integers(8) * features]
    return System.from_occupancy(dim, max(occupancy, 4 / box**dim), box, **options)


@cache
def measurements() -> list[Measurement]:
    """Half are of ordinary systems, and half from the whole range."""
    rng = np.random.default_rng(SEED)
    systems = [ordinary_system(rng) for _ in range(150)]
    systems += [numbered_system(SEED, index)[0] for index in range(150)]
    found = (measure(one, name, SEED, 0.25, 0.05) for one in systems for name in ("direct", "rare"))
    return [
        one for one in found if one and not one.clock_error and one.counted != "weighted samples"
    ]


def point_behind(found: Measurement) -> Point:
    """The point that gave a measurement."""
    if found.horizon:
        return point_of(found.system, RARE, horizon=found.horizon)
    return point_of(found.system, DIRECT)


def seconds_each(point: Point) -> float:
    """The CPU time of a sample."""
    point.draw(0, 0, 1)
    samples = max(math.ceil(0.05 / point.running_seconds(1)), 8 * point.lanes)
    return min(timed(partial(point.draw, 0, 0, samples)) for _ in range(2)) / samples


@cache
def slowness() -> float:
    """How many times slower this machine is than the one that costs are stated for."""
    systems = [System.from_occupancy(dim, occupancy) for dim in (2, 3) for occupancy in (3, 5, 7)]
    points = [point_of(system, DIRECT) for system in systems]
    ratio = float(np.median([seconds_each(one) / one.running_seconds(1) for one in points]))
    print(f"This machine takes {ratio:.2f} times the stated seconds.", flush=True)
    return ratio


def off_in_cost(point: Point, seconds: float) -> float:
    """ln of the predicted cost over the measured one."""
    return math.log(point.running_seconds(1) * slowness() / seconds)


def small_box_seconds(method: Method) -> list[Model]:
    """Against timings."""
    slowness()
    rng = np.random.default_rng(SEED)
    sizes = (
        (dim, decades(rng, 1, 10), decades(rng, 1.5, top))
        for dim, top in ((1, 60), (2, 12), (3, 5)) * 12
    )
    points = [point_of(System.from_occupancy(*size), method) for size in sizes]
    quick = [point for point in points if point.seconds_per_sample < 0.01]
    return [partial(off_in_cost, point, seconds_each(point)) for point in quick]


def crowd_seconds() -> list[Model]:
    """Against timings, of those and of the default run's points."""
    points = [point_behind(one) for one in measurements()] + list(load_plan().samples)[::2]
    slowness()
    # Only long gaps between looks show what the steps across a barrier cost.
    gaps = product((1, 2, 3), (3, 10), (0.01, 0.1), (-0.5, 1))
    systems = (System.from_occupancy(d, 2, box, binding_rate=r, barrier=b) for d, box, r, b in gaps)
    points += [point_of(system, DIRECT) for system in systems]
    large = (one for one in points if one.lanes == 1 and one.seconds(0) == 0)
    return [partial(off_in_cost, point, seconds_each(point)) for point in large]


def guess() -> list[Model]:
    """Against measured mean times."""
    return [lambda one=one: log_time_guess(one.system) - one.log_mfpt for one in measurements()]


def variance() -> list[Model]:
    """Against the measured variance of trials."""

    def off(one: Measurement) -> float:
        measured = (one.relative_error**2 - one.fixed_error**2) * one.samples
        return math.log(point_behind(one).relative_variance / measured)

    return [partial(off, one) for one in measurements() if one.horizon]


def sample_variance() -> list[Model]:
    """Against the measured variance of whole passage times."""

    def off(found: Measurement) -> float:
        measured = found.relative_error**2 * found.samples
        return math.log(point_behind(found).relative_variance / measured)

    sampled = (found for found in measurements() if not found.horizon and found.relative_error)
    return [partial(off, found) for found in sampled]


@cache
def shortened() -> list[tuple[Trials, Trials, float]]:
    """Trials, the same ones cut off sooner, and the sampling error of the difference in ln T."""
    rng, found = np.random.default_rng(SEED), []
    for index in range(48):
        system = ordinary_system(rng, 7, 25, features=index % 3 > 0)
        if index % 8 == 7:  # a rate of binding that falls with the number inside
            system = clocked(system, decades(rng, 1, 100) * 0.3 ** np.arange(6))
        point = choose_point(system, 0.004, "rare")
        horizon, samples = (
            point.tuning.get("horizon", 0.0),
            min(int(2 / point.seconds_per_sample), 40_000),
        )
        if point.method == RARE and point.can_reach(0.03) and samples > 3000:
            cut = partial(
                Trials, point.outlook, point.draw(SEED, 0, samples), weights=point.weights
            )
            for shorter in (4, 16):
                errors = (cut(horizon=horizon / part).mean_time()[1] for part in (1, shorter))
                noise = math.sqrt(abs(np.subtract(*np.square(list(errors)))) + 1 / samples)
                found.append((cut(horizon=horizon), cut(horizon=horizon / shorter), noise))
    return [case for case in found if case[1].mean_time()[2].size < 0.4]


def tail() -> list[Model]:
    """So that T does not change with the horizon. Each residual is in its own errors, times 0.3."""

    def log_time(trials: Trials) -> float:
        weights = point_of(trials.system, RARE, horizon=trials.horizon).weights
        # These are new trials, since the old ones keep their tail.
        return Trials(trials.outlook, trials.trials, trials.horizon, weights).mean_time()[0]

    def off(long: Trials, short: Trials, scale: float) -> float:
        return 0.3 * (log_time(short) - log_time(long)) / scale

    return [
        partial(off, long, short, math.hypot(noise, short.mean_time()[2].error))
        for long, short, noise in shortened()
    ]


def surprise(miss: float, noise: float, error: Model) -> float:
    """-ln of the likelihood of a miss, given the error that the constants claim for it."""
    spread = math.hypot(noise, error())
    return math.log(spread) + (miss / spread) ** 2 / 2


def tail_errors() -> Iterator[Model]:
    """Against what is left of that change, and against `direct` from a uniform start."""
    for long, short, noise in shortened():
        log_time = long.mean_time()[0]
        claimed = partial(tail_error, short.outlook, short.horizon, log_time)
        yield partial(surprise, short.mean_time()[0] - log_time, noise, claimed)
    rng = np.random.default_rng(SEED)
    for _ in range(12):
        barrier, dim = round(rng.uniform(0.7, 2), 2), int(rng.integers(1, 4))
        occupancy = rng.uniform(5.5, 7) * math.exp(barrier)
        system = System.from_occupancy(dim, occupancy, 3, barrier=barrier, start="uniform")
        exact, ours = (clearway.mfpt(system, name, samples=8000) for name in ("direct", "rare"))
        noise = math.sqrt(exact.relative_error**2 + ours.relative_error**2 - ours.tail_error**2)
        claimed = lambda s=system, t=exact.log_mfpt: transient.delay(outlook_of(s), t).error  # noqa: E731
        yield partial(surprise, ours.log_mfpt - exact.log_mfpt, noise, claimed)


def clock_errors() -> Iterator[Model]:
    """Against the exact chain or `direct`, where the time scales are too close for a clock."""
    rng, sampler = np.random.default_rng(SEED), Sampler(SEED, budget=1e6)

    def pair() -> System:
        dim, box, kinds = int(rng.integers(1, 3)), decades(rng, 3, 10), []
        for occupancy, pace in (
            (decades(rng, 0.2, 6), 1),
            (decades(rng, 0.05, 3), decades(rng, 1e-4, 0.1)),
        ):
            particles = System.from_occupancy(dim, max(occupancy, 1 / box**dim), box).particles
            kinds.append(
                Species(particles, pace)
                if rng.random() < 0.6
                else Species(particles, 0, off_rate=pace)
            )
        return System.from_species(dim, kinds, box, at_most=int(rng.choice([0, 0, 1, 2])))

    parted = (chain for _ in count() for chain in chains(pair()))
    for chain in islice((one for one in parted if 0.015 < clock_error(one) < 0.25), 60):
        exact = measure(chain.system, "direct", SEED, 1.5, 0.012)
        if exact:
            clock = Clock.measured(chain, 0.01, sampler.measure_part)
            ours = sampler.measure_part(with_clock(chain, np.array(clock.log_rates)), 0.007)
            miss = ours.log_mfpt - math.log(exact_time(chain.system) or exact.mfpt)
            yield partial(surprise, miss, 0.015, partial(clock_error, chain))


def against_simulation(system: System, log_time: float, noise: float) -> Model:
    """The surprise at a simulated ln T, for a system whose answer is derived from another's."""
    measured = clearway.mfpt(steps.simulated_system(system), precision=0.01)

    def model() -> float:
        ours = steps.derived_answer(system, measured)
        return surprise(log_time - ours.log_mfpt, noise, lambda: ours.relative_error)

    return model


def size_errors() -> Iterator[Model]:
    """Against hard particles: by brute force at low density, and by time reversal at high."""
    for system, log_time, noise in hard_particles.comparisons(hard_particles.COUNT, SEED):
        yield against_simulation(system, log_time, noise)
    rng = np.random.default_rng(SEED)
    systems = [hard_particles.draw(rng, seldom_clear=True) for _ in range(24)]
    for system, log_time, log_clear in headline.run_checks(systems, 0.3, SEED):
        yield against_simulation(system, *log_time)
        if not (system.at_most or system.barrier):  # then P(A) is exp(-W)
            miss = log_clear.value - system.log_empty_probability
            yield partial(surprise, miss, log_clear.error, partial(probability_error, system))


def holes_anywhere() -> Iterator[Model]:
    """Against first holes: by brute force at low density, and by time reversal at high."""
    for result in holes.results(SEED, holes.COUNT):
        yield against_simulation(result.system, result.log_time, result.sampling_error)
    grid = product((1, 2), (15, 20, 30, 60, 200))
    systems = [headline.hole_system(dim, occupancy) for dim, occupancy in grid]
    for system, log_time, _ in headline.run_checks(systems, 0.5, SEED):
        yield against_simulation(system, *log_time)


@cache
def lasting_simulations() -> list[lasting.Simulated]:
    """Simulate the waits for a region that must stay empty, which two groups are fitted to."""
    return lasting.simulations(SEED, lasting.COUNT)


def lasting_rate() -> list[Model]:
    """Against simulated waits. Each residual is in its own errors, times 0.3.

    ln T is measured at three binding rates, and interpolated in ln λ.
    """
    shifts = np.array([-0.7, 0.0, 0.7])

    def model(found: lasting.Simulated) -> Model:
        system, shipped = found.system, binding_equivalent(found.system)
        answers = []
        for rate in shipped.binding_rate * np.exp(shifts):
            measured = clearway.mfpt(replace(shipped, binding_rate=rate), precision=0.01)
            answers.append(steps.derived_answer(system, measured))
        curve = np.polyfit(shifts, [answer.log_mfpt for answer in answers], 2)
        error = math.hypot(found.error, answers[1].relative_error)

        def miss() -> float:
            shift = math.log(binding_rate_for(system) / shipped.binding_rate)
            return 0.3 * (np.polyval(curve, shift) - found.log_time) / error

        return miss

    return [model(found) for found in lasting_simulations()]


def lasting_errors() -> Iterator[Model]:
    """Against the same waits."""
    for found in lasting_simulations():
        yield against_simulation(found.system, found.log_time, found.error)


# Each group's data, and whether they are likelihoods and not residuals.
GROUPS = {
    "LOCKSTEP_SECONDS": (partial(small_box_seconds, DIRECT), False),
    "PAPER_SECONDS": (partial(small_box_seconds, PAPER), False),
    "CROWD_SECONDS": (crowd_seconds, False),
    "GUESS": (guess, False),
    "VARIANCE": (variance, False),
    "SAMPLE_VARIANCE": (sample_variance, False),
    "TAIL": (tail, False),
    "TAIL_ERROR": (tail_errors, True),
    "CLOCK_ERROR": (clock_errors, True),
    "SIZE_ERROR": (size_errors, True),
    "ANYWHERE": (holes_anywhere, True),
    "LASTING": (lasting_rate, False),
    "LASTING_ERROR": (lasting_errors, True),
}


def calibrate(name: str) -> None:
    """Fit one group, and print it."""
    shipped, (data, is_likelihood) = getattr(constants, name), GROUPS[name]
    models, start = list(data()), np.zeros(len(shipped))

    def values(logs: np.ndarray) -> np.ndarray:
        set_group(name, np.exp(logs) * shipped)
        try:
            return np.array([model() for model in models])
        except (ValueError, InputError):  # a value that makes no sense
            return np.full(len(models), 1e3)

    if is_likelihood:
        cost = lambda logs: values(logs).sum() + np.sum(logs**2) / 2  # noqa: E731
        best = minimize(cost, start, options={"maxiter": 12, "eps": 1e-3}).x
        quality = f"-ln likelihood {values(start).sum():.1f}, and {values(best).sum():.1f}"
    else:
        residuals = lambda logs: np.append(values(logs), PULL * logs)  # noqa: E731
        best = least_squares(residuals, start, loss="soft_l1", f_scale=0.5, max_nfev=15).x
        quality = "median miss {:.2f}, and {:.2f}".format(
            *(np.median(np.abs(values(x))) for x in (start, best))
        )
    set_group(name, shipped)
    print(f"\n{name}: {type(shipped).__doc__.splitlines()[0]}")
    print(f"{len(models)} data, {quality} when fitted again.\n{'':16}{'shipped':>10}{'new':>10}")
    for field, old, new in zip(shipped._fields, shipped, np.exp(best) * shipped, strict=True):
        print(f"{field:16}{old:10.3g}{new:10.3g}", flush=True)


if __name__ == "__main__":
    for group in sys.argv[1:] or GROUPS:
        calibrate(group.upper())
