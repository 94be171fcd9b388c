"""Vectors of numbers that the CPU works on side by side (SIMD), and random numbers for them.

`lanes` is the vector type, `elementary` has its logarithm and trigonometry, `streams` its random
numbers, `singles` the same in single precision, and `fused` a multiply-add that rounds alike on
every CPU. docs/reproducibility.md says why that matters.
"""

# The numbers in a vector. In doubles that is two AVX-512 registers, so that one half's latency
# hides behind the other's work. The random streams depend on it. Reading it here loads no Numba.
WIDTH = 16
