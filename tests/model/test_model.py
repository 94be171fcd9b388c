"""The Green's functions obey their identities, and the formulas agree with each other."""

import math

import numpy as np
import pytest
from scipy.integrate import quad
from validation import make_tables

from clearway import InputError, System
from clearway.formatting import format_duration, format_log, format_measurement, format_time
from clearway.model.geometry import BALL_VOLUME
from clearway.theory import asymptotics, ball, series

STARTS = [0.0, 0.3, 0.95]
TIMES = [0.01, 0.17, 0.19, 2.0]


@pytest.mark.parametrize("x0", STARTS)
def test_short_and_long_series_meet_at_the_crossover(x0):
    t = series.CROSSOVER
    for name, arguments in [
        ("absorbed_density", (0.6, x0, t)),
        ("reflected_density", (1.0, x0, t)),
        ("exit_density", (t, x0)),
        ("exit_probability", (t, x0)),
    ]:
        short, long = (getattr(series, f"{name}_{kind}")(*arguments) for kind in ("short", "long"))
        assert short == pytest.approx(long, abs=1e-14), name


@pytest.mark.parametrize("x0", STARTS)
@pytest.mark.parametrize("t", TIMES)
def test_probability_is_conserved_in_1d(x0, t):
    left = series.exit_probability(t, x0)
    assert quad(series.reflected_density, 0, 1, (x0, t))[0] == pytest.approx(1)
    assert quad(series.absorbed_density, 0, 1, (x0, t))[0] == pytest.approx(1 - left)
    assert quad(series.exit_density, 0, t, (x0,), points=[1e-3])[0] == pytest.approx(left)


@pytest.mark.parametrize("dim", [1, 2, 3])
@pytest.mark.parametrize("r0", STARTS)
def test_probability_is_conserved_in_the_ball(dim, r0):
    def shell(r):
        return dim * BALL_VOLUME[dim] * r ** (dim - 1) * ball.absorbed_density(dim, r, 0.05, r0)

    alive = ball.survival(dim, 0.05, r0)
    assert quad(shell, 0, 1)[0] == pytest.approx(alive)
    assert quad(lambda t: ball.exit_density(dim, t, r0), 0.05, 30)[0] == pytest.approx(alive)


def test_the_bessel_series_in_1d_is_the_appendix_series():
    assert 1 - ball.survival(1, 0.1, 0.4) == pytest.approx(series.exit_probability(0.1, 0.4))


def test_the_early_tail_keeps_its_relative_precision():
    times = np.array([0.005, 0.02, 0.1])
    by_images = [series.exit_probability(t, 0.0) for t in times]
    assert make_tables.early_exit_probability(1, times) == pytest.approx(
        by_images, rel=1e-12, abs=0
    )
    for dim in (2, 3):
        assert make_tables.early_exit_probability(dim, times)[2] == pytest.approx(
            1 - ball.survival(dim, 0.1)
        )


def test_a_series_refuses_times_at_which_it_has_not_converged():
    with pytest.raises(ValueError, match="converge"):
        ball.survival(2, 1e-4)


def test_eq1_with_eq3_becomes_eq4_without_overflow():
    n, kappa = 10_000, 2.05
    alpha2 = asymptotics.alpha2_from_kappa(kappa)
    eq1 = asymptotics.log_small_gap_time(n, 0.5, asymptotics.capacitance_expansion(n, alpha2))
    eq4 = asymptotics.log_large_n_time(n, 0.5, kappa)
    assert eq1 == pytest.approx(eq4, abs=0.02)  # the next term is (ln N)² / N


def test_eq4_becomes_eq5_in_a_large_box():
    system = System.from_occupancy(1, 12, 1e5)
    eq4 = asymptotics.log_large_n_time(system.particles, system.gap, 2.0) + 2 * math.log(1e5)
    assert eq4 == pytest.approx(asymptotics.log_infinite_box_time(12, 2.0), abs=1e-3)


def test_the_maps_give_the_papers_pairs_and_invert():
    assert asymptotics.log_green_coefficient(3) == pytest.approx(-math.log(4 * math.pi))
    assert asymptotics.alpha1_from_beta(2) == 1.5
    assert asymptotics.alpha2_from_kappa(2.2) == pytest.approx(-1.67, abs=0.005)
    log_time = asymptotics.log_small_gap_time(7, 0.01, 1.7)
    assert asymptotics.capacitance_from_time(7, 0.01, log_time) == pytest.approx(1.7)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((1, 0, 2), "number of particles"),
        ((1, 2.5, 2), "number of particles"),
        ((1, math.nan, 2), "number of particles"),
        ((4, 3, 2), "dimension"),
        ((1, 3, 1), "larger than the region"),
        ((1, 3, math.nan), "larger than the region"),
        ((1, 10**6, 1.001), "too crowded"),
    ],
)
def test_an_impossible_system_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        System(*arguments)


def test_an_occupancy_is_realised_by_whole_particles():
    system = System.from_occupancy(2, 10, 33.3)
    assert system.particles == 14119
    assert system.occupancy == pytest.approx(10.0001, abs=1e-4)


def test_numbers_are_written_for_people():
    assert format_log(math.log(999.7)) == "1000"
    assert format_log(1000 * math.log(10) + math.log(2)) == "2.00e1000"
    assert format_measurement(2.07123, 0.0034) == "2.0712 ± 0.0034"
    assert format_measurement(6.512e8, 2.1e6) == "(6.512 ± 0.021)e8"
    assert format_duration(600) == "10 min"
    assert format_time(math.log(0.025), 0.01) == "25.00 ± 0.25 ms"
    assert format_time(2000.0, 0.01).endswith("e861 years ± 1.0%")
