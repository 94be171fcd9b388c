"""exp, log, cos and erfc from +, -, × and /, for kernels: the C library's differ between machines.

They are plain Python that Numba can compile, and are as exact as a rounded argument allows.
"""

import math

import numpy as np

from clearway import portable

LN_2 = 0.6931471805599453
_LN_2_HIGH = 726817 / 2**20  # whole multiples of this are exact
_LN_2_LOW = 4.7493250390316726e-07  # and this is the rest
_UNDERFLOW = -708.0
_POWERS_OF_2 = np.ldexp(1.0, np.arange(-1022, 1024))  # quicker than a call of ldexp
_ROOTS_OF_2 = np.array([portable.power(2, k / 32) for k in range(32)])
_ROOT_HALF = math.sqrt(0.5)

# Taylor series, cut where the next term is below 3e-17 on the range that is used.
_EXPM1 = tuple(1 / math.factorial(k + 1) for k in range(14))
_NEAR_0 = _EXPM1[:6]
TWICE_ARTANH = tuple(2 / (2 * k + 1) for k in range(10))
_COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in range(12))


def _polynomial(x: float, coefficients: tuple[float, ...]) -> float:
    """Evaluate a polynomial that has as many even terms as odd ones, summing each apart."""
    even, odd, square = coefficients[-2], coefficients[-1], x * x
    for k in range(len(coefficients) - 4, -1, -2):
        even, odd = even * square + coefficients[k], odd * square + coefficients[k + 1]
    return even + x * odd


def exp(x: float) -> float:
    """Return e^x for x ≤ 709, as 2^(k/32) e^r with |r| ≤ (ln 2)/64. It is 0 below -708."""
    if x < _UNDERFLOW:
        return 0.0
    k = math.floor(x * (32 / LN_2) + 0.5)
    r = (x - k * (_LN_2_HIGH / 32)) - k * (_LN_2_LOW / 32)
    scale = float(_POWERS_OF_2[(k >> 5) + 1022] * _ROOTS_OF_2[k & 31])
    return scale + scale * r * _polynomial(r, _NEAR_0)


def expm1(x: float) -> float:
    """Return e^x - 1, without losing the digits of a small x."""
    return x * _polynomial(x, _EXPM1) if abs(x) < LN_2 / 2 else exp(x) - 1


def log(x: float) -> float:
    """Return ln x = k ln 2 + 2 artanh((m - 1)/(m + 1)), where x = 2^k m and √½ ≤ m < √2."""
    m, k = math.frexp(x)
    if m < _ROOT_HALF:
        m, k = 2 * m, k - 1
    s = (m - 1) / (m + 1)
    return k * LN_2 + s * _polynomial(s * s, TWICE_ARTANH)


def cos(x: float) -> float:
    """cos x, to within the rounding error of x itself."""
    k = math.floor(x * (1 / math.pi) + 0.5)
    r = x - k * math.pi
    return (1 - 2 * (k & 1)) * _polynomial(r * r, _COSINE)


_STEP = 0.5  # of the midpoint rule below, whose error is exp(-π²/step²)
_NODES = tuple((k + 0.5) * (k + 0.5) * _STEP * _STEP for k in range(13))
_WEIGHTS = tuple(exp(-node) for node in _NODES)


def erfc(x: float) -> float:
    """Return erfc(x) for x ≥ 0, by Matta and Reichel's method.

    That is the midpoint rule on (2x/π) ∫ exp(-x² - t²)/(x² + t²) dt, with its pole's term.
    """
    gaussian = exp(-x * x)
    if gaussian == 0:
        return 0.0
    total = 0.0
    for k in range(len(_NODES)):
        total += _WEIGHTS[k] / (x * x + _NODES[k])
    total *= 2 * _STEP / math.pi * x * gaussian
    if x < math.pi / _STEP:
        total += 2 / (1 + exp(2 * math.pi * x / _STEP))
    return total
