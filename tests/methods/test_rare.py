"""The rare-event method: its answers, its error bars and its warnings."""

import json
import math

import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad
from validation.random_systems import forget

import clearway
from clearway import Estimate, InputError, System
from clearway.formatting import Z_95
from clearway.methods.choice import choose_point
from clearway.methods.method import METHODS, RARE
from clearway.methods.point import point_of
from clearway.methods.rare import tail
from clearway.methods.starts import Ramp
from clearway.theory.memory import autocorrelation
from support import REFERENCE, agrees, read_rows, reference_rows, sharp_count

# `make validate` also has the row whose own error is too large for a test.
SHARP_ROWS = [row for row in reference_rows(rare=True) if row.values[2] < 0.015 * row.values[1]]


def with_horizon(system, horizon, count):
    point = point_of(system, RARE, horizon=horizon)
    return Estimate.of(point.summarise(point.draw(1, 0, count)))


@pytest.fixture
def without_the_tail(monkeypatch):
    def switch_off():
        for name in ("of_mean", "of_wait"):
            monkeypatch.setattr(tail.Tail, name, lambda _, values, *others: 0 * values)

    return switch_off


@pytest.mark.parametrize(("system", "value", "error"), SHARP_ROWS)
@pytest.mark.partly_thorough
def test_it_matches_the_reference(system, value, error):
    ours = clearway.mfpt(system, "rare", samples=60_000)
    assert agrees(ours.mfpt, ours.stderr, value, error, slack=0.005 * value)
    assert not ours.warning


@pytest.mark.parametrize(
    "row", read_rows(REFERENCE / "capacitance.csv"), ids=lambda row: row["dimension"]
)
@pytest.mark.partly_thorough
def test_capacitances_match_the_reference(row):
    n = int(row["dimension"])
    ours = clearway.capacitance(n, precision=0.004 / (n - 2))
    assert agrees(ours.capacitance, ours.stderr, float(row["capacitance"]), float(row["stderr"]))


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("dim", "occupancy", "box"),
    [(1, 8, 4), (1, 11, 10), (2, 8, 2.5), (2, 10, 3), (3, 8, 1.6), (3, 10, 2)],
)
def test_it_matches_direct_sampling(dim, occupancy, box):
    system = System.from_occupancy(dim, occupancy, box)
    rare, direct = (
        clearway.mfpt(system, method, samples=int(2.2 * sharp_count(system, METHODS[method])))
        for method in ("rare", "direct")
    )
    assert agrees(rare.mfpt, rare.stderr, direct.mfpt, direct.stderr)
    assert agrees(*rare.chance_within(direct.mfpt), *direct.chance_within(direct.mfpt))


@pytest.mark.parametrize(
    "system", [System(1, 24, 4), System(2, 30, 2), System(3, 30, 1.4)], ids=str
)
@pytest.mark.partly_thorough
def test_it_matches_the_probability_of_clearing_before_the_horizon(system):
    direct = clearway.mfpt(system, "direct", samples=30_000)
    rare = with_horizon(system, 2.0 ** math.floor(math.log2(direct.mfpt)), 30_000)
    assert agrees(*rare.chance_within(rare.horizon / 2), *direct.chance_within(rare.horizon / 2))


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_the_ramps_mass_is_the_integral_of_its_weight(dim):
    system = System(dim, 12, 1.5)
    ramp = Ramp(dim, 0.8)
    potential = {1: lambda r: r, 2: math.log, 3: lambda r: -1 / r}[dim]
    low, high = potential(ramp.inner_radius), potential(1)
    integral = quad(
        lambda r: r ** (dim - 1) * (potential(r) - low) / (high - low), ramp.inner_radius, 1
    )[0]
    assert ramp.integral == pytest.approx(system.surface * integral)
    assert ramp.flux == pytest.approx(system.surface / (high - low))


@pytest.mark.parametrize(("system", "value", "error"), SHARP_ROWS[::2])
@pytest.mark.partly_thorough
def test_its_error_bars_cover_the_reference(system, value, error):
    point = point_of(system, METHODS["rare"]).for_count(500)
    runs = [point.summarise(point.draw(seed, 0, 500)) for seed in range(100)]
    values, errors = np.array([(run.mfpt, math.hypot(run.stderr, error)) for run in runs]).T

    def plausible(width):
        covered = int(np.sum(np.abs(values - value) <= width * errors))
        return stats.binomtest(covered, len(runs), 0.95).pvalue > 0.001

    assert plausible(Z_95)
    assert not plausible(Z_95 / 2)


