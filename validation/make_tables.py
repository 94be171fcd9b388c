"""Makes kernels/tables.npz: `python -m validation.make_tables`.

Another machine gives other last bits, and so other samples. A new file therefore needs a new
version of every engine. With `--polynomials` it prints those of simd/singles.py instead.
"""

import math
import sys

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial
from scipy import special
from scipy.interpolate import make_interp_spline

from clearway.arrays import Array
from clearway.kernels.exit_time import TABLES, cell_edges
from clearway.theory import ball


def early_exit_probability(dim: int, t: Array) -> Array:
    """F(t | 0) for t ≤ 0.1 to full relative precision, which 1 - survival cannot give.

    The Laplace transform at s = z² is 1 / (s · 0F1(; dim/2; s/4)). It is inverted along the
    line through the saddle at z = 1/(2t), where the integrand is nearly a Gaussian and the
    trapezoid rule converges geometrically: this step and range leave errors below 1e-18.
    """
    step = 0.2
    order = dim / 2 - 1
    times = t[:, None]
    z = 1 / (2 * times) + 1j * step * np.arange(-33, 34) / np.sqrt(times)
    transform = (z / 2) ** order / (math.gamma(order + 1) * special.iv(order, z))
    integrand = np.exp(z * z * times) * transform / z
    return np.asarray(integrand.sum(axis=1).real * step / (np.pi * np.sqrt(t)))


def _quantiles(dim: int) -> Array:
    """Each cell's cubic, through four points of a spline of the exit time's distribution."""
    times = np.geomspace(0.005, 16, 4000)  # both tails are below 2^-53 at these ends
    survival = ball.survival(dim, times)
    left, early = 1 - survival, times < 0.1
    left[early] = early_exit_probability(dim, times[early])
    log_time = make_interp_spline(np.log(left / survival), np.log(times), k=5)

    edges = cell_edges()
    nodes = (1 + np.polynomial.chebyshev.chebpts2(4)) / 2  # with the ends, so that cells join
    tails = edges[:-1] + np.outer(nodes, np.diff(edges))
    log_odds = np.log(tails) - np.log1p(-tails)
    quantiles = np.exp(log_time(np.hstack([log_odds, -log_odds])))
    return np.asarray(np.linalg.solve(np.vander(nodes, increasing=True), quantiles).T, np.float64)


def tables() -> dict[str, Array]:
    """The exit time's quantiles, and the Bessel modes that the `paper` method sums."""
    quantiles = {f"quantiles_{dim}d": _quantiles(dim) for dim in (1, 2, 3)}
    return quantiles | {f"modes_{dim}d": np.vstack(ball.modes(dim)) for dim in (2, 3)}


def polynomials() -> dict[str, Array]:
    """The coefficients of simd/singles.py, by interpolation at Chebyshev's points."""
    fits = {
        "LOGARITHM": Chebyshev.interpolate(
            lambda x: -2 * np.log1p(x) / x, 7, [0.5**0.5 - 1, 2**0.5 - 1]
        ),
        "SINE": Chebyshev.interpolate(lambda y: np.pi * np.sinc(np.sqrt(y)), 4, [0, 0.25]),
        "COSINE": Chebyshev.interpolate(lambda y: np.cos(np.pi * np.sqrt(y)), 4, [0, 0.25]),
    }
    return {
        name: np.asarray(fit.convert(kind=Polynomial).coef, float) for name, fit in fits.items()
    }


if __name__ == "__main__":
    if "--polynomials" in sys.argv:
        for name, coefficients in polynomials().items():
            print(f"{name} = ({', '.join(map(str, coefficients.astype(np.float32)))})")
    else:
        np.savez(TABLES, allow_pickle=False, **tables())
