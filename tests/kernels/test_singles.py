"""The building blocks of the lockstep kernel, each within the error that its bias bound allows."""

import numba
import numpy as np
import pytest
from scipy import stats
from validation import make_tables

from clearway.kernels.exit_time import single_exit_time, single_quantile_table
from clearway.kernels.simd import WIDTH, singles
from clearway.kernels.simd.lanes import lane_numbers, load, store
from clearway.methods.lockstep import TIME_ERROR
from clearway.theory import ball

KEY = np.array([1, 2, 3, 4], np.uint64) * np.uint64(0x1234567890ABCDE)
SIGNIFICANCE = 1e-4


@numba.njit
def from_words(table, words):
    """For each word: a squared length, a point of the half circle, and an exit time."""
    out = np.empty((4, words.shape[1]), np.float32)
    for block in range(0, words.shape[1], WIDTH):
        bits = load(words, 0, block)
        x, y = singles.on_half_circle(bits)
        for row, values in enumerate(
            (singles.squared_length(bits), x, y, single_exit_time(table, bits))
        ):
            store(out, row, block, values)
    return out


@numba.njit
def words_and_normals(count):
    """The state that the lanes are seeded with, their next four words, and then normal variates."""
    words, normals = np.empty((8, WIDTH), np.uint32), np.empty((count, WIDTH), np.float32)
    state = singles.seeded(KEY, lane_numbers())
    for row in range(4):
        store(words, row, 0, state[row])
    for row in range(4, 8):
        bits, state = singles.random_bits(state)
        store(words, row, 0, bits)
    singles.fill_with_normals(normals, state)
    return words, normals


@pytest.fixture(scope="module")
def signed_words():
    """Odd words from all 31 octaves and of both signs, with the extremes."""
    generator = np.random.default_rng(0)
    sizes = np.append(2.0 ** generator.uniform(0, 31, 40_000), generator.uniform(1, 2**31, 40_000))
    sizes[:2] = 1, 2**31 - 1
    return np.outer([1, -1], sizes.astype(np.int32) | 1).ravel().astype(np.int32)


def uniforms(signed_words):
    """The variate that each word stands for, from -½ to ½, once it is rounded to a float."""
    return signed_words.astype(np.float32).astype(float) / 2**32


def test_a_normal_steps_variance_is_within_the_bound(signed_words):
    squared, x, y, _ = from_words(single_quantile_table(1), signed_words.view(np.uint32)[None])
    u = uniforms(signed_words)
    exact = -2 * np.log(2 * np.abs(u))
    assert squared.min() == 0
    assert np.all(np.abs(squared - exact) <= TIME_ERROR / 2 * exact)
    angle_errors = np.hypot(x - np.cos(np.pi * u), y - np.sin(np.pi * u))
    assert angle_errors.max() < TIME_ERROR / 4  # which counts twice in a variance


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_an_exit_time_is_within_the_bound_over_both_tails(dim, signed_words):
    words = signed_words[::100].copy()
    times = from_words(single_quantile_table(dim), words.view(np.uint32)[None])[3].astype(float)
    u = uniforms(words)

    def tail(t):
        early = make_tables.early_exit_probability(dim, np.minimum(t, 0.1))
        survival = ball.survival(dim, t)
        return np.where(u < 0, survival, np.where(t < 0.1, early, 1 - survival))

    def brackets(error):
        return (tail(times * (1 - error)) < abs(u)) != (tail(times * (1 + error)) < abs(u))

    assert brackets(TIME_ERROR).all()
    assert not brackets(TIME_ERROR / 100).all()


def test_the_polynomials_are_those_that_their_script_fits():
    for name, fitted in make_tables.polynomials().items():
        assert getattr(singles, name) == pytest.approx(fitted, rel=2e-7)


def test_the_generator_is_xoshiro128plusplus():
    def rotated(x, k):
        return (x << k | x >> 32 - k) % 2**32

    words = words_and_normals(0)[0]
    assert len(np.unique(words)) == words.size
    s, expected = words[:4, 5].tolist(), []
    for _ in range(4):
        expected.append((rotated((s[0] + s[3]) % 2**32, 7) + s[0]) % 2**32)
        shifted = (s[1] << 9) % 2**32
        for target, source in ((2, 0), (3, 1), (1, 2), (0, 3)):
            s[target] ^= s[source]
        s[2], s[3] = s[2] ^ shifted, rotated(s[3], 11)
    assert words[4:, 5].tolist() == expected


def test_normals_have_their_distribution_and_are_independent():
    normals = words_and_normals(1 << 16)[1].astype(float)
    assert stats.kstest(normals.ravel(), "norm").pvalue > SIGNIFICANCE
    assert stats.kstest(1.01 * normals.ravel(), "norm").pvalue < SIGNIFICANCE
    a, b = normals[::2].ravel(), normals[1::2].ravel()
    others = [a, b, a * a, b * b, np.roll(a, 1), np.roll(a, WIDTH)]
    assert np.abs(np.corrcoef(others) - np.eye(6)).max() < 4.5 / np.sqrt(len(a))
