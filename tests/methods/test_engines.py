"""One harness for every exact sampler, and two wrong samplers that it must reject."""

import math
from itertools import islice

import numpy as np
import pytest
from scipy import stats
from validation.references import known
from validation.single_precision import small_boxes

import clearway
from clearway import System
from clearway.methods import crowd
from clearway.methods.lockstep import lockstep_times
from clearway.methods.method import CHOICES, DIRECT, METHODS, PAPER, SampleRange
from clearway.methods.point import point_of
from clearway.methods.starts import ordinary_start
from support import agrees, reference_rows, sharp_count

SIGNIFICANCE = 1e-4
# Dilute enough that the distribution is far from exponential, so its shape is tested as well as its
# mean.
SHAPES = [System(1, 7, 3), System(2, 11, 1.9), System(3, 12, 1.5)]


def sampler(function, seed):
    def draw(system, count):
        return function(system, SampleRange(point_of(system, DIRECT).stream_key(seed), 0, count))[
            :, 0
        ]

    return draw


lockstep = sampler(lockstep_times, 1)
sleepers = sampler(
    lambda system, draws: crowd.run(ordinary_start(system, occupied=False), draws), 2
)
paper = sampler(lambda system, draws: point_of(system, PAPER).simulate(draws), 3)


def time_stepping(system, count, step=2e-3):
    """Wrong: it misses the clearings between its steps."""
    generator, box = np.random.default_rng(0), system.half_width
    places = generator.uniform(-box, box, (count, system.particles, system.dim))
    times, running = np.zeros(count), np.arange(count)
    while len(running):
        occupied = (np.square(places).sum(axis=2) < 1).any(axis=1)
        places, running = places[occupied], running[occupied]
        times[running] += step
        places = (places + generator.normal(0, math.sqrt(2 * step), places.shape) + box) % (
            2 * box
        ) - box
    return times


def exponential(system, count):
    """Wrong: it has the right mean and the wrong shape."""
    return np.random.default_rng(0).exponential(lockstep(system, 100_000).mean(), count)


def has_mean(times, value, error):
    return agrees(times.mean(), stats.sem(times), value, error)


def same_law(times, others):
    return stats.ks_2samp(times, others).pvalue > SIGNIFICANCE


@pytest.mark.parametrize(("system", "value", "error"), reference_rows(rare=False))
@pytest.mark.parametrize("engine", [lockstep, sleepers], ids=["lockstep", "sleepers"])
@pytest.mark.partly_thorough
def test_each_direct_kernel_matches_the_reference(engine, system, value, error):
    count = min(int(0.15 / point_of(system, DIRECT).seconds_per_sample), 100_000)
    count = max(count, sharp_count(system, DIRECT, error / value))
    assert has_mean(engine(system, count), value, error)


def is_quick_for_paper(row):
    """`make validate` has the rows that take longer."""
    system = row.values[0]
    return sharp_count(system, PAPER) * point_of(system, PAPER).seconds_per_sample < 2


@pytest.mark.parametrize(
    ("system", "value", "error"), [*filter(is_quick_for_paper, reference_rows(rare=False))]
)
@pytest.mark.partly_thorough
def test_the_paper_engine_matches_the_reference(system, value, error):
    count = min(int(0.3 / point_of(system, PAPER).seconds_per_sample), 100_000)
    assert has_mean(paper(system, max(count, sharp_count(system, PAPER))), value, error)


@pytest.mark.parametrize("system", SHAPES, ids=str)
def test_the_engines_match_in_distribution(system):
    reference = paper(system, 6000)
    assert same_law(lockstep(system, 50_000), reference)
    assert same_law(sleepers(system, 50_000), reference)


@pytest.mark.parametrize(
    "system", [System(1, 300, 60), System(2, 400, 10), System(3, 1500, 6)], ids=str
)
def test_sleeping_and_late_creation_leave_the_distribution_alone(system):
    times = sleepers(system, 20_000)
    assert same_law(times, lockstep(system, 8000))
    empty = math.exp(system.log_empty_probability)
    assert stats.binomtest(int(np.sum(times == 0)), len(times), empty).pvalue > SIGNIFICANCE


@pytest.mark.parametrize("system", list(islice(small_boxes(0, rarest=4), 12)), ids=str)
def test_single_precision_leaves_the_distribution_alone_in_any_small_box(system):
    assert same_law(lockstep(system, 30_000), sleepers(system, 10_000))


def test_that_comparison_would_show_a_boundary_that_had_moved_by_two_percent():
    assert not same_law(
        lockstep(System(1, 3, 1.1 * 1.02), 30_000), sleepers(System(1, 3, 1.1), 10_000)
    )


def test_a_system_that_rounding_could_bias_goes_to_the_kernel_that_has_doubles():
    wide, narrow = System(1, 2, 1.01), System(1, 2, 1.001)
    assert np.array_equal(point_of(wide, DIRECT).draw(1, 0, 40)[:, 0], lockstep(wide, 40))
    assert np.array_equal(point_of(narrow, DIRECT).draw(2, 0, 40)[:, 0], sleepers(narrow, 40))


def test_the_harness_rejects_wrong_samplers():
    system = System(1, 2, 2)
    wrong = time_stepping(system, 20_000)
    assert not has_mean(wrong, 0.420248, 2e-6)
    assert not has_mean(1.1 * paper(system, 2 * sharp_count(system, PAPER)), 0.420248, 2e-6)
    assert not same_law(wrong, paper(system, 20_000))
    assert not same_law(exponential(SHAPES[0], 50_000), paper(SHAPES[0], 20_000))


@pytest.mark.parametrize("method", CHOICES[1:])
@pytest.mark.parametrize("system", [System(1, 6, 2), System(2, 20, 2), System(3, 600, 7)], ids=str)
def test_a_sample_does_not_depend_on_the_range_it_is_drawn_in(system, method):
    whole = point_of(system, METHODS[method]).draw(7, 0, 50)
    parts = [point_of(system, METHODS[method]).draw(7, *cut) for cut in ((0, 1), (1, 19), (19, 50))]
    assert np.array_equal(whole, np.concatenate(parts), equal_nan=True)
    assert not np.array_equal(
        whole, point_of(system, METHODS[method]).draw(8, 0, 50), equal_nan=True
    )


def test_running_out_of_room_changes_no_sample(monkeypatch):
    system = System(2, 5000, 25)
    roomy = sleepers(system, 30)
    monkeypatch.setattr(crowd, "_FIRST_COLUMNS", 16)
    assert np.array_equal(sleepers(system, 30), roomy)


def test_cores_change_nothing_even_when_running_to_a_precision():
    one, three = (clearway.mfpt(System(1, 12, 2), precision=0.004, cores=cores) for cores in (1, 3))
    assert np.array_equal(one.times, three.times)
    assert one.relative_error <= 0.004


def test_millions_of_samples_end_and_show_no_bias():
    # Two particles at the boundary can stall a careless engine about once in a million.
    estimate = clearway.mfpt(System(1, 2, 1.25), "direct", samples=5_000_000)
    assert agrees(estimate.mfpt, estimate.stderr, 0.865925, 2e-6)


def test_the_follow_ups_brute_force_times_agree_with_ours():
    rows = known("taylor")
    ours = np.array([clearway.mfpt(row.system, "direct", samples=4000).mfpt for row in rows])
    theirs, errors = np.array([row[1:3] for row in rows]).T

    def p_value(factor):
        return stats.chi2.sf(np.sum(((theirs - factor * ours) / errors) ** 2), len(rows))

    assert p_value(1) > 1e-3 > p_value(1.2)
