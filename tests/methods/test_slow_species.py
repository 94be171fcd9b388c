"""Mixtures in which a few particles stay far longer than the rest."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from validation.exact_chain import exact_time
from validation.references import known

import clearway
from clearway import InputError, Species, System
from clearway.methods.choice import choose_point
from clearway.methods.method import DIRECT, RARE
from clearway.methods.point import point_of
from clearway.pipeline.parquet import read_expected, write_shard
from clearway.pipeline.shards import Shard
from clearway.questions.sampling.sampler import Sampler
from clearway.theory.bounds import log_shortest_time
from support import agrees, ask

ROWS = known("slow")
STUCK = ["--dim", 2, "--occupancy", 10, "--species", "occupancy=0.02, diffusivity=0, off_rate=1e-6"]
STILL = System.from_species(1, [Species(12, 0, off_rate=1), Species(0.1, 0, off_rate=1e-5)], 2)


def measured(system, method="auto", precision=0.01):
    found = clearway.mfpt(system, method, precision=precision)
    assert not found.warning
    return found.mfpt, found.stderr


@pytest.mark.parametrize("row", ROWS, ids=range(2, 2 + len(ROWS)))
def test_it_matches_the_exact_values(row):
    assert agrees(*measured(row.system), row.mfpt)
    assert exact_time(row.system) == pytest.approx(row.mfpt, rel=2e-5)
    assert log_shortest_time(row.system) < math.log(row.mfpt)


@pytest.mark.parametrize("method", ["direct", "rare"])
@pytest.mark.parametrize(
    "system",
    [
        STILL,
        replace(STILL, at_most=2, binding_rate=3),
        STILL.with_species([*STILL.kinds, Species(1e-3, 0, off_rate=1e-9)]),
        STILL.with_species([Species(8, 0, off_rate=1), Species(1e-9, 0, off_rate=1e-12)]),
    ],
    ids=["two", "with a level", "three", "one start in a billion"],
)
def test_either_method_gets_it_right_when_it_is_asked_for(system, method):
    assert agrees(*measured(system, method, 0.015), exact_time(system))


def test_a_lone_species_can_be_slow_against_binding():
    system = System.from_species(1, [Species(2e-5, 0, off_rate=1e-6)], 2, binding_rate=1)
    assert agrees(*measured(system), exact_time(system))


def test_a_slowly_diffusing_species_gives_the_same_by_both_methods():
    system = System.from_species(1, [Species(20), Species(1, 1e-6)], 5, at_most=1)
    rare, direct = (clearway.mfpt(system, name, precision=0.013) for name in ("rare", "direct"))
    assert rare.clock_error > 0 == direct.clock_error
    assert agrees(rare.mfpt, rare.stderr, direct.mfpt, direct.stderr)


def test_the_answer_says_that_its_mean_misleads_and_its_probability_is_no_exponential():
    text = ask("mfpt", *STUCK).stdout
    assert "98% of waits average 1" in text
    assert "the other 2% wait for species 1, and average" in text
    answer = json.loads(ask("mfpt", *STUCK, "--within", 5000, "--json").stdout)
    assert agrees(answer["mfpt"], answer["stderr"], 20_250, 50)
    assert answer["held_share"] == pytest.approx(-math.expm1(-0.02))
    assert answer["chance"] == pytest.approx(math.exp(-0.02), abs=0.001)


@pytest.mark.parametrize("method", ["direct", "rare"])
def test_the_probability_follows_both_kinds_of_wait(method, tmp_path):
    found = clearway.mfpt(STILL, method, precision=0.01)
    crowd = clearway.mfpt(STILL.with_species(STILL.kinds[:1]), "direct", samples=40_000)
    for time in (10, 100):
        free, error = crowd.chance_within(time)
        chance, own_error = found.chance_within(time)
        assert abs(chance - math.exp(-0.05) * free) < 4 * math.hypot(error, own_error)
    chance, error = found.chance_within(1e5)
    assert abs(chance - math.exp(-0.05 / math.e)) < 4 * error < 0.004
    times, chances = found.plot().axes[0].lines[0].get_data()
    assert times[0] < 10 < 5e5 < times[-1]
    assert np.interp(3000, times, chances) == pytest.approx(math.exp(-0.05), abs=0.01)


def test_a_threshold_for_a_probability_is_set_by_the_slow_species_once_they_are_common_enough():
    species = ["particles=1000, off_rate=1", "particles=10, off_rate=1e-7"]
    found = clearway.threshold(1, 200, 3000, chance=0.99, diffusivity=0, species=species)
    assert abs(found.occupancy - 101 * -math.log(0.99)) < 4 * found.stderr < 0.25


def test_a_shard_holds_its_clock(tmp_path):
    point = choose_point(replace(STILL, at_most=1), 0.03, "rare")
    ready = point.prepared(Sampler(1).measure_part)
    times, path = ready.draw(1, 0, 2000), tmp_path / "shard.parquet"
    write_shard(path, Shard(ready, 1, 0, 2000), times)
    header, stored = read_expected(path, Shard(point, 1, 0, 2000))
    again = point.restored(header).summarise(stored)
    first = ready.summarise(times)
    assert again == first
    for time in (0.3, 7, 40, 1e4):
        chance, error = first.distribution.chance_within(time)
        assert again.distribution.chance_within(time) == pytest.approx(
            (chance, error), abs=error / 2
        )


def test_samples_that_miss_the_slow_starts_are_never_given_without_a_warning():
    rarer = STILL.with_species([Species(6, 0, off_rate=1), Species(2e-5, 0, off_rate=1e-9)])
    direct, rare = point_of(rarer, DIRECT), point_of(STILL, RARE, horizon=16.0)
    assert "below an exact lower bound" in direct.summarise(direct.draw(1, 0, 1000)).warning
    assert "stay inside for longer" in rare.summarise(rare.draw(1, 0, 5000)).warning


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_the_bound_is_nearly_one_particles_exit_time(dim):
    system = System(dim, 1, 4)
    exact = system.occupancy / (dim * (dim + 2))
    assert 0.9 * exact < math.exp(log_shortest_time(system)) < exact


def test_a_box_that_keeps_a_random_surplus_of_particles_is_not_underestimated():
    system = System(1, 5, 1.5, off_rate=1e-9)
    counts = np.arange(1, 60)
    # Whole numbers stay for the whole wait. Eq. 2 gives their times well enough for a bound.
    least = stats.poisson.pmf(counts, 5) @ (3.0**counts / (2 * counts) ** 2)
    found = clearway.mfpt(system, "direct", samples=300)
    assert found.mfpt < least < found.mfpt * (1 + 4 * found.relative_error)
    with pytest.raises(InputError, match=r"would take|samples"):
        clearway.mfpt(system, precision=0.01, budget=10)
