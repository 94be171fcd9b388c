"""tables/capacitance.csv and tables/limit.json: C_N, and κ and α₂ as N → ∞."""

import math
from typing import Any

import numpy as np
import pandas as pd

from clearway.methods.measurement import Reading
from clearway.model.system import System
from clearway.questions.capacitance.measure import from_mean_time
from clearway.studies.paper.capacitance.study import CapacitanceSection
from clearway.studies.statistics import extrapolate, measured, scaled_means
from clearway.theory import asymptotics

_STRAIGHT_FROM = 20  # below this N, terms past 1/N move the limit by more than a percent


def capacitances(points: pd.DataFrame) -> pd.DataFrame:
    """Return C_N by Eq. 1 for each 1D point, and κ_N = N² ε^(N-2) T, which tends to κ."""
    readings = map(
        Reading, points.occupancy, points.log10_mfpt * math.log(10), points.relative_error
    )
    systems = (
        System(1, n, box) for n, box in zip(points.particles, points.half_width, strict=True)
    )
    values = pd.DataFrame([*map(from_mean_time, systems, readings)])
    values = values[["dimension", "capacitance", "stderr"]]
    kappa = scaled_means(points) * points.particles.to_numpy(float) ** 2
    extra = points[["gap", "method", "samples", "warning"]].reset_index(drop=True)
    table = values.assign(kappa=kappa, kappa_stderr=kappa * points.relative_error.to_numpy())
    return table.join(extra)


def limit(table: pd.DataFrame, study: CapacitanceSection) -> dict[str, Any]:
    """Extrapolate κ and α₂ to N → ∞, from the table that `capacitances` returns."""
    least = study.limit_from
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
