"""The general model: against reference values, the plain simulator, and its limits."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad
from validation import plain_simulator
from validation.exact_chain import exact_time
from validation.references import known

import clearway
from clearway import InputError, Species, System
from clearway.formatting import Z_95
from clearway.methods.choice import choose_point
from clearway.methods.method import METHODS
from clearway.methods.point import point_of
from clearway.model.counts import Count, Total, log_split
from support import agrees

ROWS = known("general")
MIXTURE = [Species(14, barrier=0.7), Species(8.5, 0.3, 1.2, 2.0, -0.3)]


def measured(system, method="auto", precision=0.012, **options):
    found = clearway.mfpt(system, method, precision=precision, **options)
    assert not found.warning
    return found.mfpt, found.stderr


@pytest.mark.parametrize("row", ROWS, ids=range(2, 2 + len(ROWS)))
@pytest.mark.partly_thorough
def test_it_matches_the_reference(row):
    method = {"direct sampling": "direct", "rare event": "rare"}.get(row.source, "auto")
    assert agrees(*measured(row.system, method), row.mfpt, row.stderr)


@pytest.mark.long
@pytest.mark.xdist_group("plain")
@pytest.mark.parametrize(
    ("rule", "line"),
    [
        ("species", 9),
        ("at_most", 13),
        ("binding_rate", 2),
        ("off_rate", 21),
        ("barrier", 25),
        ("start", 28),
    ],
)
def test_the_plain_simulator_matches_it_too_unless_a_rule_is_wrong(rule, line):
    system, value, error, _ = ROWS[line - 2]
    assert agrees(
        *plain_simulator.simulate(system, 1500 if rule == "start" else 4000), value, error
    )
    wrong, wrong_error = plain_simulator.simulate(system, 700, rule)
    assert abs(wrong - value) > 4 * math.hypot(wrong_error, error)


@pytest.mark.long
@pytest.mark.xdist_group("plain")
@pytest.mark.parametrize(
    ("dim", "box", "options"),
    [
        (1, 4, {"at_most": 3, "binding_rate": 20}),
        (2, 2, {"at_most": 1, "start": "uniform"}),
        (3, 1.5, {"at_most": 2, "binding_rate": 40}),
    ],
)
def test_all_features_together_match_the_plain_simulator(dim, box, options):
    system = System.from_species(dim, MIXTURE, box, **options)
    assert agrees(*measured(system, "direct", 0.006), *plain_simulator.simulate(system, 5000))


@pytest.mark.xdist_group("plain")
@pytest.mark.thorough
def test_a_mixture_with_most_features_matches_the_plain_simulator():
    # A barrier makes the plain simulator slow, so the long tests above have that.
    species = [replace(kind, barrier=0) for kind in MIXTURE]
    system = System.from_species(2, species, 2, at_most=3, binding_rate=20)
    ours = measured(system, "direct", 0.006)
    assert agrees(*ours, *plain_simulator.simulate(system, 5000))
    wrong, wrong_error = plain_simulator.simulate(system, 1000, "at_most")
    assert abs(wrong - ours[0]) > 4 * wrong_error


RARE_ENOUGH = {
    "species": System.from_species(2, [Species(30), Species(18, 0.25, 1.2)], 2.2),
    "at_most": System.from_occupancy(1, 12, 3, at_most=2),
    "slow binding": System.from_occupancy(2, 4, 5, binding_rate=5),
    "fast binding": System.from_occupancy(1, 7, 4, binding_rate=3000),
    "turnover": System.from_occupancy(2, 7.5, off_rate=1),
    "barrier": System.from_occupancy(3, 15, 1.8, barrier=1),
    "uniform": System.from_occupancy(1, 15, 2, barrier=1.5, start="uniform"),
    "all": System.from_species(
        1,
        [replace(s, particles=2 * s.particles) for s in MIXTURE],
        3.5,
        at_most=3,
        binding_rate=300,
    ),
}


@pytest.mark.thorough
@pytest.mark.parametrize("system", RARE_ENOUGH.values(), ids=RARE_ENOUGH)
def test_rare_matches_direct(system):
    rare, direct = (
        clearway.mfpt(system, method, precision=0.0125) for method in ("rare", "direct")
    )
    assert not rare.warning
    assert agrees(rare.mfpt, rare.stderr, direct.mfpt, direct.stderr)
    assert agrees(*rare.chance_within(direct.mfpt), *direct.chance_within(direct.mfpt))


@pytest.mark.thorough
def test_the_error_bars_of_rare_cover_the_exact_chain():
    kinds = [Species(40, 0, off_rate=1, barrier=0.3), Species(12, 0, 1.2, 5)]
    system = System.from_species(2, kinds, 1.5, at_most=3)
    point, exact = choose_point(system, 0.02, "rare"), exact_time(system)
    runs = [point.summarise(point.draw(seed, 0, 400)) for seed in range(200)]
    values, errors = np.array([(run.log_mfpt, run.relative_error) for run in runs]).T

    def plausible(truth):
        covered = int(np.sum(np.abs(values - math.log(truth)) <= Z_95 * errors))
        return stats.binomtest(covered, len(runs), 0.95).pvalue > 0.001

    assert plausible(exact)
    assert not plausible(1.1 * exact)


WELL = System(2, 671, 10, barrier=-0.52, start="uniform")


def test_a_uniform_start_in_a_well_is_not_left_to_a_first_order_formula():
    assert choose_point(WELL, 0.03).method.name == "direct"


@pytest.mark.long
def test_there_the_error_of_rare_covers_what_the_formula_misses():
    rare = clearway.mfpt(WELL, "rare", samples=3000)
    direct = clearway.mfpt(WELL, "direct", precision=0.01)
    assert abs(rare.log_mfpt - direct.log_mfpt) < 2 * rare.relative_error


def test_a_dense_mixture_acts_as_one_species():
    system = System.from_species(
        2, [Species(400_000), Species(300_000, 0.1, 1.2), Species(100_000, 5, 0.8)]
    )
    found = clearway.mfpt(system, precision=0.012)
    speed = sum(
        2 * s.particles * math.pi * s.radius / 66.6**2 * math.sqrt(s.diffusivity)
        for s in system.species
    )
    product = math.exp(found.log_mfpt + system.log_empty_probability) * speed**2
    assert agrees(product, product * found.relative_error, 2.070, 0.002)


def test_in_1d_a_species_of_another_size_is_a_rescaling():
    scaled = System.from_species(1, [Species(12, diffusivity=9, radius=3)], 6)
    assert agrees(*measured(scaled), 64.595, 0.102)  # 12 particles at L/L0 = 2


@pytest.mark.parametrize("method", ["direct", "rare"])
def test_slow_binding_waits_for_the_inverse_of_its_mean_rate(method):
    system = System(2, 30, 3, at_most=1, binding_rate=0.01)
    law = 1 / (0.01 * stats.binom.cdf(1, 30, math.pi / 36))
    assert agrees(*measured(system, method), law, slack=0.002 * law)


@pytest.mark.parametrize(("dim", "mean", "at_most"), [(2, 5, 0), (3, 9, 3), (2, 25, 2), (1, 4, 12)])
def test_the_immobile_are_a_birth_and_death_chain(dim, mean, at_most):
    counts = np.arange(at_most + 1, 150)
    # Stepping down from a count takes P(at least that many) / (its rate · P(that many)).
    down = stats.poisson.sf(counts - 1, mean) / (3 * counts * stats.poisson.pmf(counts, mean))
    exact = stats.poisson.sf(counts - 1, mean) @ down
    share = System(dim, 1, 100).occupancy
    system = System.from_species(dim, [Species(mean / share, 0, off_rate=3)], 100, at_most=at_most)
    assert agrees(*measured(system), exact)


@pytest.mark.parametrize(("mean", "off_rate"), [(4, 0), (4, 3), (20, 0)])
@pytest.mark.partly_thorough
def test_behind_a_high_barrier_the_outside_is_a_bath(mean, off_rate):
    modes = np.pi * (np.arange(2000) + 0.5)

    def excess(root):
        survival = np.sum(2 / modes**2 * np.exp(-((modes * root) ** 2) - off_rate * root**2))
        return 2 * root * math.expm1(mean * survival)

    system = System(1, round(mean * 200 * 3), 4, barrier=math.log(200), off_rate=off_rate)
    mean = system.mean_inside
    law = quad(excess, 0, 4, points=[0.05, 0.3], limit=200)[0]
    assert agrees(*measured(system, precision=0.018), law, slack=0.002 * law)


@pytest.mark.parametrize(
    "options", [{}, {"off_rate": 2.0, "barrier": 0.4}], ids=["plain", "general"]
)
def test_a_species_split_in_two_has_the_same_distribution(options):
    whole, halves = (
        clearway.mfpt(
            System.from_species(2, [Species(40 / parts, **options)] * parts, 3), samples=20_000
        )
        for parts in (1, 2)
    )
    assert stats.ks_2samp(whole.times[:, 0], halves.times[:, 0]).pvalue > 1e-3
    assert stats.ks_2samp(whole.times[:, 0], 1.1 * halves.times[:, 0]).pvalue < 1e-3


def test_a_region_that_is_nearly_always_clear_gets_its_small_true_time():
    # Both must be inside, and then either leaving ends it: the square's exit time, times 1/400.
    odd = np.arange(1, 400, 2) * np.pi / 2
    exact = (4 / np.outer(odd, odd) ** 2 / np.add.outer(odd**2, odd**2)).sum() / 400
    found = clearway.mfpt(System(1, 2, 20, at_most=1), precision=0.01)
    assert agrees(found.mfpt, found.stderr, exact)
    assert found.chance_within(0)[0] == pytest.approx(1 - 1 / 400)
    never = clearway.mfpt(System(1, 2, 20, at_most=2))
    assert (never.mfpt, never.stderr, never.warning) == (0, 0, "")
    assert (
        -1200
        < clearway.mfpt(System.from_occupancy(2, 30, at_most=1000), samples=99).log10_mfpt
        < -1100
    )


def test_a_binding_rate_splits_the_wait():
    found = clearway.mfpt(System(1, 8, 2, binding_rate=10))
    assert agrees(found.clearing.mfpt, found.clearing.stderr, *measured(System(1, 8, 2), seed=1))


@pytest.mark.parametrize("method", ["direct", "rare"])
def test_a_sample_does_not_depend_on_its_neighbours_or_on_the_room_made(method, monkeypatch):
    point = point_of(RARE_ENOUGH["all"], METHODS[method])
    whole = point.draw(1, 0, 60)
    monkeypatch.setattr("clearway.methods.crowd._FIRST_COLUMNS", 16)
    parts = np.vstack([point.draw(1, *pair) for pair in ((0, 3), (3, 21), (21, 60))])
    assert np.array_equal(whole, parts, equal_nan=True)


def test_counts_given_their_total():
    counts = [Count(40, 0.5, False), Count(30.0, 0.4, True), Count(10, 0.1, False)]
    distributions = stats.binom(40, 0.5), stats.poisson(12), stats.binom(10, 0.1)
    first, second, third = (law.pmf(np.arange(200)) for law in distributions)
    total = np.convolve(np.convolve(first, second), third)
    for k in (0, 6, 33, 90):
        assert np.exp(log_split(counts, k)) == pytest.approx(
            [total[: k + 1].sum(), total[k + 1 :].sum()], rel=1e-9, abs=0
        )
    drawn = Total(counts, 6, 6).draw(np.random.default_rng(0).random((20_000, 3)))
    expected = second[:7] * np.convolve(first, third)[6::-1] / total[6]
    assert (drawn.sum(axis=1) == 6).all()
    assert (
        stats.chisquare(np.bincount(drawn[:, 1].astype(int), minlength=7), 20_000 * expected).pvalue
        > 1e-3
    )


def test_the_papers_algorithm_refuses_what_the_paper_did_not_have():
    with pytest.raises(InputError, match="has no off-rate: use"):
        clearway.mfpt(System(1, 3, 2, off_rate=1), "paper")
