"""The wait for a clear frame: against references, a plain camera and exact chains."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from validation import plain_simulator
from validation.exact_chain import exact_log_first_time, exact_time
from validation.random_systems import LARGEST_Z, check, decades, z_score
from validation.references import known

import clearway
from clearway import InputError, Species, System
from clearway.methods.choice import choose_point
from clearway.methods.point import point_with_identity
from support import agrees, ask, read_rows

ROWS = known("frames")
CELL = ["--dim", 2, "--radius", "100nm", "--diffusivity", "0.1 um^2/s"]


def measured(system, method="auto", precision=0.013):
    found = clearway.mfpt(system, method, precision=precision)
    assert not found.warning
    return found.mfpt, found.stderr


def plain_camera(system, films, frames, rng):
    """Return the number of each film's first clear frame, or `frames` if it has none."""
    box = system.half_width
    places = rng.uniform(-box, box, (films, system.particles, system.dim))
    first = np.full(films, frames)
    for frame in range(frames):
        inside = np.count_nonzero(np.square(places).sum(axis=2) < 1, axis=1)
        first[(inside <= system.at_most) & (first == frames)] = frame
        places += rng.normal(0, math.sqrt(2 * system.frame_interval), places.shape)
        places = (places + box) % (2 * box) - box
    return first


@pytest.mark.parametrize("row", ROWS, ids=range(2, 2 + len(ROWS)))
@pytest.mark.partly_thorough
def test_it_matches_the_reference(row):
    assert agrees(*measured(row.system), row.mfpt, row.stderr)


@pytest.mark.parametrize("row", [ROWS[0], ROWS[1], ROWS[7]], ids=["1D", "far apart", "3D"])
@pytest.mark.parametrize("method", ["direct", "rare"])
def test_each_method_matches_the_reference(row, method):
    assert agrees(*measured(row.system, method), row.mfpt, row.stderr)


def test_paired_trials_match_direct_samples():
    system = System(1, 14, 3, frame_interval=0.001)
    trials = clearway.mfpt(system, "rare", precision=0.015)
    assert trials.estimator == "paired trials"
    assert agrees(trials.mfpt, trials.stderr, *measured(system, "direct", 0.01))
    assert z_score(trials, trials.clearing) > 4


@pytest.mark.thorough
def test_every_feature_together_matches_the_plain_simulator():
    trapped = Species(12, trapped_share=0.6, trapped_time=0.3)
    species = [trapped, Species(6, 2, 0.8, barrier=0.7), Species(8.5, 0.3, 1.2, off_rate=2)]
    system = System.from_species(2, species, 2, at_most=3, frame_interval=0.1, start="uniform")
    assert agrees(*measured(system, "direct", 0.008), *plain_simulator.simulate(system, 9000))


@pytest.mark.parametrize("method", ["direct", "rare"])
@pytest.mark.parametrize("interval", [0.25, 0.99999, 30])
def test_the_distribution_is_the_plain_cameras_staircase(method, interval):
    system = System(1, 6, 3, frame_interval=interval)
    first = plain_camera(system, 20_000, 12, np.random.default_rng(1))
    found = clearway.mfpt(system, method, samples=20_000)
    for frame in (0, 1, 2, 5, 11):
        times = interval * (frame + np.array([0, 0.01, 0.99]))
        probabilities, errors = found.survival(times)
        assert len(set(probabilities)) == 1
        expected = np.mean(first > frame)
        assert agrees(probabilities[0], errors[0], expected, math.sqrt(0.25 / len(first)))


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.partly_thorough
def test_immobile_particles_match_the_exact_chain_at_one_site_and_at_many(seed):
    rng = np.random.default_rng(seed)
    particles = Species(10 * decades(rng, 1, 12), 0, off_rate=1)
    system = System.from_species(1, [particles], 10, frame_interval=decades(rng, 1e-4, 100))
    assert agrees(*measured(system), exact_time(system))
    many = replace(system, sites=round(decades(rng, 2, 3 / math.exp(system.log_empty_probability))))
    found = clearway.mfpt(many, precision=0.015)
    assert agrees(found.mfpt, found.stderr, math.exp(exact_log_first_time(many)))


@pytest.mark.parametrize("method", ["direct", "rare"])
def test_many_sites_share_one_camera(method):
    """Frames that are far apart are independent, so the first of many waits is geometric."""
    system = System(1, 9, 3, frame_interval=50, sites=20)
    waiting = (1 - (2 / 3) ** 9) ** 20
    assert agrees(*measured(system, method), 50 * waiting / (1 - waiting))


