"""The type of an array of floats, and the sum of numbers that are kept as logarithms."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]


def log_sum(logs: Array) -> float:
    """Return ln Σ exp(x) over an array, without overflow. It is -inf if the array is empty."""
    return float(np.logaddexp.reduce(logs))
