"""Particles with a size: their count, their equivalent system, and what the answers say."""

import json
import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from validation.hard_simulator import Fluid

import clearway
from clearway import InputError, Species, System
from clearway.derived.size import equivalent_system
from clearway.model import hard
from clearway.pipeline.tables import Tables
from support import REFERENCE, ask, read_rows, snakemake

CELL = ["--dim", 2, "--density", "955/um^2", "--radius", "100nm", "--diffusivity", "0.1 um^2/s"]
ROWS = [{k: float(v) for k, v in row.items()} for row in read_rows(REFERENCE / "hard.csv")]


def answer(*words):
    return json.loads(ask(*words, "--json").stdout)


@st.composite
def sized_systems(draw):
    dim, occupancy = draw(st.integers(1, 3)), 10 ** draw(st.floats(-2, 3.5))
    coverage = hard.MOST_COVERAGE[dim] * 10 ** draw(st.floats(-4, 0))
    with suppress(InputError):
        return System.from_occupancy(
            dim, occupancy, 10 ** draw(st.floats(1, 2.5)),
            size=2 * (coverage / occupancy) ** (1 / dim),
            at_most=draw(st.sampled_from([0, int(draw(st.floats(0, 1.3)) * occupancy)])),
            barrier=draw(st.sampled_from([0, draw(st.floats(-3, 50))])),
        )  # fmt: skip
    return assume(False)


@given(sized_systems())
def test_the_equivalent_system_is_points_that_are_clear_as_often(system):
    points = equivalent_system(system)
    assert (points.size, points.at_most) == (0, system.at_most)
    assert points.log_chances == pytest.approx(system.log_chances, rel=1e-5, abs=1e-3)


@given(st.floats(0.05, 3000), st.floats(1e-4, 0.5))
def test_rods_leave_a_gap_with_the_exact_probability(occupancy, coverage):
    assume((size := 2 * coverage / occupancy) <= 2)
    system = System.from_occupancy(1, occupancy, 1e4, size=size)
    density = system.occupancy / 2
    free = (
        1 - density * size
    )  # the gaps between rods are exponential, with this fraction of the line
    exact = math.log(free) - (2 - size) * density / free
    assert system.log_empty_probability == pytest.approx(exact, rel=1e-9)


@pytest.mark.thorough
@pytest.mark.parametrize("seed", range(6))
def test_the_probability_of_being_clear_is_that_of_a_simulation(seed):
    generator, dim = np.random.default_rng(seed), seed % 3 + 1
    occupancy, barrier = generator.uniform(2, 4), generator.uniform(0.2, 0.6) * (seed > 2)
    coverage = hard.MOST_COVERAGE[dim] * generator.uniform(0.4, 1)
    size = 2 * (coverage / occupancy) ** (1 / dim)
    system = System.from_occupancy(dim, occupancy, 300, size=size, barrier=barrier)
    fluid = Fluid(dim, occupancy, size, barrier, system.mean_inside, seed=seed)
    measured = math.log(fluid.probabilities(1000)[:, 0].mean())
    assert measured == pytest.approx(system.log_empty_probability, abs=0.15)
    assert measured < replace(system, size=0).log_empty_probability - 0.3


@pytest.mark.parametrize(
    "row", ROWS, ids=lambda row: "-".join(f"{v:g}" for v in [*row.values()][:6])
)
@pytest.mark.partly_thorough
def test_the_reference_times_are_within_the_stated_error(row):
    options = {key: row[key] for key in ("size", "at_most", "barrier")}
    system = System.from_occupancy(row["dim"], row["occupancy"], **options)
    found = clearway.mfpt(system, precision=0.04)
    assert not found.warning
    assert found.sampling_error <= 0.04 < found.model_error
    assert abs(math.log(row["mfpt"]) - found.log_mfpt) < 1.5 * found.relative_error
    usual = 0.3 if row["at_most"] or row["barrier"] else 0.1
    assert found.model_error <= math.hypot(usual, 0.003 * row["log_clear"]) + 1e-4
    assert system.log_empty_probability == pytest.approx(row["log_clear"], rel=0.006)


def test_the_t_cell_says_that_it_is_approximate_and_by_how_much():
    words = "mfpt", *CELL, "--size", "12nm", "--within", "1 year"
    found, text = answer(*words), ask(*words).stdout
    assert found["ci95"][0] < 6.1e11 < found["ci95"][1]
    assert found["coverage"] == pytest.approx(0.108, abs=1e-4)
    total = math.hypot(found["model_error"], found["sampling_error"])
    assert found["stderr"] == pytest.approx(total * found["mfpt"])
    assert found["chance_stderr"] == pytest.approx(total * found["chance"], rel=0.02)
    assert 750 < found["factor_over_points"] < 1050
    assert "000 years ± 15% (5." in text.splitlines()[0]


