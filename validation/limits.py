"""How far honest z-scores stray by luck, which sets the limits of the long checks.

A check makes many comparisons. By Bonferroni's inequality, if each may fail with probability
FALSE_ALARM over their number, then a right program fails the check with at most FALSE_ALARM.
"""

import math

from scipy import stats

FALSE_ALARM = 0.05


def largest_z(comparisons: int) -> float:
    """Return the z-score that none of so many comparisons should pass, in either direction."""
    return float(stats.norm.isf(FALSE_ALARM / comparisons / 2))


def largest_mean(scores: int, comparisons: int) -> float:
    """Return how far from 0 the mean of so many scores may be, as one of several comparisons."""
    return largest_z(comparisons) / math.sqrt(scores)


def spread_range(scores: int, comparisons: int) -> tuple[float, float]:
    """Return the range of the standard deviation of so many scores, from χ²."""
    low, high = stats.chi2.interval(1 - FALSE_ALARM / comparisons, scores - 1)
    return math.sqrt(low / scores), math.sqrt(high / scores)


def largest_count(trials: int, probability: float) -> int:
    """Return how many of so many trials may have an outcome that should have this probability."""
    return int(stats.binom.isf(FALSE_ALARM, trials, probability))