@pytest.mark.parametrize(
    ("dim", "occupancy", "box", "horizon"),
    [(1, 9, 200, 16), (2, 7, 33.3, 0.5), pytest.param(3, 7, 6, 0.125, marks=pytest.mark.long)],
)
@pytest.mark.partly_thorough
def test_the_slow_tail_is_what_makes_it_match(dim, occupancy, box, horizon, without_the_tail):
    system = System.from_occupancy(dim, occupancy, box)
    direct = clearway.mfpt(system, "direct", samples=16_000)
    rare, time = with_horizon(system, horizon, 80_000), direct.mfpt / 2

    def matches(ours):
        limit = 3 * math.hypot(ours.stderr, direct.stderr)
        (chance, error), (true, true_error) = ours.chance_within(time), direct.chance_within(time)
        return abs(ours.mfpt - direct.mfpt) < limit, abs(chance - true) < 3 * math.hypot(
            error, true_error
        )

    assert rare.tail_correction > 0.1
    assert rare.relative_error > rare.tail_error > 0.05 * rare.tail_correction
    assert matches(rare) == (True, True)
    assert not rare.warning
    without_the_tail()
    uncorrected = Estimate.of(point_of(system, RARE, horizon=horizon).summarise(rare.times))
    assert matches(uncorrected) == (False, False)
    assert "halving the horizon" in uncorrected.warning


@pytest.mark.parametrize("particles", [3, 5, 50])
def test_the_tail_holds_in_a_narrow_gap(particles):
    system = System.from_gap(particles, 1e-3)
    horizon = 2.0 ** round(math.log2(4000 / system.boundary_density**2))
    long = with_horizon(system, horizon, 100_000)
    short = point_of(system, RARE, horizon=horizon / 16).summarise(long.times)
    assert abs(short.log_mfpt - long.log_mfpt) < 2 * short.tail_error + 0.002


def test_one_particles_memory_is_that_of_the_cosine_series():
    t, k = np.geomspace(1e-5, 30, 20), np.pi * np.arange(1, 20_000) / 5
    exact = np.exp(-np.outer(t, k * k)) @ (np.sin(k) / k) ** 2 / 2
    assert autocorrelation(1, 5, t) == pytest.approx(exact, abs=0.004)


def test_a_finer_precision_takes_a_longer_horizon_and_leaves_the_tail_a_small_part():
    system = System.from_occupancy(2, 10)
    rough, fine = (clearway.mfpt(system, "rare", precision=p) for p in (0.05, 0.01))
    assert fine.horizon > rough.horizon
    assert fine.tail_correction < rough.tail_correction
    assert 0 < fine.tail_error < 0.6 * 0.01


def test_a_horizon_that_a_bad_guess_left_too_short_is_lengthened(monkeypatch, request):
    forget()
    request.addfinalizer(forget)
    system = System.from_occupancy(2, 10)
    monkeypatch.setattr("clearway.tuning.outlook.log_time_guess", lambda _: 10.0)
    found = clearway.mfpt(system, "rare", precision=0.01)
    assert found.horizon > choose_point(system, 0.01, "rare").horizon
    assert found.relative_error <= 0.01


def test_too_large_a_correction_is_a_warning():
    assert (
        "long-time correction" in with_horizon(System.from_occupancy(1, 8, 300), 0.25, 5000).warning
    )


@pytest.mark.parametrize("dim", [1, 2, 3])
@pytest.mark.parametrize("box", [2, 33.3, 1000])
def test_no_density_is_predicted_to_be_slow(dim, box):
    for occupancy in [*np.arange(1, 16, 0.5), 20, 30, 60]:
        point = choose_point(System.from_occupancy(dim, occupancy, box), 0.01)
        assert point.seconds_for(0.01) < 20


def test_it_warns_where_clearing_is_not_rare():
    assert "use direct" in clearway.mfpt(System(1, 3, 5), "rare", samples=5000).warning


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_a_time_past_the_largest_float_is_given_as_a_logarithm(dim):
    system = System.from_occupancy(dim, 1000)
    ours = clearway.mfpt(system, samples=20_000)
    product = math.exp(ours.log_mfpt + system.log_empty_probability) * system.boundary_density**2
    assert agrees(product, product * ours.relative_error, 2.070, 0.002)
    assert json.loads(json.dumps(ours.as_dict(), allow_nan=False))["mfpt"] is None
    with pytest.raises(OverflowError, match="log10_mfpt"):
        _ = ours.mfpt


def test_auto_picks_by_cost():
    methods = [
        choose_point(System.from_occupancy(2, occupancy)).method.name
        for occupancy in (1, 6, 10, 30)
    ]
    assert methods == ["direct", "direct", "rare", "rare"]


def test_work_over_budget_is_refused_with_the_way_out():
    with pytest.raises(InputError, match=r"about .* years .*budget is 10 min: use method='rare'"):
        clearway.mfpt(System.from_occupancy(2, 30), "direct", samples=10_000)


def test_a_threshold_is_where_the_mean_time_crosses_the_deadline():
    system = System.from_occupancy(1, 20)
    known = clearway.mfpt(system, precision=0.004, seed=5)
    found = clearway.threshold(1, 33.3, known.mfpt)
    assert agrees(found.occupancy, found.stderr, system.occupancy, known.relative_error)


def test_a_threshold_below_one_particle_is_refused():
    with pytest.raises(InputError, match="even one particle"):
        clearway.threshold(1, 2, 1e-3)
