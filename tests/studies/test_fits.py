"""The likelihood fit, the test of the exponential distribution, and interpolation."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from clearway.methods.exponential import exponential_p_value
from clearway.methods.measurement import CurvePoint
from clearway.questions.threshold.crossing import OCCUPANCY
from clearway.studies.paper.fit import likelihood
from clearway.studies.statistics import least_squares
from support import agrees

BETA, KAPPA = 1.9, 2.4


def synthetic(seed, samples=10_000):
    particles = np.tile(np.arange(20.0, 121, 5), 2)
    counts = np.full(len(particles), float(samples))
    means = np.random.default_rng(seed).gamma(counts, KAPPA / particles**BETA / counts)
    return likelihood.Design(particles, counts, means, counts**-0.5)


def test_the_fit_recovers_known_values_with_honest_errors():
    fits = [likelihood.maximise(synthetic(seed)) for seed in range(300)]
    for scores in (
        [(fit.beta - BETA) / fit.beta_stderr for fit in fits],
        [np.log(fit.kappa / KAPPA) / fit.log_kappa_stderr for fit in fits],
    ):
        assert stats.kstest(scores, "norm").pvalue > 1e-3


def test_kappa_is_recovered_only_with_the_right_beta_held():
    assert agrees(*likelihood.fit_kappa(synthetic(0), BETA), KAPPA)
    assert not agrees(*likelihood.fit_kappa(synthetic(0), BETA + 0.01), KAPPA)


def test_the_grid_agrees_with_the_optimiser_and_with_no_other_point():
    design = synthetic(1)
    fit = likelihood.maximise(design)
    assert likelihood.check_on_grid(design, fit, 500)["agrees"]
    assert not likelihood.check_on_grid(design, replace(fit, beta=fit.beta + 0.003), 500)["agrees"]


def test_the_exponential_test_has_its_level_and_some_power():
    generator = np.random.default_rng(1)
    values = np.array([exponential_p_value(generator.exponential(3, 2000)) for _ in range(400)])
    assert stats.binomtest(int(np.sum(values <= 0.05)), len(values), 0.05).pvalue > 1e-3
    assert exponential_p_value(generator.gamma(1.2, 1, 5000)) < 0.01


def test_least_squares_matches_numpy():
    x, y, errors = np.array([[1, 2, 4, 7], [2, 3.5, 5, 9], [0.1, 0.3, 0.2, 0.4]])
    expected, covariance = np.polyfit(x, y, 1, w=1 / errors, cov="unscaled")
    coefficients, stderrs, _ = least_squares([x, x**0], y, errors)
    assert coefficients == pytest.approx(expected)
    assert stderrs == pytest.approx(np.sqrt(np.diag(covariance)))


def test_a_threshold_is_interpolated_well_where_the_time_is_proportional_to_the_density():
    curve = [CurvePoint(n0, np.log(n0), 0.01) for n0 in (0.01, 0.02, 0.04)]
    found = OCCUPANCY.first_crossing(curve, 0.03)
    assert found.at == pytest.approx(0.03, rel=0.002)
    assert found.stderr == pytest.approx(0.03 * math.hypot(0.0072, 0.0058), rel=0.02)
    assert OCCUPANCY.first_crossing(curve, 0.05) is None
