"""The paper's own prediction for a system, to set beside a measured time."""

from typing import NamedTuple

from clearway.model.specification import PAPERS_FEATURES
from clearway.model.system import System
from clearway.theory import published
from clearway.theory.asymptotics import log_infinite_box_time

_KAPPA = {1: published.KAPPA_1D, 2: published.KAPPA_2D}
_LARGEST_BOX_EFFECT = 0.25  # in ln T, of which the paper's 1D box has 0.2 at N0 = 13


class Formula(NamedTuple):
    """The prediction of Eq. 5 with the paper's prefactor, and any reason why it may not hold."""

    log_time: float | None  # ln T in L0²/D; None where the paper gives no prefactor
    caveat: str  # why it does not apply here, if it does not


def paper_formula(system: System) -> Formula:
    """Apply Eq. 5 to a system, and say if the system is out of that equation's range."""
    if others := system.features - PAPERS_FEATURES:
        names = " or ".join(sorted(others)).replace("_", "-")
        return Formula(None, f"the paper's formula is for its own model, which has no {names}")
    if system.dim not in _KAPPA:
        return Formula(None, "the paper gives no formula in 3D")
    occupancy = system.occupancy
    caveat = ""
    if round(occupancy, 1) < published.MATCHES_ABOVE_OCCUPANCY:
        caveat = f"out of its range: it needs N0 above {published.MATCHES_ABOVE_OCCUPANCY:g}"
    elif -system.log_empty_probability - occupancy > _LARGEST_BOX_EFFECT:
        caveat = "out of its range: it is for an infinite box, and this one is too small"
    elif system.dim == 2 and round(occupancy) > published.HIGHEST_OCCUPANCY:
        caveat = f"extrapolated: its prefactor was fitted at N0 ≤ {published.HIGHEST_OCCUPANCY:g}"
    return Formula(log_infinite_box_time(occupancy, _KAPPA[system.dim]), caveat)
