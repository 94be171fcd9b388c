"""tables/collapse.json and tables/calculator.json.

The first has the limit of D ρ² P(A) T in each dimension, which tests κ_d = κ/d². The second has
what the report's calculator interpolates.
"""

import math
from typing import Any

import numpy as np
import pandas as pd

from clearway.formatting import join_warnings
from clearway.methods.measurement import Measurement
from clearway.model.geometry import particles_for
from clearway.model.system import System
from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.tables import Tables
from clearway.portable import significant
from clearway.studies.extensions.high_density.study import HighDensity
from clearway.studies.statistics import extrapolate

_STRAIGHT_FROM = 18  # below this N0, slow swings in the density add a term that is not in 1/N0
_TIMES = [2.0**octave for octave in range(-14, 17)]  # at which the probability is listed, in L0²/D


def collapsed(points: pd.DataFrame) -> pd.DataFrame:
    """Add D ρ² P(A) T and its error to a table of points."""
    log_product = points.log10_mfpt * math.log(10) + points.log_empty_probability
    product = points.boundary_density**2 * np.exp(log_product)
    return points.assign(collapsed=product, collapsed_stderr=product * points.relative_error)


def collapse(points: pd.DataFrame, study: HighDensity) -> dict[str, Any]:
    """Extrapolate D ρ² P(A) T to N0 → ∞. The boundary's curvature makes the correction 1/N0."""
    points = collapsed(points)
    least = study.limit_from
    limits = []
    for dim in study.dims:
        rows = points[(points.dim == dim) & (points.occupancy.round(1) >= least)]
        limits.append({"dim": dim} | extrapolate(rows, "occupancy", "collapsed", _STRAIGHT_FROM))
    warning = join_warnings(
        f"in {row['dim']}D, {row['warning']}" for row in limits if row["warning"]
    )
    highest = max(study.direct_occupancies + study.rare_occupancies)
    values = {"from_occupancy": least, "limits": limits, "warning": warning}
    return values | {"highest_drawn": highest}


def _node(found: list[Measurement]) -> dict[str, Any]:
    """Merge one system's measurements by several methods, keeping each better probability."""
    weights = np.array([estimate.relative_error for estimate in found]) ** -2
    at_each_time = ([each.distribution.chance_within(time) for each in found] for time in _TIMES)
    probabilities = [min(pairs, key=lambda pair: round(pair[1], 12)) for pairs in at_each_time]
    return {
        "particles": found[0].system.particles,
        "log_mfpt": float(np.average([estimate.log_mfpt for estimate in found], weights=weights)),
        "relative_error": float(weights.sum() ** -0.5),
        "chances": [significant(probability, 4) for probability, _ in probabilities],
        "chance_stderrs": [
            significant(error, 2) if probability < 0.999 else 0.0
            for probability, error in probabilities
        ],
    }


def calculator_table(samples: StoredSamples, study: HighDensity) -> dict[str, Any]:
    """Make the calculator's table, from the points that are drawn and have no warning."""
    highest = max(study.direct_occupancies + study.rare_occupancies)
    systems: dict[System, list[Measurement]] = {}
    for estimate in samples.estimates():
        most = particles_for(estimate.system.dim, highest, study.half_width, whole=True)
        if estimate.system.particles <= most and not estimate.warning:
            systems.setdefault(estimate.system, []).append(estimate)
    curves = {
        str(dim): [_node(systems[system]) for system in sorted(systems) if system.dim == dim]
        for dim in study.dims
    }
    return {"half_width": study.half_width, "times": _TIMES, "curves": curves}


def drawn(tables: Tables) -> pd.DataFrame:
    """Return the study's points, less those far to the right that serve only the limit."""
    points = tables.points("high_density")
    highest = tables.json("collapse")["highest_drawn"]
    half_a_particle = points.occupancy / points.particles / 2  # by which N0 is rounded
    return points.loc[points.occupancy.le(highest + 1.01 * half_a_particle), :]