def test_no_size_changes_nothing_and_a_tiny_one_next_to_nothing():
    points = answer("mfpt", *CELL)
    assert answer("mfpt", *CELL, "--size", 0) == answer("mfpt", *CELL, "--size", "0 nm") == points
    tiny = answer("mfpt", *CELL, "--size", "0.01nm")
    assert tiny["model_error"] < 1e-5
    assert tiny["mfpt"] == pytest.approx(points["mfpt"], rel=0.06)


def test_a_species_own_units_and_a_binding_rate_carry_over():
    plain = System.from_occupancy(2, 9, 20, size=0.2, binding_rate=8)
    scaled = System.from_species(2, [Species(plain.particles, 2, 2)], 40, size=0.4, binding_rate=4)
    first, second = (clearway.mfpt(one, precision=0.01) for one in (plain, scaled))
    assert second.mfpt == pytest.approx(2 * first.mfpt, rel=0.05)
    assert first.mfpt > math.exp(-plain.log_empty_probability) / 8 > 10 * first.clearing.mfpt


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        (["--species", "density=5/um^2"], "several species"),
        (["--off-rate", "1/s"], "turnover"),
        (["--start", "uniform", "--barrier", 1], "uniform start"),
        (["--half-width", 9], "small box"),
        (["--half-width", 10, "--barrier", -3, "--size", "1nm"], "small box"),
        (["--size", "201nm"], "larger than the region"),
        (["--size", "21nm"], "coverage of 0.331, and the limit in 2D is 0.3"),
        (["--barrier", -4], "in the well"),
        (["--at-most", 90], "coverage above the limit"),
        (["--method", "paper"], "paper method has no size"),
        (["--size", "-1nm"], "the size"),
        (["--size", "12"], "has no unit"),
    ],
)
def test_what_was_not_checked_is_refused_by_name(flags, named):
    assert named in ask("mfpt", *CELL, "--size", "12nm", *flags, status=2).stderr


@pytest.mark.thorough
@pytest.mark.parametrize("unknown", ["size", "density", "radius", "barrier"])
def test_a_threshold_meets_its_deadline_and_carries_the_models_error(unknown):
    values = {
        "density": "955/um^2",
        "radius": "100 nm",
        "diffusivity": "0.1 um^2/s",
        "size": "12 nm",
    }
    found = clearway.threshold(2, 33.3, "1e10 s", solve_for=unknown, precision=0.03, **values)
    unit = {"density": "/um^2", "barrier": ""}.get(unknown, " m")
    there, beyond = (
        clearway.mfpt(clearway.PhysicalSystem.parse(2, **values | {unknown: f"{value}{unit}"}))
        for value in (found.value, found.value + found.value_stderr)
    )
    assert there.seconds == pytest.approx(1e10, rel=0.1)
    assert abs(beyond.log_mfpt - there.log_mfpt) == pytest.approx(there.model_error, rel=0.35)


def test_a_sweep_can_start_from_points():
    rows = answer("sweep", *CELL, "--vary", "size=0,6,12nm", "--precision", 0.05)["rows"]
    assert [(row["value"], row["size"]) for row in rows] == [(0, 0), (6, 0.06), (12, 0.12)]
    for column in ("mfpt", "model_error"):
        assert rows[0][column] < rows[1][column] < rows[2][column]


@pytest.mark.thorough
def test_a_scenario_takes_a_size(finished):
    scenario = {
        "name": "rods", "dim": 1, "radius": "25 nm", "diffusivity": "0.1 um^2/s", "occupancy": 9,
        "size": "2 nm", "deadline": "1 s", "vary": "size=0,1,2nm",
    }  # fmt: skip
    config = {"scenarios": [scenario], "scan": {"precision": 0.1}}
    (finished / "mine.json").write_text(json.dumps(config))
    snakemake(finished, "--configfile", "mine.json")
    tables = Tables.in_folder(finished / "results")
    given = tables.csv("scenarios").query("given").iloc[0]
    assert given.coverage == pytest.approx(0.36, abs=1e-3)
    assert given.relative_error > given.model_error > 0.1
    assert given.threshold_occupancy < 9
    assert tables.csv("sweeps").model_error.gt(0).tolist() == [False, True, True]
    assert "includes the model" in (finished / "results/report.html").read_text()


def test_the_default_studies_ask_more_of_larger_molecules(quick):
    tables = Tables.in_folder(quick / "results/quick")
    enough, sizes = tables.csv("what_it_takes").set_index("key").value, tables.csv("sizes")
    for key in ("dilution", "barrier", "at_most"):
        assert enough[f"sized_{key}"] > enough[key]
    assert sizes.size_nm.tolist() == [0, 4, 8, 12, 16]
    assert sizes.factor_over_points.is_monotonic_increasing
