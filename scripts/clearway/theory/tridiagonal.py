"""The modes of a symmetric tridiagonal matrix. LAPACK's last digits would vary with the machine."""

import math
from collections.abc import Iterable


def spectrum(
    diagonal: Iterable[float], beside: Iterable[float], vector: Iterable[float]
) -> list[tuple[float, float]]:
    """Return each eigenvalue in rising order, with a vector's component along that eigenvector.

    This is the QL algorithm with Wilkinson's shift. Its rotations act on the one vector alone.
    """
    d, e, v = [*map(float, diagonal)], [*map(float, beside), 0.0], [*map(float, vector)]
    for first in range(len(d)):
        while True:
            last = first
            while abs(e[last]) > 2**-53 * (abs(d[last]) + abs(d[min(last + 1, len(d) - 1)])):
                last += 1
            if last == first:
                break
            _sweep(d, e, v, first, last)
    return sorted(zip(d, v, strict=True))


def _sweep(d: list[float], e: list[float], v: list[float], first: int, last: int) -> None:
    """Chase one rotation up the block, from its last row to its first."""
    slope = (d[first + 1] - d[first]) / (2 * e[first])
    shift = d[first] - e[first] / (slope + math.copysign(math.sqrt(slope * slope + 1), slope))
    pivot, sine, cosine, moved = d[last] - shift, 1.0, 1.0, 0.0
    for row in range(last - 1, first - 1, -1):
        bulge, kept = sine * e[row], cosine * e[row]
        e[row + 1] = length = math.sqrt(bulge * bulge + pivot * pivot)
        sine, cosine = (bulge / length, pivot / length) if length else (0.0, 1.0)
        below = d[row + 1] - moved
        mixed = (d[row] - below) * sine + 2 * cosine * kept
        moved = sine * mixed
        d[row + 1], pivot = below + moved, cosine * mixed - kept
        v[row], v[row + 1] = (
            cosine * v[row] - sine * v[row + 1],
            sine * v[row] + cosine * v[row + 1],
        )
    d[first] -= moved
    e[first], e[last] = pivot, 0.0
