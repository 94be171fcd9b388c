"""tables/capacitance.csv and tables/limit.json: C_N, and κ and α₂ as N → ∞."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from clearway.studies.statistics import extrapolate, least_squares, measured, scaled_means
from clearway.theory import asymptotics

_STRAIGHT_FROM = 20  # below this N, terms past 1/N move the limit by more than a percent


def capacitances(points: pd.DataFrame) -> pd.DataFrame:
    """Return C_N by Eq. 1 for each 1D point, and κ_N = N² ε^(N-2) T, which tends to κ."""
    n = points.particles.to_numpy(int)
    log_times = points.log10_mfpt * math.log(10) - 2 * points.half_width.map(math.log)  # in L²/D
    values = np.array([*map(asymptotics.capacitance_from_time, n, points.gap, log_times)])
    errors = points.relative_error.to_numpy()
    kappa = scaled_means(points) * n.astype(float) ** 2
    table = pd.DataFrame(
        {"dimension": n, "capacitance": values, "stderr": values * errors / (n - 2)}
    )
    table = table.assign(kappa=kappa, kappa_stderr=kappa * errors)
    return table.join(points[["gap", "method", "samples", "warning"]].reset_index(drop=True))


def limit(table: pd.DataFrame, least: int) -> dict[str, Any]:
    """Extrapolate κ and α₂ to N → ∞, from the rows of `capacitances` from N = `least` up."""
    large = table[table.dimension >= least]
    result = extrapolate(large, "dimension", "kappa", _STRAIGHT_FROM)
    kappa = result["kappa"]
    alpha2 = measured("alpha2", None, None)
    if kappa:
        alpha2 = measured(
            "alpha2", asymptotics.alpha2_from_kappa(kappa), result["kappa_stderr"] / kappa
        )
    return result | alpha2 | {"from_n": least}


def expansion_errors(table: pd.DataFrame, alpha2: float) -> pd.DataFrame:
    """Add the paper's measure of Eq. 3's error, |C_N - Eq. 3| / √N, and its standard error."""
    expansion = [asymptotics.capacitance_expansion(n, alpha2) for n in table.dimension]
    root = np.sqrt(table.dimension)
    return table.assign(
        error=abs(table.capacitance - expansion) / root, error_stderr=table.stderr / root
    )


def error_exponent(table: pd.DataFrame, alpha2: float) -> tuple[float, float]:
    """Fit Eq. 3's error by a multiple of N^-p, and return p and its standard error."""
    rows = expansion_errors(table, alpha2)
    columns = [np.ones(len(rows)), -np.log(rows.dimension)]
    fitted, stderrs, _ = least_squares(columns, np.log(rows.error), rows.error_stderr / rows.error)
    return fitted[1], stderrs[1]


class SecondOrder(NamedTuple):
    """A fit of Eq. 3 with a free α₂, and with terms in (ln N)²/N², ln N/N² and 1/N²."""

    coefficient: float  # of (ln N)²/N²
    stderr: float
    chi_squared: float
    chi_squared_without: float  # that term
    degrees_of_freedom: int


def second_order(table: pd.DataFrame) -> SecondOrder | None:
    """Fit the terms that follow Eq. 3's, if there are enough large N to test the fit."""
    rows = table[table.dimension >= _STRAIGHT_FROM]
    n = rows.dimension.to_numpy(float)
    columns = [(np.log(n) / n) ** 2, np.log(n) / n**2, n**-2, 1 / n]
    if len(rows) <= len(columns):
        return None
    leading = np.array([asymptotics.capacitance_expansion(each, 0, 0) for each in n])
    known = np.array([asymptotics.capacitance_expansion(each, 0) for each in n])
    data = (rows.capacitance - known) / leading, rows.stderr / leading
    fitted, stderrs, misfit = least_squares(columns, *data)
    without = least_squares(columns[1:], *data)[2]
    return SecondOrder(fitted[0], stderrs[0], misfit, without, len(rows) - len(columns))
