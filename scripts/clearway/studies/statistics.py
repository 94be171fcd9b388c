"""The statistics that several studies use."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from clearway.arrays import Array
from clearway.errors import InputError
from clearway.formatting import LN_10, Z_95, join_warnings

_REJECTED_BELOW = 1e-4  # a p-value that the seed's luck all but never gives


def scaled_means(points: pd.DataFrame) -> Array:
    """Return each 1D point's mean time in L²/D, times ε^(N-2). By Eq. 4 that is κ/N²."""
    if points.log10_mfpt.isna().any():
        raise InputError("a point of the fit never began occupied: lower fit.empty_probabilities")
    log_times = points.log10_mfpt * LN_10 - 2 * np.log(points.half_width)
    return np.asarray(np.exp(log_times + (points.particles - 2) * np.log(points.gap)), float)


def least_squares(
    columns: ArrayLike, values: ArrayLike, errors: ArrayLike
) -> tuple[Array, Array, float]:
    """Fit `values` by a sum of `columns`, and return the coefficients, their errors and χ²."""
    weighted = (np.atleast_2d(np.asarray(columns, float)) / np.asarray(errors, float)).T
    targets = np.asarray(values, float) / np.asarray(errors, float)
    inverse = np.linalg.pinv(weighted)
    coefficients = inverse @ targets
    chi_squared = float(np.sum((weighted @ coefficients - targets) ** 2))
    return coefficients, np.linalg.norm(inverse, axis=1), chi_squared


def mean_with_error(values: ArrayLike, errors: ArrayLike) -> tuple[float, float]:
    """Return the plain mean of independent values, and its standard error.

    Weighting by the measured errors would favour the sample means that came out low.
    """
    error = np.linalg.norm(np.asarray(errors)) / np.size(errors)
    return float(np.mean(np.asarray(values))), float(error)


def measured(name: str, value: float | None, stderr: float | None) -> dict[str, Any]:
    """Return a value with its error and 95% interval, under keys that start with `name`."""
    interval = (
        None if value is None or stderr is None else [value - Z_95 * stderr, value + Z_95 * stderr]
    )
    return {name: value, f"{name}_stderr": stderr, f"{name}_ci95": interval}


def sources_of(points: pd.DataFrame) -> dict[str, Any]:
    """Return the methods of the points that a result comes from, and their warnings."""
    methods = " and ".join(sorted(set(points.method)))
    return {"method": methods, "warning": join_warnings(points.warning)}


def extrapolate(points: pd.DataFrame, size: str, column: str, least: float) -> dict[str, Any]:
    """Fit κ + slope / size to a column. It is `reliable` if that form can be expected to hold.

    That takes sizes of `least` or more, and a χ² that bears the form out. The values are None if
    there are fewer than two sizes, or if κ is not above 0, as any true limit is.
    """
    sizes = points[size]
    sources = sources_of(points)
    nothing = measured("kappa", None, None) | measured("slope", None, None) | {"reliable": False}
    if sizes.nunique() < 2:
        return nothing | sources
    errors = points[f"{column}_stderr"]
    freedom = len(sizes) - 2
    (kappa, slope), stderrs, misfit = least_squares([sizes**0, 1 / sizes], points[column], errors)
    doubt = ""
    if round(sizes.min()) < least or kappa <= 0:
        doubt = f"a straight line from {size} {sizes.min():.3g} up gives no limit: raise limit_from"
    elif freedom and special.chdtrc(freedom, misfit) < _REJECTED_BELOW:
        doubt = f"the line does not fit (χ² = {misfit:.0f} on {freedom}): raise limit_from"
    sources["warning"] = join_warnings([sources["warning"], doubt])
    if kappa <= 0:
        return nothing | sources
    quality = {"chi_squared": misfit, "degrees_of_freedom": freedom, "reliable": not doubt}
    fitted = measured("kappa", kappa, stderrs[0]) | measured("slope", slope, stderrs[1])
    return fitted | quality | sources
