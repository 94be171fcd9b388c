"""Random numbers in single precision, for a kernel that needs 7 digits and not 16.

Each lane has a xoshiro128++ generator (Blackman and Vigna). Its state is four vectors, which each
function takes and returns, so that they can stay in registers.
"""

import math

import numpy as np

from clearway.kernels.jit import inline
from clearway.kernels.simd.lanes import (
    Mask,
    ShortWords,
    SingleArray,
    Singles,
    WordArray,
    Words,
    absolute,
    bits_of,
    from_bits,
    low_half,
    polynomial,
    sqrt,
    store,
    to_floats,
    where,
)
from clearway.kernels.simd.streams import split_mix

State = tuple[ShortWords, ShortWords, ShortWords, ShortWords]

MANTISSA_BITS = 23
MANTISSA = 2**MANTISSA_BITS - 1
ONE = int(np.float32(1).view(np.uint32))
SIGN = 2**31
_ROOT_HALF = int(np.float32(math.sqrt(0.5)).view(np.uint32))

# `python -m validation.make_tables --polynomials` fits these. The first is
# -2 ln(1 + x)/x, for √½ ≤ 1 + x ≤ √2.
LOGARITHM = (
    -1.9999999, 1.0000075, -0.66669214, 0.49937814, -0.39826697, 0.34556413, -0.32252496,
    0.19790702,
)  # fmt: skip
# These are sin(πx)/x and cos(πx), as polynomials in x², for |x| ≤ ½.
SINE = (3.1415927, -5.1677103, 2.5500774, -0.5982904, 0.07765591)
COSINE = (0.99999994, -4.934793, 4.0584106, -1.3318729, 0.21968243)


@inline
def seeded(key: WordArray, counters: Words) -> State:
    """Seed each lane from the key's first two words and that lane's counter."""
    first, second = split_mix(key[0], counters), split_mix(key[1], counters)
    return low_half(first), low_half(first >> 32), low_half(second), low_half(second >> 32)


@inline
def in_lanes(lanes: Mask, new: State, old: State) -> State:
    """Return a new state in some lanes, and the old one in the others."""
    return (
        where(lanes, new[0], old[0]),
        where(lanes, new[1], old[1]),
        where(lanes, new[2], old[2]),
        where(lanes, new[3], old[3]),
    )


@inline
def random_bits(state: State) -> tuple[ShortWords, State]:
    """Return the next 32 bits of each lane."""
    a, b, c, d = state
    total = a + d
    result = ((total << 7) | (total >> 25)) + a
    c ^= a
    d ^= b
    return result, (a ^ d, b ^ c, c ^ (b << 9), (d << 11) | (d >> 21))


@inline
def centred_uniform(bits: ShortWords) -> Singles:
    """Turn random bits into a variate that is uniform from -½ to ½. It is never 0."""
    return to_floats(bits | 1) * 2.0**-32


@inline
def on_half_circle(bits: ShortWords) -> tuple[Singles, Singles]:
    """Turn random bits into a uniform point of the unit circle's right half."""
    x = centred_uniform(bits)
    return polynomial(x * x, COSINE), x * polynomial(x * x, SINE)


@inline
def with_sign(value: Singles, bits: ShortWords) -> Singles:
    """Change a value's sign where the highest of some bits is set."""
    return from_bits(bits_of(value) ^ (bits & SIGN))


@inline
def squared_length(bits: ShortWords) -> Singles:
    """Turn random bits into -2 ln u, for a uniform u that does not depend on the highest of them.

    With u = 2^e (1 + x), that is -2 e ln 2 - 2 ln(1 + x). It is at most 43, so a normal variate is
    cut off at 6.6, which leaves out a probability of 5e-10.
    """
    shifted = bits_of(absolute(to_floats(bits | 1))) + (ONE - _ROOT_HALF)
    halvings = to_floats(((ONE >> MANTISSA_BITS) + 31) - (shifted >> MANTISSA_BITS))
    x = from_bits((shifted & MANTISSA) + _ROOT_HALF) - 1.0
    return polynomial(x, (halvings * (2 * math.log(2)), polynomial(x, LOGARITHM)))


@inline
def fill_with_normals(array: SingleArray, state: State) -> State:
    """Fill an even number of rows with standard normal variates (Box and Muller)."""
    for row in range(0, len(array), 2):
        for_length, state = random_bits(state)
        for_angle, state = random_bits(state)
        length = with_sign(sqrt(squared_length(for_length)), for_length)
        x, y = on_half_circle(for_angle)
        store(array, row, 0, length * x)
        store(array, row + 1, 0, length * y)
    return state
