"""A mean, a probability and a threshold come from one distribution, and keep their digits."""

import json
import math
import shlex
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import clearway
from clearway import InputError, System
from clearway.derived import steps
from clearway.methods.method import RARE
from clearway.methods.point import point_of
from clearway.questions.sampling.goal import Goal
from clearway.questions.sampling.sampler import Sampler
from clearway.questions.threshold.question import UNKNOWNS
from support import ask

CELL = "--dim 2 --radius 100nm --diffusivity 0.1um2/s"
FOR_A_HOLE = ("occupancy", "density", "particles", "radius")


def answer(command):
    return json.loads(ask(*shlex.split(command), "--json").stdout)


def drawn_keys(generator, is_anywhere):
    """A system with many sites, in which holes at the start run from very rare to common."""
    dim = int(generator.integers(1, 3))
    keys = {"dim": dim, "radius": "1 um", "diffusivity": "1 um2/s", "half_width": "20 um"}
    log_sites = generator.uniform(3, 14)
    occupancy = log_sites + generator.uniform(3, 10)
    keys["density"] = f"{occupancy / (2, math.pi)[dim - 1]:.4g}/um^{dim}"
    if is_anywhere:
        return keys | {"anywhere": f"{200 + math.exp(log_sites) / occupancy**dim:.4g} um^{dim}"}
    return keys | {"sites": round(math.exp(log_sites))}


def measured(keys, seed):
    return clearway.mfpt(clearway.PhysicalSystem.parse(**keys), precision=0.03, seed=seed)


def with_the_answer(keys, found):
    unknown, value = found.solved_for.replace("-", "_"), found.value
    if unknown in ("occupancy", "particles"):
        keys = {key: keys[key] for key in keys.keys() - {"density"}}
    units = {"density": f"/um^{keys['dim']}", "radius": "m", "size": "m"}
    return keys | {
        unknown: round(value) if unknown == "particles" else f"{value} {units.get(unknown, '')}"
    }


def log_scale(estimate, time, by_chance):
    """ln of the mean time, or of that of an exponential wait with this probability."""
    if not by_chance:
        return math.log(estimate.seconds), estimate.sampling_error
    chance, error = estimate.sampled_law.chance_within(time)
    hazard = -math.log1p(-chance)
    return math.log(time / hazard), error / (1 - chance) / hazard


@pytest.mark.parametrize("by_chance", [False, True])
@pytest.mark.parametrize(
    ("unknown", "is_anywhere"),
    [*((name, False) for name in UNKNOWNS), *((name, True) for name in FOR_A_HOLE)],
)
@pytest.mark.partly_thorough
def test_a_threshold_that_is_fed_back_gives_its_goal(unknown, is_anywhere, by_chance):
    generator = np.random.default_rng([30, list(UNKNOWNS).index(unknown), is_anywhere, by_chance])
    keys = drawn_keys(generator, is_anywhere)
    # A size can only lengthen the wait, and an at-most only shorten it.
    factor = generator.uniform(2, 5) ** (1 if unknown == "size" else -1)
    given = measured(keys, 0)
    time, chance = given.seconds * factor, None
    if by_chance:  # at times down to those at which the probability is all from the start
        time = given.seconds * 10 ** generator.uniform(-6, -1)
        chance = 1 - (1 - given.sampled_law.chance_within(time)[0]) ** (1 / factor)
    goal = math.log(time / -math.log1p(-chance)) if chance else math.log(time)
    found = clearway.threshold(keys, f"{time} s", solve_for=unknown, chance=chance, precision=0.03)
    there = with_the_answer(keys, found)
    value, error = log_scale(measured(there, 1), time, by_chance)
    # The threshold has an error of about 3% in the time, like the measurement that checks it.
    tolerance = 4 * math.hypot(error, 0.03)
    if unknown in ("at-most", "sites"):  # the first whole number that is enough
        key = unknown.replace("-", "_")
        fewer = measured(there | {key: found.value - 1}, 1)
        assert value - tolerance < goal < log_scale(fewer, time, by_chance)[0] + tolerance
    else:
        assert abs(value - goal) < tolerance < math.log(2) / 2  # it began twofold off, or more


