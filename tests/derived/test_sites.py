"""The first of many sites, a hole anywhere, and how long a hole lasts."""

import json
import math
import shlex
from dataclasses import replace

import numpy as np
import pytest
from validation.exact_chain import exact_log_first_time
from validation.hole_simulator import first_hole, largest_empty_radius
from validation.references import rows, system_of

import clearway
from clearway import InputError, PhysicalSystem, Species, System
from clearway.derived import steps
from clearway.derived.sites.anywhere import holes_at_start
from clearway.methods.method import TRUNCATED
from clearway.methods.point import point_of
from clearway.pipeline.tables import Tables
from clearway.studies.registry import load_plan
from support import ROOT, agrees, ask, snakemake

CELL = "--dim 2 --occupancy 30 --radius 100nm --diffusivity 0.1um2/s"
STUCK = System.from_species(1, [Species(16, 0, 1, 1), Species(0.4, 0, 1, 1e-6)], 2)


def answer(command):
    return json.loads(ask(*shlex.split(command), "--json").stdout)


@pytest.mark.parametrize("row", rows("sites"), ids=lambda row: f"{row['species']}-{row['sites']}")
@pytest.mark.partly_thorough
def test_the_exact_rows(row):
    system = replace(system_of(row), sites=int(row["sites"]))
    found, exact = clearway.mfpt(system, precision=0.01), float(row["mfpt"])
    assert not found.warning
    assert agrees(found.mfpt, found.stderr, exact, 1e-4 * exact)  # the table has five digits
    at_start = found.answer()[0]["clear_at_start"]
    assert at_start == pytest.approx(float(row["clear_at_start"]), rel=1e-3)
    if (log_chain := exact_log_first_time(system)) is not None:  # which the random suite relies on
        assert math.exp(log_chain) == pytest.approx(exact, rel=2e-4)


@pytest.mark.parametrize("row", rows("anywhere"), ids=lambda row: row["particles"])
def test_a_hole_anywhere_is_within_its_stated_error(row):
    sizes = int(row["dim"]), int(row["particles"]), float(row["half_width"])
    found = clearway.mfpt(System(*sizes, anywhere=float(row["area"])), precision=0.03)
    assert found.model_error == (0.1 if holes_at_start(found.system) < 0.03 else 0.25)
    assert abs(math.log(found.mfpt / float(row["mfpt"]))) < 2.5 * found.relative_error


@pytest.mark.thorough
@pytest.mark.parametrize(
    "system",
    [
        System(1, 3, 2, sites=8),
        System(1, 60, 10, sites=300),
        replace(STUCK, sites=3),
        System(1, 24, 2, off_rate=1, binding_rate=3, at_most=2, sites=40),
    ],
    ids=["samples", "trials, with many clear at the start", "a stuck species", "binding"],
)
def test_the_error_bar_is_the_spread_over_seeds(system):
    found = [clearway.mfpt(system, precision=0.05, seed=seed, cores=1) for seed in range(30)]
    spread = np.std([estimate.log_mfpt for estimate in found], ddof=1)
    stated = math.sqrt(np.mean([estimate.relative_error**2 for estimate in found]))
    assert 0.55 < spread / stated < 1.45  # thirty seeds fix that ratio to 13%


@pytest.mark.thorough
def test_the_mean_and_the_probability_are_those_of_the_least_of_direct_samples():
    site, sites = System(1, 40, 10, barrier=0.3, start="uniform"), 12
    least = clearway.mfpt(site, "direct", samples=9000 * sites).times.reshape(-1, sites).min(axis=1)
    found = clearway.mfpt(replace(site, sites=sites), precision=0.008, seed=1)
    assert agrees(found.mfpt, found.stderr, least.mean(), least.std() / math.sqrt(len(least)))
    for time in (0, *np.quantile(least, [0.5, 0.9])):
        chance = np.mean(least <= time)
        error = math.sqrt(chance * (1 - chance) / len(least))
        ours, our_error = found.chance_within(time)
        assert abs(ours - chance) < 4 * math.hypot(error, our_error) < 0.03


def test_a_horizon_that_cuts_off_the_stuck_waits_shows_in_the_error():
    point = point_of(STUCK, TRUNCATED, horizon=4096.0)
    found = steps.derived_answer(replace(STUCK, sites=2), point.summarise(point.draw(0, 0, 2000)))
    assert found.relative_error > 0.3
    assert "only roughly" in found.warning


def test_one_site_changes_nothing_and_other_numbers_share_its_samples():
    cell = System.from_occupancy(2, 30)
    assert replace(cell, sites=1) == cell
    counts = (1, 100, 10**4, 10**8)
    assert len({steps.order_for(replace(cell, sites=count), 0.01).point for count in counts}) == 1
    values = answer(f"mfpt {CELL} --precision 0.05")
    assert values == answer(f"mfpt {CELL} --precision 0.05 --sites 1")
    assert (values["sites"], values["clear_at_start"]) == (1, values["clear_probability"])


