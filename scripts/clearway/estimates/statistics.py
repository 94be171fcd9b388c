"""Weighted least squares, and a test of the exponential law."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

_NULL_DRAWS = 1000
_NULL_SIZE = 1000  # √n times the distance has settled by this sample size


def least_squares(
    columns: ArrayLike, values: ArrayLike, errors: ArrayLike
) -> tuple[Array, Array, float]:
    """The coefficients of `columns` that best give `values`, their standard errors, and χ²."""
    weighted = (np.atleast_2d(np.asarray(columns, float)) / np.asarray(errors, float)).T
    targets = np.asarray(values, float) / np.asarray(errors, float)
    inverse = np.linalg.pinv(weighted)
    coefficients = inverse @ targets
    chi_squared = float(np.sum((weighted @ coefficients - targets) ** 2))
    return coefficients, np.linalg.norm(inverse, axis=1), chi_squared


def mean_with_error(values: ArrayLike, errors: ArrayLike) -> tuple[float, float]:
    """The plain mean of independent values, and its standard error.

    Weighting by the measured errors would favour the sample means that came out low.
    """
    return float(np.mean(np.asarray(values))), float(
        np.linalg.norm(np.asarray(errors)) / np.size(errors)
    )


def _scaled_distance(times: Array) -> Array:
    """√n times the Kolmogorov-Smirnov distance to the exponential law of the same mean."""
    size = times.shape[-1]
    expected = -np.expm1(-np.sort(times) / times.mean(axis=-1, keepdims=True))
    distance = np.abs(expected - (np.arange(size) + 0.5) / size).max(axis=-1) + 0.5 / size
    return np.asarray(np.sqrt(size) * distance)


@cache
def _null_distances(size: int) -> Array:
    return _scaled_distance(np.random.default_rng(0).exponential(size=(_NULL_DRAWS, size)))


def exponential_p_value(times: Array) -> float:
    """Lilliefors's test: the chance that exponential samples look this far from exponential.

    Fitting the mean changes the distance's law, so that law is simulated, from a fixed seed.
    """
    null = _null_distances(min(len(times), _NULL_SIZE))
    return float((1 + np.count_nonzero(null >= _scaled_distance(times))) / (1 + len(null)))
