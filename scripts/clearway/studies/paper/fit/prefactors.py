"""Eq. 5's prefactor in 1D and 2D, from the points of Fig. 4's largest box."""

import math
from typing import Any

import numpy as np
import pandas as pd

from clearway.model.geometry import particles_for
from clearway.pipeline.tables import Row
from clearway.studies.statistics import mean_with_error, measured, sources_of
from clearway.theory.asymptotics import log_infinite_box_time

_MOST_RANGES = 20


def _best(points: pd.DataFrame) -> tuple[float | None, float | None]:
    """Return the prefactor that maximises the likelihood of some points, and its error."""
    if points.empty:
        return None, None
    shapes = [log_infinite_box_time(n0, 1.0) for n0 in points.occupancy]
    values = np.exp(points.log10_mfpt * math.log(10) - shapes)
    return mean_with_error(values, values * points.relative_error)


def prefactors(table: pd.DataFrame, fig4: Row, low: float, high: float) -> dict[str, Any]:
    """Fit the prefactors to N0 from `low` to `high`, and the 2D one from every other start too."""
    box = max(fig4["half_widths"])
    table = table[np.isclose(table.half_width, box, rtol=1e-11)].dropna(subset="log10_mfpt")
    occupancies = [n0 for n0 in fig4["occupancies"] if n0 <= high]

    def points(dim: int, start: float) -> pd.DataFrame:
        chosen = [n0 for n0 in occupancies if n0 >= start and dim in fig4["dims"]]
        counts = [particles_for(dim, n0, box, whole=True) for n0 in chosen]
        return table[(table.dim == dim) & table.particles.isin(counts)]

    result: dict[str, Any] = {}
    for dim in (1, 2):
        name = f"kappa_{dim}d"
        rows = points(dim, low)
        about = sources_of(rows) | {"points": len(rows)}
        result |= measured(name, *_best(rows)) | {f"{name}_{k}": v for k, v in about.items()}
    starts = occupancies[: -1 : math.ceil(len(occupancies) / _MOST_RANGES) or 1]
    ranges = [
        {"from": start, "to": occupancies[-1]} | measured("kappa_2d", *_best(points(2, start)))
        for start in starts
    ]
    result |= {"prefactor_range": [low, high], "prefactor_half_width": box}
    return result | {"prefactor_ranges": ranges}