def test_the_t_cell():
    one, many, hole = (
        answer(f"mfpt {CELL} --within 5s {flag}")
        for flag in ("", "--sites 1e4", "--anywhere 100um^2")
    )
    assert many["mfpt"] == pytest.approx(one["mfpt"] / 1e4, rel=0.01)
    assert many["chance"] == pytest.approx(1e4 * one["chance"], rel=0.01)
    assert hole["sites"] == pytest.approx(1 + 0.04 * 1e4 * (60 - 5) ** 2, rel=0.01)
    assert hole["ci95"][1] / hole["mfpt"] > math.exp(1.95 * hole["model_error"]) > 1.2
    assert hole["chance_stderr"] > 0.09 * hole["chance"]
    for values in (one, many, hole):
        assert values["clear_time"] == pytest.approx(60e-6, rel=0.04)
    assert "clear_time" not in answer("mfpt --dim 2 --occupancy 2 --precision 0.1")


def test_a_site_that_is_almost_surely_clear_is_said_to_be(tmp_path):
    words = shlex.split(f"mfpt --dim 2 --occupancy 5 --sites 1e9 --plot {tmp_path}/chance.png")
    assert ask(*words).stdout.startswith("At the start  some site is clear already, almost surely")
    values = answer("mfpt --dim 2 --occupancy 8 --anywhere 1000")
    assert values["clear_at_start"] > 0.99
    assert "upper bound" in values["warning"]


def test_a_wait_too_long_for_a_float_is_divided_by_the_sites():
    one, many = (
        clearway.mfpt(System.from_occupancy(1, 900, sites=sites), samples=2000)
        for sites in (1, 1e9)
    )
    assert many.log10_mfpt == pytest.approx(one.log10_mfpt - 9)


def test_a_size_and_a_binding_rate_go_with_sites():
    cell = {"occupancy": 30, "size": "12 nm", "binding_rate": "1e4/s"}
    one, many = (
        clearway.mfpt(PhysicalSystem.parse(2, "100 nm", "0.1 um^2/s", **cell, sites=sites))
        for sites in (1, 1000)
    )
    for part in (lambda own: own, lambda own: own.clearing, lambda own: own.as_points):
        assert part(many).seconds == pytest.approx(part(one).seconds / 1000, rel=0.03)
    assert many.model_error == pytest.approx(one.model_error, rel=0.01)
    assert many.one_site.seconds == pytest.approx(one.seconds, rel=0.03)


@pytest.mark.parametrize(
    ("flags", "unknown"),
    [("--sites 1e4", "barrier"), ("--anywhere 100um^2", "radius"), ("", "sites")],
)
def test_a_threshold_meets_its_deadline(flags, unknown):
    system = f"--dim 2 --density 955/um^2 --diffusivity 0.1um2/s --precision 0.02 {flags}"
    found = answer(f"threshold {system} --radius 100nm --time 5s --solve-for {unknown}")
    radius = "" if unknown == "radius" else "--radius 100nm"
    there = answer(f"mfpt {system} {radius} --{unknown} {found['value']}{found['value_unit']}")
    assert there["mfpt"] == pytest.approx(5, rel=0.07)
    assert (found["value_stderr"] / found["value"] > 0.0015) or unknown != "radius"


