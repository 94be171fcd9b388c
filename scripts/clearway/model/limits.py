"""The range in which the model is simulated, and the checks on single numbers."""

import math
from numbers import Real
from typing import Any

import numpy as np

from clearway.errors import InputError

# These keep the gap L - 1 and the spacing of particles far above `TOLERANCE` in
# kernels/moves.py, and the rounding error of a coordinate far below it.
MIN_HALF_WIDTH = 1.00001
MAX_HALF_WIDTH = 1e5
MAX_PARTICLES = 10**12  # a shard's name has 12 digits for them
MAX_BOUNDARY_DENSITY = 1e6  # times the tolerance, this bounds the relative bias
MAX_DIMENSION = 100_000  # of a cube whose capacitance is measured
MAX_SPECIES = 8
MAX_SITES = 10**12
MAX_AT_MOST = 1_000_000
MAX_BARRIER = 50.0  # kT, either way
# Trapping has been checked over these fractions of the time, and these dwell times in L0²/D.
LEAST_TRAPPED, MOST_TRAPPED = 1e-6, 0.99
SHORTEST_DWELL, LONGEST_DWELL = 1e-4, 1e6
SHORTEST_DURATION, LONGEST_DURATION = 1e-9, 1e6  # of a frame interval or of clear-for, in L0²/D
SLOWEST, FASTEST = 1e-30, 1e12  # of a rate or a diffusivity that is not 0


def rounded(value: float) -> float:
    """Round to 12 digits, so that a value reached in two ways, or two units, names one point."""
    return float(f"{value:.12g}") + 0.0  # and -0.0 is 0.0


def is_number(value: Any) -> bool:
    """Whether a value is a plain number. NumPy counts its times as whole numbers, and we do not."""
    return isinstance(value, Real) and not isinstance(value, np.timedelta64)


def whole_number(name: str, value: float, least: int, most: int) -> int:
    """Return `value` as an int, or say why it is not a whole number in the range."""
    is_count = is_number(value) and not isinstance(value, bool)
    if not (is_count and least <= value <= most and value == int(value)):
        raise InputError(f"{name} must be a whole number from {least} to {most:,}, not {value!r}")
    return int(value)


def positive_number(name: str, value: float) -> float:
    """Return `value` as a float, or say why it is not finite and positive."""
    if not (is_number(value) and 0 < float(value) < math.inf):
        raise InputError(f"{name} must be a finite number above 0, not {value!r}")
    return float(value)


def checked_half_width(value: float) -> float:
    """Return L/L0, or raise InputError if the box would not hold the region."""
    if not (is_number(value) and MIN_HALF_WIDTH <= value <= MAX_HALF_WIDTH):
        raise InputError(
            f"the box must be larger than the region: its half-width L/L0 must be from "
            f"{MIN_HALF_WIDTH} to {MAX_HALF_WIDTH:,.0f}, not {value!r}"
        )
    return rounded(value)


def checked_rate(name: str, value: float, *, zero: bool) -> float:
    """Return a rate or a diffusivity, or raise InputError. It may be 0 if `zero` is true."""
    if not (is_number(value) and (value > 0 or (zero and value == 0))):
        raise InputError(f"{name} must be {'0 or more' if zero else 'above 0'}, not {value!r}")
    if value and not SLOWEST <= value <= FASTEST:
        raise InputError(
            f"{name} is {value:.3g} in L0 and D: it must be from {SLOWEST} to {FASTEST:.0e}"
        )
    return rounded(value)


def checked_duration(name: str, value: float) -> float:
    """Return a frame interval or a time to stay clear, in L0²/D, or raise InputError."""
    if not SHORTEST_DURATION <= rounded(positive_number(name, value)) <= LONGEST_DURATION:
        raise InputError(
            f"{name} is {value:.3g} L0^2/D, and must be from {SHORTEST_DURATION:.0e} to "
            f"{LONGEST_DURATION:.0e}: to count every clearing, however brief, leave it out"
        )
    return rounded(value)