def test_with_a_size_far_frames_need_only_the_probability_of_being_clear():
    system = System.from_occupancy(2, 10, size=0.2, frame_interval=100)
    found = clearway.mfpt(system)
    assert found.log_mfpt == pytest.approx(math.log(100) - system.log_empty_probability, abs=0.01)
    assert found.chance_within(150)[1] > 0.05 * found.chance_within(150)[0]


def test_a_stuck_species_is_right_or_refused_by_name():
    stuck = Species(0.2, 0, off_rate=1e-4)
    sparse = System.from_species(1, [Species(20, 0, off_rate=1), stuck], 10, frame_interval=0.3)
    assert agrees(*measured(sparse), exact_time(sparse))
    dense = System.from_species(1, [Species(220), replace(stuck, off_rate=1e-12)], 10)
    with pytest.raises(InputError, match="a frame interval with a slow species"):
        clearway.mfpt(replace(dense, frame_interval=0.3), precision=0.01)


def test_the_shortest_interval_misses_next_to_nothing():
    system = System.from_occupancy(2, 30, frame_interval=1e-9)
    found = clearway.mfpt(system, precision=0.02)
    assert abs(z_score(found, found.clearing)) < 4


def test_a_wait_of_more_frames_than_a_float_can_count():
    stuck = System.from_species(1, [Species(20, 0, off_rate=1e-9)], 10, frame_interval=1e-9)
    assert agrees(*measured(stuck, "direct"), exact_time(stuck.at_first_clearing))


@pytest.mark.thorough
def test_nothing_is_far_off_in_systems_that_nobody_picked():
    found = [check(2, index, seconds=0.1, budget=0.3, feature="frames") for index in range(24)]
    assert [one for one in found if one.worst > LARGEST_Z] == []
    assert sum(len(one.scores | one.bounded) for one in found) >= 10


def test_only_a_system_with_frames_has_them_in_its_name():
    assert choose_point(System(1, 4, 2), 0.01).name == "direct/d1_n4_L2"
    framed = choose_point(System(1, 4, 2, frame_interval=0.5), 0.01, "direct")
    assert framed.name == "direct/d1_n4_L2_f0.5"
    assert point_with_identity(framed.identity) == framed


def test_a_deadline_on_a_frame_counts_that_frame_in_any_unit():
    """150 ms over 50 ms is not quite 3 in floats."""
    flags = [*CELL, "--occupancy", 30, "--frame-interval", "50ms", "--json", "--precision", 0.05]
    for within, frames in ("0.149s", 3), ("150ms", 4), ("0.15s", 4), ("0.0025min", 4):
        answer = json.loads(ask("mfpt", *flags, "--within", within).stdout)
        assert answer["chance"] / answer["clear_probability"] == pytest.approx(frames, rel=0.01)
    assert answer["frame_interval"] == 0.05


def test_a_radius_is_found_with_the_interval_kept_in_seconds():
    cell = {"dim": 2, "density": "955/um^2", "diffusivity": "0.1 um^2/s", "frame_interval": "50ms"}
    found = clearway.threshold(**cell, time="1 min", solve_for="radius", precision=0.02)
    there = clearway.mfpt(cell | {"radius": f"{found.value} m"}, precision=0.02)
    assert there.seconds == pytest.approx(60, rel=0.1)


def test_a_sweep_can_start_with_no_camera(tmp_path):
    flags = ["--occupancy", 9, "--vary", "frame_interval=0,1,10ms", "--precision", 0.05]
    ask("sweep", *CELL, *flags, "--csv", tmp_path / "t.csv", "--plot", tmp_path / "t.png")
    rows = read_rows(tmp_path / "t.csv")
    assert [float(row["frame_interval"]) for row in rows] == [0, 0.001, 0.01]
    assert float(rows[0]["mfpt"]) < float(rows[1]["mfpt"]) < float(rows[2]["mfpt"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"frame_interval": 1, "binding_rate": 1}, "a binding rate and a frame interval each"),
        ({"frame_interval": 1, "clear_for": 0.1}, "a frame interval and clear-for each"),
        ({"frame_interval": 1, "anywhere": 100}, "anywhere is not supported with a frame interval"),
        ({"frame_interval": -1}, "frame interval must be a finite number above 0"),
        ({"frame_interval": math.nan}, "frame interval must be a finite number above 0"),
        ({"frame_interval": 1e-10}, "must be from 1e-09 to 1e"),
        ({"frame_interval": 2e6}, "must be from 1e-09 to 1e"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(options, message):
    with pytest.raises(InputError, match=message):
        System.from_occupancy(2, 10, **options)
