"""Random numbers: one xoshiro256++ generator in each lane, seeded by SplitMix64.

Both are by Blackman and Vigna. A stream is a (4, WIDTH) array of state words. It is seeded
afresh for every sample from a key and the sample's index, so a sample does not depend on
which others are drawn with it.
"""

import math

import numpy as np

from clearway.kernels.jit import inline
from clearway.kernels.simd import WIDTH
from clearway.kernels.simd.elementary import MANTISSA_BITS, ONE, cos, log, sin
from clearway.kernels.simd.lanes import (
    Floats,
    WordArray,
    Words,
    aligned_zeros,
    from_bits,
    full,
    lane_numbers,
    load,
    sqrt,
    store,
)

STATE_WORDS = 4
_SPLITMIX = tuple(map(np.uint64, (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB)))
_SIGN = np.uint64(1 << 63)

Point = tuple[Floats, Floats, Floats]  # the axes past the dimension hold zeros


def new_stream() -> WordArray:
    """Room for a stream, not yet seeded."""
    return aligned_zeros(STATE_WORDS, WIDTH, np.uint64)


@inline
def split_mix(word: int, counters: Words) -> Words:
    """Scramble one word of a key with each lane's counter."""
    z = counters * _SPLITMIX[0] + word
    z = (z ^ (z >> 30)) * _SPLITMIX[1]
    z = (z ^ (z >> 27)) * _SPLITMIX[2]
    return z ^ (z >> 31)


@inline
def seed_sample(stream: WordArray, key: WordArray, sample: int) -> None:
    """Give all the lanes to one sample, and seed them from the key's four words."""
    for word in range(STATE_WORDS):
        store(stream, word, 0, split_mix(key[word], lane_numbers() + sample * WIDTH))


@inline
def random_bits(stream: WordArray) -> Words:
    """The next 64 bits of each lane."""
    a, b, c, d = load(stream, 0, 0), load(stream, 1, 0), load(stream, 2, 0), load(stream, 3, 0)
    total = a + d
    result = ((total << 23) | (total >> 41)) + a
    c ^= a
    d ^= b
    store(stream, 0, 0, a ^ d)
    store(stream, 1, 0, b ^ c)
    store(stream, 2, 0, c ^ (b << 17))
    store(stream, 3, 0, (d << 45) | (d >> 19))
    return result


@inline
def uniform(stream: WordArray) -> Floats:
    """Uniform on (0, 1): the midpoints of 2^52 equal cells, so never 0 or 1."""
    return from_bits((random_bits(stream) >> (64 - MANTISSA_BITS)) | ONE) - (1 - 2.0**-53)


@inline
def _on_circle(stream: WordArray) -> tuple[Floats, Floats]:
    half_angle = math.pi * (uniform(stream) - 0.5)
    s = sin(half_angle)
    return 1.0 - 2.0 * s * s, 2.0 * s * cos(half_angle)


@inline
def normal_pair(stream: WordArray) -> tuple[Floats, Floats]:
    """Two independent standard normal variates (Box and Muller)."""
    length = sqrt(-2.0 * log(uniform(stream)))
    x, y = _on_circle(stream)
    return length * x, length * y


@inline
def direction(stream: WordArray, dim: int) -> Point:
    """A uniform point of the unit sphere."""
    zero = full(0.0)
    if dim == 1:
        return from_bits((random_bits(stream) & _SIGN) | ONE), zero, zero
    x, y = _on_circle(stream)
    if dim == 2:
        return x, y, zero
    z = 2.0 * uniform(stream) - 1.0
    across = sqrt(1.0 - z * z)
    return across * x, across * y, z
