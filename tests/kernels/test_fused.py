"""A CPU with no fused multiply-add gets the same bits, by emulation."""

from fractions import Fraction

import numba
import numpy as np
import pytest

from clearway.kernels.simd import WIDTH, fused
from clearway.kernels.simd.lanes import load, polynomial, store


@pytest.fixture
def multiply_add(monkeypatch):
    """The first row times the second, plus the third, compiled as for such a CPU."""
    monkeypatch.setattr(fused, "_has_instruction", lambda: False)

    @numba.njit
    def emulated(values):
        for block in range(0, values.shape[1], WIDTH):
            terms = load(values, 2, block), load(values, 1, block)
            store(values, 2, block, polynomial(load(values, 0, block), terms))
        return values[2]

    return emulated


def test_doubles_get_the_instructions_bits(multiply_add):
    # Sparse mantissas make the ties that a second rounding gets wrong.
    generator, shape = np.random.default_rng(1), (3, 1000 * WIDTH)
    signs = generator.choice([-1, 1], (2, *shape))
    values = signs[0] * (1 + signs[1] * 2.0 ** -generator.integers(24, 53, shape))
    values[0] *= 2.0 ** generator.choice([0, -1, -26, -52, -53, -54, 3], shape[1])
    values[:, ::3] = generator.normal(size=values[:, ::3].shape)
    exact = [float(Fraction(a) * Fraction(b) + Fraction(c)) for a, b, c in values.T]
    assert (values[0] * values[1] + values[2] != exact).mean() > 0.05
    assert multiply_add(values).tolist() == exact


def test_singles_get_the_instructions_bits(multiply_add):
    # A product of nearly half of the sum's last bit makes the ties that a second rounding spoils.
    generator, count = np.random.default_rng(1), 200 * WIDTH
    offsets = generator.integers(1, 64, count) * 2.0**-23
    sums = 1 + generator.integers(0, 2**23, count) * 2.0**-23
    values = np.array([(1 + offsets) * 2.0**-24, 1 - offsets, sums], np.float32)
    values[:, ::3] = generator.normal(size=values[:, ::3].shape)
    a, b, c = values.astype(float)

    def nearest(exact):
        guess = np.float32(exact)
        around = guess, np.nextafter(guess, -np.inf), np.nextafter(guess, np.inf)
        return min(around, key=lambda value: abs(Fraction(float(value)) - exact))

    exact = [
        nearest(Fraction(x) * Fraction(y) + Fraction(z)) for x, y, z in zip(a, b, c, strict=True)
    ]
    assert ((a * b + c).astype(np.float32) != exact).mean() > 0.05
    assert multiply_add(values).tolist() == exact
