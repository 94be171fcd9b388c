"""tables/capacitance.csv and tables/limit.json: C_N, and κ and α₂ as N → ∞."""

import math

import numpy as np
import pandas as pd

from clearway.estimates.capacitance import from_mean_time
from clearway.estimates.statistics import least_squares
from clearway.model import asymptotics
from clearway.model.system import System
from clearway.pipeline.config import Config
from clearway.pipeline.fit import design, measured
from clearway.pipeline.tables import Tables, write_csv, write_json


def capacitances(points: pd.DataFrame) -> pd.DataFrame:
    """For each 1D point: C_N by Eq. 1, and κ_N = N² ε^(N-2) T, which tends to κ."""
    values = [
        from_mean_time(System(1, n, box), log10_mfpt * math.log(10), error)
        for n, box, log10_mfpt, error in zip(
            points.particles,
            points.half_width,
            points.log10_mfpt,
            points.relative_error,
            strict=True,
        )
    ]
    kappa = design(points).ratios(2.0, 1.0)
    extra = points[["gap", "method", "samples", "warning"]].reset_index(drop=True)
    table = pd.DataFrame(values).assign(
        kappa=kappa, kappa_stderr=kappa * points.relative_error.values
    )
    return table.join(extra)


def limit(config: Config, tables: Tables) -> None:
    """Write both tables. The limit is left empty if fewer than two values of N are large enough."""
    table = capacitances(tables.points("capacitance"))
    write_csv(tables.folder / "capacitance.csv", table.to_dict("records"))  # type: ignore[arg-type]
    large = table[table.dimension >= config.capacitance.limit_from]
    result = measured("kappa", None, None) | measured("alpha2", None, None)
    if len(large) >= 2:
        columns = [np.ones(len(large)), 1 / large.dimension]
        (kappa, slope), errors, chi_squared = least_squares(
            columns, large.kappa, large.kappa_stderr
        )
        result = (
            measured("kappa", kappa, errors[0])
            | measured("alpha2", asymptotics.alpha2_from_kappa(kappa), errors[0] / kappa)
            | measured("slope", slope, errors[1])
            | {"chi_squared": chi_squared, "degrees_of_freedom": len(large) - 2}
        )
    write_json(tables.folder / "limit.json", result | {"from_n": config.capacitance.limit_from})


def expansion_errors(table: pd.DataFrame, alpha2: float) -> pd.DataFrame:
    """The paper's measure of Eq. 3's error, |C_N - Eq. 3| / √N, with its standard error."""
    expansion = [asymptotics.capacitance_expansion(n, alpha2) for n in table.dimension]
    root = np.sqrt(table.dimension)
    return table.assign(
        error=abs(table.capacitance - expansion) / root, error_stderr=table.stderr / root
    )


def collapsed(points: pd.DataFrame) -> pd.DataFrame:
    """Add D ρ² P(A) T, which should tend to κ in every dimension."""
    log_product = points.log10_mfpt * math.log(10) + points.log_empty_probability
    return points.assign(collapsed=points.boundary_density**2 * np.exp(log_product))
