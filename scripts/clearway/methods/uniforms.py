"""Uniform variates outside the kernels. NumPy keeps its raw bits fixed, but not its `Generator`."""

import numpy as np
from numpy.typing import ArrayLike

from clearway.arrays import Array


def uniform_rows(key: ArrayLike, first: int, count: int, width: int) -> Array:
    """Return rows `first` to `first` + `count` - 1 of an endless table of variates on [0, 1).

    The generator is counter-based, so a row does not depend on which others are drawn.
    """
    blocks = -(-width // 4)  # Philox makes four at a time
    bits = np.random.Philox(key=np.asarray(key, np.uint64), counter=first * blocks)
    words = np.asarray(bits.random_raw(count * 4 * blocks)).reshape(count, 4 * blocks)
    return np.asarray((words[:, :width] >> np.uint64(11)) / 2**53, np.float64)
