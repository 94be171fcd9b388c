"""A region that must stay empty: against references, closed forms and a simulator."""

import json
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, special
from validation import lasting
from validation.random_systems import decades, z_score
from validation.references import known, rows

import clearway
from clearway import InputError, Species, System
from clearway.theory.sausage import openings_of, sausage
from support import ask

ROWS = known("lasting")
CELL = {"dim": 2, "radius": "100nm", "diffusivity": "0.1 um^2/s"}


@pytest.mark.parametrize("index", range(len(ROWS)))
def test_it_matches_the_reference(index):
    system, mfpt, *_ = ROWS[index]
    exact = float(rows("lasting")[index]["log_clear_throughout"])
    assert openings_of(system).log_probability == pytest.approx(exact, rel=1e-5)
    found = clearway.mfpt(system, precision=0.025)
    assert not found.warning
    assert abs(found.log_mfpt - math.log(mfpt)) < 2 * found.model_error < 0.3


def spitzers_integral(t):
    """The area that a disc sweeps, over its own, as an integral of Bessel functions."""

    def integrand(log_u):
        u = math.exp(log_u)
        return -math.expm1(-t * u * u) / u**2 / (special.j0(u) ** 2 + special.y0(u) ** 2)

    middle = -math.log(t) / 2
    lowest = middle - 30
    # Below that J₀ is 1 and Y₀ a logarithm, so the rest has a closed form.
    y0 = special.y0(math.exp(lowest))
    rest = t * math.pi / 2 * (math.pi / 2 + math.atan(y0))
    return 1 + 8 / math.pi**2 * (
        rest + integrate.quad(integrand, lowest, middle + 18, limit=200)[0]
    )


@pytest.mark.parametrize("seed", range(8))
def test_the_swept_volume_and_its_growth(seed):
    t = decades(np.random.default_rng(seed), 1e-9 if seed % 2 else 1e-2, 4)
    assert sausage(2, t).volume - 1 == pytest.approx(spitzers_integral(t) - 1, rel=1e-5)
    for dim in (1, 2, 3):
        slope = (sausage(dim, 1.01 * t).volume - sausage(dim, 0.99 * t).volume) / 0.02
        assert sausage(dim, t).growth == pytest.approx(slope, rel=1e-3)


@pytest.mark.parametrize("sites", [1, 30, 10**9])
def test_no_wait_is_shorter_and_the_first_are_exact(sites):
    system = System(1, 40, 10, clear_for=0.1, sites=sites)
    _, log_q, frequency = openings_of(system)
    found = clearway.mfpt(system, precision=0.03)
    probabilities, errors = found.chance_within([0, 0.0999, 0.1, 0.15, 0.2])
    one_site = math.exp(log_q) * np.array([0, 0, 1, 1 + frequency / 2, 1 + frequency])
    assert probabilities == pytest.approx(1 - (1 - one_site) ** sites)
    assert not errors.any()
    assert found.answer()[0]["ci95"][0] >= 0.1 * (1 - 1e-12)
    assert found.clear_at_start == 0


@pytest.mark.parametrize("sites", [1, 30])
def test_the_mean_is_the_integral_of_the_survival_function(sites):
    found = clearway.mfpt(System(1, 40, 10, clear_for=0.1, sites=sites), precision=0.03)
    times = 0.1 + np.geomspace(1e-5, 20 * found.mfpt, 150)
    survival, errors = found.survival(times)
    assert (np.diff(survival) <= 1e-15).all()
    assert 0.1 + np.trapezoid(survival, times) == pytest.approx(found.mfpt, rel=0.01)
    assert errors[np.searchsorted(times, found.mfpt)] > 0.025  # which is the model's error


def test_the_shortest_time_gives_the_first_clearing():
    found = clearway.mfpt(System.from_occupancy(2, 30, clear_for=1e-9), precision=0.02)
    sampled = replace(found, relative_error=found.sampling_error)
    assert abs(z_score(sampled, found.clearing)) < 4


