"""The time to leave the unit ball from its centre, by one look-up in a table of quantiles.

The table is indexed by the bits of the nearer tail probability, min(u, 1 - u). That is a
logarithmic mesh, so it covers both tails as far as a 52-bit uniform reaches, with no special
case. Each cell holds a cubic, whose relative error is below 1e-9.

The table ships as data, since SciPy's last bits vary and a trajectory amplifies one bit.
validation/make_tables.py makes it.
"""

from functools import cache
from pathlib import Path

import numpy as np

from clearway.arrays import Array
from clearway.kernels.jit import inline
from clearway.kernels.simd import singles
from clearway.kernels.simd.elementary import MANTISSA, MANTISSA_BITS, ONE, maximum
from clearway.kernels.simd.lanes import (
    Floats,
    ShortWords,
    SingleArray,
    Singles,
    absolute,
    aligned_zeros,
    bits_of,
    from_bits,
    look_up,
    polynomial,
    where,
)

TABLES = Path(__file__).with_name("tables.npz")

_CELL_BITS = 6  # 64 cells to an octave
_SHIFT = MANTISSA_BITS - _CELL_BITS
_SMALLEST_TAIL = 2.0**-53
_FIRST_CELL = int(np.float64(_SMALLEST_TAIL).view(np.uint64)) >> _SHIFT
_SINGLE_SHIFT = singles.MANTISSA_BITS - _CELL_BITS
_FIRST_SINGLE_CELL = int(np.float32(_SMALLEST_TAIL).view(np.uint32)) >> _SINGLE_SHIFT
_CELLS = (52 << _CELL_BITS) + 1  # the last one starts at 1/2


def cell_edges() -> Array:
    """The tail probabilities at which the cells meet."""
    cells = np.arange(_FIRST_CELL, _FIRST_CELL + _CELLS + 1, dtype=np.uint64)
    return (cells << np.uint64(_SHIFT)).view(np.float64)


@cache
def shipped(name: str) -> Array:
    """Load one of the precomputed arrays that ship with the package."""
    with np.load(TABLES) as arrays:
        return np.ascontiguousarray(arrays[name], np.float64)


@cache
def quantile_table(dim: int) -> Array:
    """The cubics of the early tail's cells, then those of the late tail's."""
    table = aligned_zeros(2 * _CELLS, 4)
    table[:] = shipped(f"quantiles_{dim}d")
    return table


@cache
def single_quantile_table(dim: int) -> SingleArray:
    """The same cubics in single precision."""
    table = aligned_zeros(2 * _CELLS, 4, np.float32)
    table[:] = quantile_table(dim)
    return table


def early_quantile(dim: int, octave: int) -> float:
    """The time by which a share 2^-octave has left, for an octave from 1 to 53."""
    return float(quantile_table(dim)[(53 - octave) << _CELL_BITS, 0])


@inline
def exit_time(table: Array, u: Floats) -> Floats:
    """The quantile u of the exit time."""
    late = u > 0.5
    bits = bits_of(maximum(where(late, 1.0 - u, u), _SMALLEST_TAIL))
    cell = (bits >> _SHIFT) - _FIRST_CELL
    within = from_bits(((bits << _CELL_BITS) & MANTISSA) | ONE) - 1.0
    return polynomial(within, look_up(table, where(late, cell + _CELLS, cell)))


@inline
def single_exit_time(table: SingleArray, random_bits: ShortWords) -> Singles:
    """Turn random bits, but for the lowest, into an exit time. Its tails reach to 2^-32."""
    u = singles.centred_uniform(random_bits)
    bits = bits_of(absolute(u))
    cell = (bits >> _SINGLE_SHIFT) - _FIRST_SINGLE_CELL
    within = from_bits(((bits << _CELL_BITS) & singles.MANTISSA) | singles.ONE) - 1.0
    return polynomial(within, look_up(table, where(u < 0.0, cell + _CELLS, cell)))
