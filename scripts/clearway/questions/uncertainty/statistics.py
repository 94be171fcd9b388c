"""What the waits of many draws say: their quantiles, and how much each input matters.

See "Uncertain inputs" in docs/extended-methods.md.
"""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np

from clearway.arrays import Array
from clearway.methods.sobol import sobol_points
from clearway.methods.uniforms import uniform_rows
from clearway.portable import significant

_REPEATS = 48  # of the draws, on a surrogate for the waits. Their spread is then known to 10%.
# The errors are this many times what the repeats show, since a surrogate is smoother than the truth
# and a slope is noisy. An error that is too small is the worse fault.
_SAFETY = 1.5
_WINDOW = 0.03  # the fraction of the draws, on either side of a quantile, that gives its slope
_BLOCKS = 8  # of consecutive draws. Each fills the cube evenly by itself.
LOG10_OF_ZERO = -1e9  # stands for a wait of exactly 0, so that it can be sorted and interpolated


class Waits(NamedTuple):
    """The logarithms of the draws' mean times, to base 10, with their errors."""

    logs: Array
    sampling_errors: Array
    model_errors: Array
    groups: Array  # Draws with the same number here were answered from the same samples.


def quantile(logs: Array, fraction: float | Array) -> Array:
    """Return the value below which a fraction of the draws lie. Each stands for an equal part."""
    return np.asarray(np.interp(fraction, (np.arange(len(logs)) + 0.5) / len(logs), np.sort(logs)))


def error_of_mean(values: Array) -> float:
    """Return the standard error of a mean over the draws, in the order in which they were drawn.

    It treats the blocks as independent. Together they do better than that, so it errs on the large
    side.
    """
    means = [block.mean() for block in np.array_split(values, _BLOCKS)]
    return float(np.std(means, ddof=1)) / math.sqrt(_BLOCKS)


def shared_error(waits: Waits, weights: Array) -> float:
    """Return the error of a weighted sum of the logarithms that more draws would not lower.

    Draws that share their samples share that error, and all of them share the model's.
    """
    by_group = np.bincount(waits.groups.astype(int), weights * waits.sampling_errors)
    sizes = np.bincount(waits.groups.astype(int))
    return math.hypot(*by_group[sizes > 1], float(weights @ waits.model_errors))


def _ranks(logs: Array) -> Array:
    """Return the fraction of the draws below each one, with ties in the middle."""
    ordered = np.sort(logs)
    sides = np.searchsorted(ordered, logs, "left"), np.searchsorted(ordered, logs, "right")
    return np.asarray(np.mean(sides, axis=0) / len(logs))


def _log_odds(fractions: Array) -> Array:
    return np.asarray(np.log(fractions / (1 - fractions)))


def _terms(points: Array, most: int) -> Array:
    """Return smooth functions of the inputs' quantiles, in columns, from the most useful."""
    centred = list(points.T - 0.5)
    terms = [np.ones(len(points)), *_log_odds(points.T), *centred]
    terms += [column**power for power in (2, 3) for column in centred]
    terms += [first * second for first, second in combinations(centred, 2)]
    return np.column_stack(terms[:most])


def _fit(terms: Array, values: Array) -> tuple[Array, float]:
    """Fit some values, scaled to a spread of 1. Return the terms' weights, and what is missed."""
    scaled = (values - values.mean()) / (values.std() or 1)
    weights = np.linalg.lstsq(terms, scaled, rcond=1e-9)[0]
    missed = np.sum((scaled - terms @ weights) ** 2) / (len(values) - len(weights))
    return weights, math.sqrt(missed)


def _level_errors(points: Array, logs: Array, fractions: Array) -> Array:
    """Return how far the true fraction of cases below each of some quantiles may be from its level.

    Sobol points do better than random ones, by a factor that depends on the function. So a smooth
    surrogate is fitted to the waits, with noise for what it misses, and is drawn many times.
    """
    count, inputs = points.shape
    terms = _terms(points, count // 4)
    # The logarithms are usually the smoother. With many sites they are not, and their ranks are.
    fits = [_fit(terms, target) for target in (logs, _log_odds(_ranks(logs)))]
    weights, scatter = min(fits, key=lambda fit: significant(fit[1], 3))
    noise = (uniform_rows([0, 1], 0, _REPEATS, count) - 0.5) * math.sqrt(12) * scatter
    repeats = noise + [
        _terms(sobol_points(count, inputs, seed), count // 4) @ weights for seed in range(_REPEATS)
    ]
    pooled = np.sort(repeats, axis=None)
    levels = [quantile(repeat, fractions) for repeat in repeats]
    return np.asarray(np.interp(levels, pooled, np.linspace(0, 1, len(pooled))).std(axis=0, ddof=1))


def quantile_errors(waits: Waits, points: Array, fractions: Array) -> list[float]:
    """Return the standard errors of quantiles: that of the fraction below each, times its slope."""
    logs = waits.logs
    window = max(_WINDOW, 2 / len(logs))
    least = 0.5 / len(logs)
    errors = []
    for fraction, error in zip(fractions, _level_errors(points, logs, fractions), strict=True):
        ends = np.clip([fraction - window, fraction + window], least, 1 - least)
        low, high = quantile(logs, ends)
        from_draws = _SAFETY * error * (high - low) / (ends[1] - ends[0])
        is_near = (logs >= low) & (logs <= high)
        errors.append(math.hypot(from_draws, shared_error(waits, is_near / max(is_near.sum(), 1))))
    return errors


def variance_fractions(points: Array, logs: Array) -> list[float]:
    """Return the fraction of the variance of the waits' ranks that a cubic in each input explains.

    `points` has each input's quantile in a column. Ranks are used, since with many sites the
    logarithms run to minus thousands, which would swamp a variance.
    """
    ranks = _ranks(logs)
    if not ranks.var():
        return [0.0] * points.shape[1]
    fits = (np.polynomial.Legendre.fit(column, ranks, 3)(column) for column in points.T)
    return [float(fit.var() / ranks.var()) for fit in fits]
