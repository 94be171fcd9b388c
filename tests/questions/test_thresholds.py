"""Solving for the occupancy, the radius, the barrier and the level."""

import json
import math

import pytest

import clearway
from clearway import InputError, PhysicalSystem, System
from support import agrees, ask

UNITS = {"radius": "100 nm", "diffusivity": "0.1 um^2/s"}


def meets(seconds, **values):
    """Whether a system's mean time is so many seconds, within the errors of two answers."""
    found = clearway.mfpt(PhysicalSystem.parse(2, **UNITS | values), precision=0.01, seed=1)
    return agrees(found.seconds, found.seconds * found.relative_error, seconds, 0.01 * seconds)


def test_the_barrier_that_is_found_gives_the_deadline():
    found = clearway.threshold(2, 33.3, "1 h", solve_for="barrier", occupancy=30, **UNITS)
    assert (found.solved_for, found.warning) == ("barrier", "")
    assert 0 < found.value_stderr < 0.002
    assert meets(3600, occupancy=30, barrier=found.value)
    assert not meets(3600, occupancy=30, barrier=found.value + 0.01)


@pytest.mark.parametrize("half_width", [33.3, "0.4 um"], ids=["growing box", "fixed box"])
def test_so_does_the_radius_at_the_same_density(half_width):
    values = {"density": "955/um^2", "off_rate": "50/s", "binding_rate": "1e4/s"}
    found = clearway.threshold(2, half_width, "1 h", solve_for="radius", **UNITS | values)
    assert meets(3600, **values, half_width=half_width, radius=f"{found.value} m")


def test_without_units_the_radius_is_in_l0():
    found = clearway.threshold(1, 20, 1e4, solve_for="radius", particles=400)
    there = clearway.mfpt(System.from_species(1, [clearway.Species(400, radius=found.value)], 20))
    assert agrees(there.mfpt, there.stderr, 1e4, 100)


def test_the_next_lower_level_misses_the_deadline():
    found = clearway.threshold(1, 10, 1000, solve_for="at_most", occupancy=20)
    met, missed = (
        clearway.mfpt(System(1, 200, 10, at_most=k), precision=0.03).mfpt
        for k in (found.value, found.value - 1)
    )
    assert met < 1000 < missed
    assert found.value_stderr == 0
    assert clearway.threshold(1, 10, 1e12, solve_for="at-most", occupancy=20).value == 0


@pytest.mark.parametrize(("time", "chance"), [(3, 0.9), (1e5, 0.9), (100, 0.001)])
@pytest.mark.partly_thorough
def test_a_probability_by_the_deadline(time, chance):
    found = clearway.threshold(2, 10, time, chance=chance)
    there, error = clearway.mfpt(
        System.from_occupancy(2, found.occupancy, 10), seed=1
    ).chance_within(time)
    assert agrees(there, error, chance, error)


def test_a_mixture_is_diluted_as_a_whole():
    species = ["occupancy=20", "occupancy=10, diffusivity=0.2, radius=1.2"]
    found = clearway.threshold(2, 33.3, 1e6, species=species)
    mixture = found.question.description.system
    there = clearway.mfpt(mixture.with_particles(mixture.particles / found.dilution(30)[0]), seed=1)
    assert agrees(there.mfpt, there.stderr, 1e6, 1e4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"binding_rate": 0.01, "solve_for": "barrier"}, "binding alone takes 100 "),
        ({"binding_rate": 100, "chance": 0.9}, "binding alone has a probability of 0.632"),
        ({"start": "uniform", "solve_for": "barrier"}, "who start inside must still leave"),
        ({"solve_for": "speed"}, "takes occupancy, radius, barrier, at-most, size"),
        ({"chance": 90}, "between 0 and 1"),
    ],
)
def test_it_says_why_there_is_no_answer(options, message):
    with pytest.raises(InputError, match=message):
        clearway.threshold(1, 3, 0.01, occupancy=5, precision=0.1, **options)


@pytest.mark.thorough
def test_the_radius_is_that_of_a_species_in_the_system():
    species = "density=300/um^2, radius=50nm"
    found = clearway.threshold(2, 33.3, "1 s", solve_for="radius", species=species, **UNITS)
    assert meets(1, species=f"density=300/um^2, radius={found.value} m")
    assert "300 per µm², diffusivity 0.1 µm²/s" in str(found)


@pytest.mark.parametrize(
    ("name", "unit", "given"),
    [
        ("density", "/um^2", UNITS),
        ("entry_chance", "", UNITS | {"occupancy": 30}),
        ("radius", "m", {"density": "955/um^2", "diffusivity": UNITS["diffusivity"]}),
    ],
)
def test_what_is_solved_for_need_not_be_given(name, unit, given):
    found = clearway.threshold(2, 33.3, "1 h", solve_for=name, **given)
    assert meets(3600, **given | {name: f"{found.value} {unit}"})


def test_a_probability_very_near_1_has_an_answer_or_a_true_refusal():
    found = clearway.threshold(1, 10, 10, chance="99.999%")
    for factor, is_met in ((0.6, True), (1.5, False)):
        there = clearway.mfpt(System.from_occupancy(1, factor * found.occupancy, 10), samples=2e6)
        assert (there.chance_within(10)[0] > 0.99999) == is_met
    with pytest.raises(InputError, match=r"takes 1\.2e\+10 samples"):
        clearway.threshold(1, 10, 10, chance=1 - 1e-9)


def test_results_show_in_a_notebook_as_their_answer():
    cell = PhysicalSystem.parse(1, **UNITS, species="name=<b>, occupancy=2, barrier=0.1")
    estimate = clearway.mfpt(cell, samples=300)
    found = clearway.threshold(1, 3, 5, precision=0.1)
    for result, label in ((estimate, "Mean time"), (found, "Highest occupancy")):
        assert label in str(result)
        assert f">{label}</th>" in result._repr_html_()
    assert "&lt;b&gt;" in estimate._repr_html_()
    assert estimate.seconds == pytest.approx(0.1 * estimate.mfpt)
    assert found.value == found.occupancy
    assert math.isfinite(found.value_stderr)


def test_sites_are_found_where_the_time_to_stay_clear_is_most_of_the_deadline():
    patch = ["--radius", "100nm", "--diffusivity", "0.1 um^2/s", "--density", "200/um^2"]
    question = ["--clear-for", "1ms", "--time", "1.5ms", "--solve-for", "sites", "--chance", 0.9]
    printed = ask("threshold", "--dim", 2, *patch, *question, "--json").stdout
    assert json.loads(printed)["value"] == pytest.approx(3900, rel=0.06)


def test_a_value_of_what_is_solved_for_is_named_as_unused():
    system = ["--occupancy", 12, "--barrier", 1, "--precision", 0.1]
    done = ask("threshold", "--dim", 2, *system, "--time", 1, "--solve-for", "barrier")
    assert "--barrier is not used" in done.stderr
