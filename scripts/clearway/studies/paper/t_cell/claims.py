"""The paper's claims about the T cell: by its formula, and then by measurement."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd
from scipy import optimize

from clearway.methods.measurement import CurvePoint
from clearway.pipeline.tables import Tables
from clearway.questions.threshold.crossing import OCCUPANCY, Crossing
from clearway.studies.paper.fit.claims import prefactor, prefactor_choices, range_caveats
from clearway.studies.paper.t_cell.study import DEADLINE, TIME_SCALE
from clearway.studies.statistics import sources_of
from clearway.studies.verdicts import REFINED, Claim, Measured, Stated, around, within_factor
from clearway.theory import ball, published
from clearway.theory.asymptotics import log_infinite_box_time

_TIME = within_factor(published.T_CELL_SECONDS, math.sqrt(10))
# "N0 ≤ 7" is right if 7 is the last whole number that meets the deadline.
_HIGHEST = published.T_CELL_HIGHEST_OCCUPANCY
_THRESHOLD = Stated(_HIGHEST, _HIGHEST, _HIGHEST + 1)
_LOWEST_EQ5 = 2.0  # the N0 of Eq. 5's minimum


def _eq5_threshold(kappa: float) -> float:
    """Return the N0 at which Eq. 5 gives the deadline, or NaN if it is longer everywhere."""

    def excess(occupancy: float) -> float:
        return log_infinite_box_time(occupancy, kappa) - math.log(DEADLINE)

    return float(optimize.brentq(excess, _LOWEST_EQ5, 1e4)) if excess(_LOWEST_EQ5) < 0 else math.nan


def _by_formula(fit: dict[str, Any]) -> Iterator[Claim]:
    kappa, spread = prefactor(fit, 2)
    ranges = prefactor_choices(fit)
    per_kappa = TIME_SCALE * math.exp(log_infinite_box_time(published.T_CELL_OCCUPANCY, 1.0))
    note = "Eq. 5 with the fitted 2D prefactor. The nearest power of ten must be the same."
    yield Claim(
        "t_cell_formula",
        "Eq. 5 gives the T cell 10⁹ s at N0 = 30",
        _TIME,
        kappa.times(per_kappa),
        paper_stderr=published.T_CELL_SECONDS * spread,
        **range_caveats(fit, note),
    )

    found = Measured()
    choices = {}
    slope = 1.0
    if kappa.value and kappa.stderr and (occupancy := _eq5_threshold(kappa.value)) > 0:
        slope = 1 - 2 / occupancy  # of ln T against N0
        found = kappa._replace(value=occupancy, stderr=kappa.stderr / kappa.value / slope)
        kappas = {"the 1D prefactor": fit["kappa_beta2"], "the 2D prefactor": kappa.value}
        if ranges:
            kappas["the largest 2D prefactor"] = max(ranges.values())
        choices = {name: _eq5_threshold(value) for name, value in kappas.items()}
    note = (
        "The paper does not say how it found 7. We solve Eq. 5 for 5 s with the 2D prefactor, but "
        "the equation is printed with the 1D one. The claim holds for an answer from 7 to 8."
    )
    yield Claim(
        "threshold_formula",
        "Eq. 5 gives 5 s at N0 = 7",
        _THRESHOLD,
        found,
        paper_stderr=spread / slope,
        choices=choices,
        **range_caveats(fit, note),
    )


def _single_exit() -> Claim:
    rates, weights = ball.modes(2)
    # The series alternates, so the mean of its last two partial sums is close to its limit.
    sums = (weights / rates).cumsum()[-2:] * TIME_SCALE
    return Claim(
        "single_exit",
        "One molecule leaves in 0.025 s",
        around(published.T_CELL_SINGLE_EXIT_SECONDS, 0.0005),
        Measured(sums.mean(), abs(sums[1] - sums[0]) / 2, "series"),
        "From the centre, by the Bessel series. The error bounds its truncation.",
    )


def measured_threshold(points: pd.DataFrame) -> Crossing | None:
    """Interpolate the N0 at which the study's points pass 5 s."""
    times = points.log10_mfpt * math.log(10)
    curve = map(CurvePoint, points.occupancy, times, points.relative_error, points.warning)
    return OCCUPANCY.first_crossing(list(curve), DEADLINE)


def _measured(points: pd.DataFrame) -> Iterator[Claim]:
    crowded = points.iloc[(points.occupancy - published.T_CELL_OCCUPANCY).abs().argmin()]
    time = Measured(crowded.mfpt, crowded.stderr, crowded.method, crowded.warning).times(TIME_SCALE)
    note = "Measured, where the paper extrapolates. The nearest power of ten must be the same."
    yield Claim("t_cell", "The T cell clears in 10⁹ s at N0 = 30", _TIME, time, note, REFINED)

    highest = dilution = Measured()
    note = "The N0 at which the measured mean time is 5 s. The claim holds if that is from 7 to 8."
    if found := measured_threshold(points):
        above = int((points.occupancy <= found.at).sum())
        bracket = points.iloc[above - 1 : above + 1]
        highest = Measured(found.at, found.stderr, **sources_of(bracket))
        dilution = Measured(*found.dilution(published.T_CELL_OCCUPANCY), **sources_of(bracket))
        low, high = bracket.occupancy
        note += f" Interpolated between N0 = {low:.3g} and {high:.3g}."
        if found.at > _HIGHEST + 1:
            note += " The paper's 7 is safe, but more is allowed."
    yield Claim("threshold", "Clearing within 5 s needs N0 ≤ 7", _THRESHOLD, highest, note, REFINED)
    yield Claim(
        "dilution",
        "That is a four-fold dilution",
        around(published.T_CELL_DILUTION, 0.5),
        dilution,
        question=REFINED,
        restates="threshold",
    )


def claims(tables: Tables) -> Iterator[Claim]:
    """Yield the claims about the T cell's wait and its dilution."""
    yield from _by_formula(tables.json("fit"))
    yield _single_exit()
    yield from _measured(tables.points("t_cell").dropna(subset="log10_mfpt"))