@pytest.mark.parametrize(("time", "fewest"), [(1e6, 1), (1e5, 2), (170, 5)])
def test_the_fewest_sites_where_waits_are_uneven(time, fewest):
    """sites.csv has 211,000 for one, 19,109 for two and 158 for five. Four take far longer."""
    found = clearway.threshold(1, 2, time, solve_for="sites", species=STUCK.species, precision=0.03)
    assert found.value == fewest


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        ("--anywhere 100 --sites 5", "sites"),
        ("--anywhere 100 --size 0.1", "a size"),
        ("--anywhere 100 --at-most 1", "at-most"),
        ("--anywhere 100 --binding-rate 1", "a binding rate"),
        ("--anywhere 100 --off-rate 1", "an off-rate"),
        ("--anywhere 100 --entry-chance 0.5", "a barrier"),
        ("--anywhere 100 --species occupancy=1", "several species"),
        ("--anywhere 1000 --dim 3", "3 dimensions"),
        ("--anywhere 100 --occupancy 300", "an occupancy above 200"),
        ("--anywhere 100 --half-width 2", "so small a box"),
        ("--anywhere 24.9", "from 25"),
        ("--anywhere 1um --radius 100nm --diffusivity 1um2/s", "is not an area"),
        ("--sites 0", "from 1 to 1,000,000,000,000"),
        ("--sites 2.5", "whole number"),
        ("--sites 2e12", "from 1 to 1,000,000,000,000"),
        ("--sites 2000 --occupancy 9 --method direct --samples 50", "too few for the first"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(flags, named):
    assert named in ask("mfpt", "--dim", 2, "--occupancy", 20, *flags.split(), status=2).stderr


@pytest.mark.parametrize("unknown", ["barrier", "at-most", "size", "sites"])
def test_a_threshold_of_a_hole_anywhere_refuses_the_same(unknown):
    with pytest.raises(InputError, match="anywhere"):
        clearway.threshold(2, 10, 1, solve_for=unknown, occupancy=20, anywhere=100)


@pytest.mark.thorough
def test_the_brute_force_simulator_finds_the_largest_hole_and_agrees_with_the_formula():
    generator = np.random.default_rng(27)
    positions = generator.uniform(0, 6, (60, 2))
    grid = np.stack(np.meshgrid(*[np.arange(0, 6, 0.02)] * 2), -1).reshape(-1, 1, 2)
    nearest = np.linalg.norm((grid - positions + 3) % 6 - 3, axis=2).min(axis=1)
    assert largest_empty_radius(positions, 6) == pytest.approx(nearest.max(), abs=0.015)
    times = [first_hole(1, 70, 20, generator) for _ in range(300)]
    formula = clearway.mfpt(System(1, 70, 10, anywhere=20), precision=0.03)
    assert np.mean(times) == pytest.approx(formula.mfpt, rel=0.25)


@pytest.mark.thorough
def test_scenarios_take_sites_and_an_area(finished):
    rod = {"dim": 1, "radius": "1 um", "diffusivity": "1 um2/s", "half_width": 10, "occupancy": 12}
    scenarios = [
        rod | {"name": "Sites", "deadline": "1 s", "sites": 50, "vary": "sites=1,50"},
        rod | {"name": "Hole", "deadline": "1 s", "anywhere": "40 um"},
    ]
    overlay = {"scenarios": scenarios, "scan": {"precision": 0.1}}
    (finished / "mine.json").write_text(json.dumps(overlay))
    snakemake(finished, "--configfile", "mine.json")
    tables = Tables.in_folder(finished / "results")
    many, hole = tables.csv("scenarios").query("given").itertuples()
    sweep = tables.csv("sweeps")
    assert (many.sites, many.model_error, hole.model_error) == (50, 0, 0.1)
    assert many.mfpt == sweep.mfpt[1] == pytest.approx(sweep.mfpt[0] / 50, rel=0.1)
    asked = clearway.threshold(1, 10, 1, sites=50, precision=0.03)
    error = math.hypot(asked.stderr, many.threshold_stderr)
    assert abs(many.threshold_occupancy - asked.occupancy) < 4 * error < 1
    assert "the first of 50 that are independent" in (finished / "results/report.html").read_text()


def test_the_default_studies_draw_nothing_for_many_sites(tmp_path):
    (tmp_path / "without.yaml").write_text("figures: {omit: [new_sites]}")
    quick = ROOT / "config/quick.yaml"
    assert load_plan([quick]).samples == load_plan([quick, tmp_path / "without.yaml"]).samples


def test_the_report_says_what_is_for_one_patch_and_what_many_sites_change(quick):
    results = quick / "results/quick"
    tables, report = Tables.in_folder(results), (results / "report.html").read_text()
    sites = tables.csv("sites").query("question == 'sites' and size_nm == 0").set_index("sites")
    assert sites.mfpt[1] == pytest.approx(tables.csv("claims").set_index("key").value["t_cell"])
    assert sites.mfpt[10_000] == pytest.approx(sites.mfpt[1] / 10_000, rel=0.01)
    enough = tables.csv("what_it_takes").set_index("key").value
    assert 1 < enough.anywhere_dilution < enough.sites_dilution < enough.dilution
    assert 0 < enough.sites_barrier < enough.barrier
    for words in ("about one patch", "10,000 receptors would wait", "not safe"):
        assert words in report


def test_one_site_can_be_enough():
    found = clearway.threshold(1, 2, 100, solve_for="sites", occupancy=2, precision=0.1)
    assert found.value == 1
    assert "one site is enough" in str(found)


@pytest.mark.parametrize("sites", [2, 10**6, 10**12])
def test_sites_that_are_always_clear_have_no_wait(sites):
    found = clearway.mfpt(System(1, 1, 2, at_most=2, sites=sites))
    assert (found.mfpt, found.chance_within(0)[0]) == (0, 1)