@pytest.mark.thorough
def test_random_systems_match_the_simulator_and_would_not_with_another_time():
    simulated = [lasting.simulated(3, 1.0, index) for index in range(10)]
    assert lasting.passes(simulated)
    halved = [replace(each.system, clear_for=each.system.clear_for / 2) for each in simulated]
    pairs = zip(simulated, halved, strict=True)
    assert not lasting.passes([each._replace(system=system) for each, system in pairs])


@pytest.mark.parametrize("solve_for", ["density", "radius", "sites"])
@pytest.mark.partly_thorough
def test_a_threshold_meets_its_deadline(solve_for):
    cell = CELL | {"density": "400/um^2", "clear_for": "1 ms"}
    found = clearway.threshold(**cell, time="5 s", solve_for=solve_for, precision=0.03)
    unit = {"density": "/um^2", "radius": " m", "sites": ""}[solve_for]
    there = clearway.mfpt(cell | {solve_for: f"{found.value}{unit}"}, precision=0.02)
    assert there.seconds == pytest.approx(5, rel=0.15)
    assert "model's error is included" in str(found)


def test_a_deadline_that_is_too_soon_is_refused():
    with pytest.raises(InputError, match="no wait is shorter than clear-for, which is 10 ms"):
        clearway.threshold(**CELL, clear_for="10 ms", time="10 ms")


def test_sheets_and_uncertain_inputs_take_both_times():
    sheet = pd.DataFrame({"Clear for (ms)": [1, None], "Frame interval (ms)": [None, 50]})
    answers = clearway.conditions(sheet, **CELL, occupancy=30, precision=0.03)
    assert list(answers.mfpt) == pytest.approx([3.5e12, 5.4e11], rel=0.15)
    spread = clearway.uncertainty(**CELL, occupancy=30, clear_for="0.5 to 1.5 ms", draws=32)
    assert spread.log10_median == pytest.approx(math.log10(3.5e12), abs=0.15)
    assert spread.log10_median_stderr > 0.04  # which is the model's error


def test_the_command_says_what_it_assumed(tmp_path):
    flags = [f"--{key}={value}" for key, value in CELL.items()] + ["--occupancy", 30]
    flags += ["--clear-for", "1ms", "--precision", 0.05]
    printed = ask("mfpt", *flags, "--plot", tmp_path / "wait.png").stdout
    assert "for 1 ms without a break" in printed
    assert "of the simulation and the model" in printed
    answer = json.loads(ask("mfpt", *flags, "--json").stdout)
    assert answer["clear_for"] == 0.001
    assert answer["clearing_time"] == pytest.approx(6.5e8, rel=0.2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"at_most": 1}, "not supported with at-most"),
        ({"size": 0.1}, "not supported with a size"),
        ({"off_rate": 1}, "not supported with an off-rate"),
        ({"barrier": 1}, "not supported with a barrier"),
        ({"trapped_share": 0.3, "trapped_time": 1}, "not supported with trapping"),
        ({"anywhere": 100}, "anywhere is not supported with clear-for"),
        ({"binding_rate": 1}, "a binding rate and clear-for each"),
        ({"half_width": 1.9}, "wall so near the region: use a half-width of 1.95 L0"),
        ({"occupancy": 1001}, "an occupancy above 1,000"),
        ({"clear_for": 4.1}, "the limit is 4 times"),
        ({"clear_for": -1}, "clear-for must be a finite number above 0"),
    ],
)
def test_what_was_not_checked_is_refused_by_name(options, message):
    with pytest.raises(InputError, match=message):
        System.from_occupancy(**{"dim": 2, "occupancy": 10, "clear_for": 0.1} | options)


def test_species_that_differ_too_much_are_refused():
    with pytest.raises(InputError, match="differ over 1,000-fold"):
        System.from_species(1, [Species(5), Species(5, 9e-4)], 10, clear_for=0.1)
