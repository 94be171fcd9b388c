"""The kernels' building blocks: elementary functions, random numbers and exit times."""

import math

import numba
import numpy as np
import pytest
from scipy import stats
from scipy.integrate import quad
from validation import make_tables

from clearway.kernels import paper
from clearway.kernels.exit_time import exit_time, quantile_table, shipped
from clearway.kernels.simd import WIDTH, elementary, streams
from clearway.kernels.simd.lanes import load, store
from clearway.theory import ball, series, special

KEY = np.array([1, 2, 3, 4], np.uint64) * np.uint64(0x1234567890ABCDE)
SIGNIFICANCE = 1e-4


@numba.njit
def apply(function, values):
    out = np.empty_like(values)
    for block in range(0, values.shape[1], WIDTH):
        store(out, 0, block, function(load(values, 0, block)))
    return out[0]


@numba.njit
def quantiles(table, values):
    out = np.empty_like(values)
    for block in range(0, values.shape[1], WIDTH):
        store(out, 0, block, exit_time(table, load(values, 0, block)))
    return out[0]


@numba.njit
def draws(stream, count):
    """Two normals and a 3D direction in each column."""
    streams.seed_sample(stream, KEY, 0)
    out = np.empty((5, count))
    for block in range(0, count, WIDTH):
        for row, values in enumerate(streams.normal_pair(stream) + streams.direction(stream, 3)):
            store(out, row, block, values)
    return out


@numba.njit
def words(stream):
    out = np.empty((3, WIDTH), np.uint64)
    for row in range(3):
        store(out, row, 0, streams.random_bits(stream))
    return out


@numba.njit
def reflected_positions(stream, x0, t, count):
    streams.seed_sample(stream, KEY, 0)
    return np.array([paper.reflected_position(x0, t, stream) for _ in range(count)])


@numba.njit
def walks(stream, r0, dim, modes, count):
    streams.seed_sample(stream, KEY, 0)
    times = np.empty(count)
    for index in range(count):
        position = np.zeros(dim)
        position[0] = r0
        times[index] = paper.run_to_boundary(position, modes, stream)
    return times


def test_elementary_functions_reach_double_precision():
    x = np.geomspace(2.0**-53, 10, 1000 * WIDTH)
    assert apply(elementary.log, x[None]) == pytest.approx(np.log(x), rel=1e-15, abs=0)
    angles = np.linspace(-np.pi / 2, np.pi / 2, 1000 * WIDTH)
    assert apply(elementary.sin, angles[None]) == pytest.approx(np.sin(angles), abs=5e-16, rel=0)
    assert apply(elementary.cos, angles[None]) == pytest.approx(np.cos(angles), abs=5e-16, rel=0)


@pytest.mark.parametrize(
    ("name", "x"),
    [
        ("exp", np.linspace(-700, 700, 3001)),
        ("expm1", -np.geomspace(1e-20, 50, 3001)),
        ("log", np.geomspace(1e-17, 9, 3001)),
        ("erfc", np.linspace(0, 3, 3001)),
        ("cos", np.linspace(-1.2, 1.2, 3001)),
    ],
)
def test_so_do_those_of_one_number(name, x):
    ours, theirs = ([getattr(module, name)(one) for one in x] for module in (special, math))
    assert ours == pytest.approx(theirs, rel=2e-15, abs=0)


def test_and_their_far_ends_are_as_exact_as_the_argument():
    for x in np.linspace(3, 26, 500):
        assert special.erfc(x) == pytest.approx(math.erfc(x), rel=4e-16 * x * x, abs=0)
        assert special.cos(x) == pytest.approx(math.cos(x), abs=2e-16 * x)


def test_the_shipped_tables_are_those_that_their_script_makes():
    for name, made in make_tables.tables().items():
        scale = np.abs(made[:, :1] if "quantiles" in name else made)
        assert np.all(np.abs(shipped(name) - made) < 1e-11 * scale), name


def test_the_generator_is_xoshiro256plusplus():
    def rotated(x, k):
        return (x << k | x >> 64 - k) % 2**64

    stream, expected = streams.new_stream(), []
    stream[:] = KEY[:, None]
    s = [int(word) for word in KEY]
    for _ in range(3):
        expected.append((rotated((s[0] + s[3]) % 2**64, 23) + s[0]) % 2**64)
        shifted = (s[1] << 17) % 2**64
        for target, source in ((2, 0), (3, 1), (1, 2), (0, 3)):
            s[target] ^= s[source]
        s[2], s[3] = s[2] ^ shifted, rotated(s[3], 45)
    assert words(stream)[:, 5].tolist() == expected


def test_normals_and_directions_have_their_distributions():
    a, b, *direction = values = draws(streams.new_stream(), 1 << 19)
    assert stats.kstest(np.append(a, b), "norm").pvalue > SIGNIFICANCE
    assert stats.kstest(1.01 * np.append(a, b), "norm").pvalue < SIGNIFICANCE
    assert np.sum(np.square(direction), axis=0) == pytest.approx(1)
    for axis in direction:  # Archimedes: each coordinate is uniform
        assert stats.kstest(axis, "uniform", (-1, 2)).pvalue > SIGNIFICANCE
    correlations = np.corrcoef([*values, np.roll(a, 1), np.roll(a, WIDTH)]) - np.eye(7)
    assert np.abs(correlations).max() < 4.5 / np.sqrt(len(a))


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_the_exit_time_table_is_within_1e9_over_both_tails(dim):
    tails = np.round(np.geomspace(2.0**-53, 0.5, 200 * WIDTH) * 2**53) / 2**53
    early, late = (quantiles(quantile_table(dim), u[None]) for u in (tails, 1 - tails))

    def left(t):
        return np.where(
            t < 0.1,
            make_tables.early_exit_probability(dim, np.minimum(t, 0.1)),
            1 - ball.survival(dim, t),
        )

    low, high = 1 - 1e-9, 1 + 1e-9
    assert np.all((left(early * low) < tails) & (tails < left(early * high)))
    assert np.all(
        (ball.survival(dim, late * high) < tails) & (tails < ball.survival(dim, late * low))
    )


@pytest.mark.parametrize(("x0", "t"), [(0.0, 0.17), (0.999, 0.01), (0.3, 0.2)])
def test_rejection_sampling_follows_the_reflected_density(x0, t):
    positions = reflected_positions(streams.new_stream(), x0, t, 50_000)
    grid = np.linspace(0, 1, 401)
    cumulative = [quad(series.reflected_density, 0, x, (x0, t))[0] for x in grid]
    assert stats.kstest(positions, lambda x: np.interp(x, grid, cumulative)).pvalue > SIGNIFICANCE


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_a_run_to_the_boundary_follows_the_bessel_series(dim):
    modes = np.vstack(ball.modes(dim)) if dim > 1 else np.empty((2, 0))
    times = np.maximum(walks(streams.new_stream(), 0.4, dim, modes, 10_000), ball.EARLIEST)
    assert stats.kstest(times, lambda t: 1 - ball.survival(dim, t, 0.4)).pvalue > SIGNIFICANCE
    assert stats.kstest(times, lambda t: 1 - ball.survival(dim, t, 0.5)).pvalue < SIGNIFICANCE