@pytest.mark.parametrize("seed", range(6))
def test_the_mean_is_the_integral_of_the_probability_of_still_waiting(seed):
    keys = drawn_keys(np.random.default_rng([31, seed]), is_anywhere=seed % 2 == 0)
    found = measured(keys, seed)
    times = found.mfpt * np.geomspace(1e-5, 100, 250)
    waiting = [1 - found.sampled_law.chance_within(time)[0] for time in times]
    # The trapezoid rule in ln t is good to far better than this for so smooth an integrand.
    assert np.trapezoid(waiting * times, np.log(times)) == pytest.approx(found.mfpt, rel=2e-3)
    assert found.chance_within(0)[0] == found.clear_at_start


def test_a_threshold_for_a_probability_counts_the_holes_at_the_start():
    found = answer(f"threshold {CELL} --anywhere 100um^2 --chance 0.01 --time 1ns")
    occupancy = found["occupancy"]
    holes = 1e4 * occupancy * (occupancy - 1) / math.pi * math.exp(-occupancy)
    assert holes == pytest.approx(0.01, rel=0.03)


def test_a_hole_anywhere_is_at_least_as_likely_as_one_in_a_fixed_place():
    found = answer(
        "mfpt --dim 1 --occupancy 0.05 --half-width 20 --anywhere 5 --within 1e-12 --samples 5000"
    )
    assert found["clear_probability"] < found["clear_at_start"] == pytest.approx(found["chance"])
    assert found["clear_at_start_stderr"] > 0


@pytest.mark.parametrize("occupancy", [20, 36.3, 43.2, 200])
def test_a_tiny_probability_at_the_start_keeps_its_digits(occupancy):
    found = answer(f"mfpt --dim 2 --occupancy {occupancy} --sites 10000 --precision 0.1")
    one_site = (1 - math.pi / 66.6**2) ** found["particles"]
    assert found["clear_at_start"] == pytest.approx(-math.expm1(-1e4 * one_site), rel=1e-8, abs=0)


def test_a_time_too_short_for_a_float_keeps_its_logarithm():
    found = answer("mfpt --dim 2 --occupancy 5 --sites 1e6")
    log10_waiting = 1e6 * math.log10(1 - found["clear_probability"])
    assert log10_waiting - 15 < found["log10_mfpt"] < log10_waiting


def test_a_sweep_gives_a_sure_probability_in_a_few_digits():
    words = f"sweep {CELL} --density 955/um^2 --anywhere 100um^2 --vary radius=60,80nm --time 5s"
    printed = ask(*words.split(), "--precision", 0.1).stdout
    assert printed.count("above 0.999999") == 2
    assert printed.count("almost surely 0") == 1


def test_a_search_that_the_model_ends_says_where_and_why():
    keys = {"dim": 2, "anywhere": "1 um^2", "density": "10/um^2", "diffusivity": "0.1 um^2/s"}
    with pytest.raises(InputError, match=r"ended at 200 nm.*must have from 25"):
        clearway.threshold(keys, "5 s", solve_for="radius")


def test_auto_plans_no_trials_where_a_uniform_start_would_swamp_the_first_of_many():
    system = System.from_occupancy(2, 6, 10, barrier=-0.7, start="uniform", sites=100)
    effort = steps.order_for(system, 0.1)
    assert effort.point.method.label == "direct"
    assert effort.seconds < 60
    assert steps.order_for(replace(system, start="equilibrium"), 0.1).point.method.label == "rare"


def test_auto_turns_to_direct_if_trials_prove_unable_to_reach_the_precision():
    system = System.from_occupancy(1, 4, 10, barrier=-0.5, start="uniform", sites=10)
    trials = point_of(system.one_site, RARE)
    order = Goal(precision=0.1).order(system, math.inf)._replace(point=trials, samples=2000)
    assert Sampler().measure(order._replace(otherwise=None)).relative_error > 0.2
    by_direct = partial(Goal("direct", precision=0.1).order, system, math.inf)
    found = Sampler().measure(order._replace(otherwise=by_direct))
    assert (found.method, found.warning) == ("direct", "")
    assert found.relative_error <= 0.1
