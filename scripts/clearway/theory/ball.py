"""Leaving the unit ball, with D = 1: the paper's 2D Bessel series, in any dimension.

With ν = dim/2 - 1 and b_n the zeros of J_ν, the survival from radius r0 is
Σ c_n exp(-b_n² t), where c_n = 2 r0^(-ν) J_ν(b_n r0) / (b_n J_(ν+1)(b_n)).
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from clearway.arrays import Array
from clearway.model.geometry import BALL_VOLUME

MODES = 40
EARLIEST = 3e-3  # from here on, the first mode that is dropped is below exp(-48)


def _zeros(dim: int) -> Array:
    if dim == 2:
        return np.asarray(special.jn_zeros(0, MODES))
    return np.pi * (np.arange(MODES) + (dim + 1) / 4)


def _radial(dim: int, b: Array, r: float) -> Array:
    """r^(-ν) J_ν(b r), in a form that holds at r = 0."""
    order = dim / 2 - 1
    series = special.hyp0f1(order + 1, -((b * r) ** 2) / 4)
    return np.asarray((b / 2) ** order / math.gamma(order + 1) * series)


def _mode_sum(rates: Array, weights: Array, t: ArrayLike) -> Array:
    if np.min(t) < EARLIEST:
        raise ValueError(f"{MODES} Bessel modes do not converge before t = {EARLIEST}")
    return np.asarray(np.exp(-np.multiply.outer(t, rates)) @ weights)


def modes(dim: int, r0: float = 0.0) -> tuple[Array, Array]:
    """Return the decay rates b_n² and the weights c_n of the survival from radius r0."""
    b = _zeros(dim)
    return b * b, 2 * _radial(dim, b, r0) / (b * special.jv(dim / 2, b))


def survival(dim: int, t: ArrayLike, r0: float = 0.0) -> Array:
    """Return 1 - F(t | r0), the probability of not having left the ball by time t."""
    return _mode_sum(*modes(dim, r0), t)


def exit_density(dim: int, t: ArrayLike, r0: float = 0.0) -> Array:
    """Return f(t | r0), the density of the time at which a particle leaves the ball."""
    rates, weights = modes(dim, r0)
    return _mode_sum(rates, rates * weights, t)


def absorbed_density(dim: int, r: float, t: ArrayLike, r0: float) -> Array:
    """Return p(r, t | r0) per unit volume. In 2D the prefactor is 1/π; the paper prints 2."""
    b = _zeros(dim)
    norms = dim * BALL_VOLUME[dim] * special.jv(dim / 2, b) ** 2 / 2
    return _mode_sum(b * b, _radial(dim, b, r) * _radial(dim, b, r0) / norms, t)
