"""tables/claims.csv: each quantitative claim of the paper beside our measurement."""

import math
from collections.abc import Iterator
from typing import Any

from clearway.estimates.estimate import Reading
from clearway.estimates.statistics import mean_with_error
from clearway.estimates.threshold import first_crossing
from clearway.model import ball, published
from clearway.pipeline.config import Config
from clearway.pipeline.limit import capacitances, expansion_errors
from clearway.pipeline.tables import Tables, write_csv
from clearway.pipeline.verdicts import Claim, around, within_factor

Measurement = tuple[float | None, float | None]
_NOTHING: Measurement = (None, None)


def _ours(table: dict[str, Any], key: str) -> Measurement:
    return table[key], table[f"{key}_stderr"]


def _fitted(config: Config, fit: dict[str, Any]) -> Iterator[Claim]:
    as_published = config.fit.samples >= published.FIT_SAMPLES
    for key, claim, paper in (
        ("beta", "β, fitted", published.BETA),
        ("kappa", "κ, fitted", published.KAPPA),
        ("alpha1", "α₁, from the fitted β", published.ALPHA1),
        ("alpha2", "α₂, from the fitted κ", published.ALPHA2),
    ):
        theirs = fit[f"{key}_stderr"] * math.sqrt(config.fit.samples / published.FIT_SAMPLES)
        yield Claim(
            key, claim, *around(paper, 0.005), *_ours(fit, key), "direct",
            paper_stderr=theirs, enough=as_published,
        )  # fmt: skip
    yield Claim(
        "kappa_beta2", "κ of Eq. 4, fitted with β held at 2", *around(published.KAPPA_1D, 0.05),
        *_ours(fit, "kappa_beta2"), "direct", enough=as_published,
    )  # fmt: skip
    yield Claim(
        "exponential", "The fit's passage times are exponential", *around(1.0, 0.02),
        *_ours(fit["exponential"], "variation"), "direct",
        "Their standard deviation over their mean, within 2% of 1.", enough=as_published,
    )  # fmt: skip


def _asymptotic(config: Config, tables: Tables, fit: dict[str, Any]) -> Iterator[Claim]:
    limit, note = tables.json("limit"), "The paper takes its fit at N = 20 to 120 for the limit."
    for key, claim, paper in (
        ("kappa", "κ of Eqs. 4 and 5, as N → ∞", around(published.KAPPA_1D, 0.05)),
        ("alpha2", "α₂ of Eq. 3, as N → ∞", around(published.ALPHA2, 0.005)),
    ):
        yield Claim(f"{key}_limit", claim, *paper, *_ours(limit, key), "rare", note)

    computed = tables.csv("capacitance").set_index("dimension")
    for n, value in published.CAPACITANCES.items():
        ours: Measurement = (
            (computed.capacitance[n], computed.stderr[n]) if n in computed.index else _NOTHING
        )
        last_digit = 10.0 ** -len(str(value).split(".")[1])
        yield Claim(
            f"c{n}", f"Capacitance of the {n}-cube", *around(value, last_digit / 2), *ours, "rare"
        )

    errors = expansion_errors(capacitances(tables.points("fit")), fit["alpha2"])
    squares = errors.dimension**2
    mean, stderr = mean_with_error(errors.error * squares, errors.error_stderr * squares)
    from_alpha2 = math.sqrt(2 / (math.pi * math.e)) * errors.dimension.mean() * fit["alpha2_stderr"]
    yield Claim(
        "expansion_error", "Eq. 3's error is 15/N²",
        *within_factor(published.CAPACITANCE_ERROR_COEFFICIENT, 2),
        mean, math.hypot(stderr, from_alpha2), "direct",
        "N² times the error, averaged over the fit's points, within a factor of 2.",
        enough=config.fit.samples >= published.FIT_SAMPLES,
    )  # fmt: skip


def _prefactors(config: Config, fit: dict[str, Any]) -> Iterator[Claim]:
    (low, high), box = fit["prefactor_range"], fit["prefactor_half_width"]
    where = f"N0 from {low:g} to {high:g}, L/L0 = {box:g}"
    in_range = low >= published.MATCHES_ABOVE_OCCUPANCY and box >= published.LARGE_BOX
    method = config.density.method.replace("auto", "direct")
    (line, line_error), (plane, plane_error) = _ours(fit, "kappa_1d"), _ours(fit, "kappa_2d")
    match = speedup = _NOTHING
    if line and line_error:
        match = line / published.KAPPA_1D, line_error / published.KAPPA_1D
        if plane and plane_error:
            speedup = (
                line / plane,
                line / plane * math.hypot(line_error / line, plane_error / plane),
            )
    for key, claim, paper, ours, note in (
        ("kappa_2d", "κ of Eq. 5 in 2D", around(published.KAPPA_2D, 0.05),
         (plane, plane_error), f"Fitted at {where}."),
        ("speedup_2d", "Clearing is about three times faster in 2D",
         around(published.SPEEDUP_IN_2D, 0.5), speedup, f"The 1D time over 2D's, at {where}."),
        ("eq5_match", "Eq. 5 matches 1D closely above N0 = 10", around(1.0, 0.2), match,
         f"The measured time over Eq. 5 with the paper's κ, at {where}, within 20% of 1."),
    ):  # fmt: skip
        yield Claim(key, claim, *paper, *ours, method, note, enough=in_range)


def _t_cell(tables: Tables) -> Iterator[Claim]:
    scale = published.T_CELL_RADIUS**2 / published.T_CELL_DIFFUSIVITY
    points = tables.points("t_cell").dropna(subset="log10_mfpt")
    crowded = points.iloc[(points.occupancy - published.T_CELL_OCCUPANCY).abs().argmin()]
    yield Claim(
        "t_cell", "The T cell clears in 10⁹ s at N0 = 30",
        *within_factor(published.T_CELL_SECONDS, math.sqrt(10)),
        crowded.mfpt * scale, crowded.stderr * scale, crowded.method,
        "Measured, where the paper extrapolates. The nearest power of ten must be the same.",
    )  # fmt: skip
    rates, weights = ball.modes(2)
    # The series alternates, so the mean of its last two partial sums is close to its limit.
    sums = (weights / rates).cumsum()[-2:] * scale
    yield Claim(
        "single_exit", "One molecule leaves in 0.025 s",
        *around(published.T_CELL_SINGLE_EXIT_SECONDS, 0.0005),
        sums.mean(), abs(sums[1] - sums[0]) / 2, "series",
        "From the centre, by the Bessel series. The error bounds its truncation.",
    )  # fmt: skip
    curve = map(Reading, points.occupancy, points.log10_mfpt * math.log(10), points.relative_error)
    found = first_crossing(list(curve), published.T_CELL_DEADLINE_SECONDS / scale)
    highest = published.T_CELL_HIGHEST_OCCUPANCY
    yield Claim(
        "threshold", "Clearing within 5 s needs N0 ≤ 7", highest, (highest, highest + 1),
        *((found.occupancy, found.stderr) if found else _NOTHING), "direct",
        "The N0 at which the mean time is 5 s. The claim holds if that is from 7 to 8.",
    )  # fmt: skip
    yield Claim(
        "dilution", "That is a four-fold dilution", *around(published.T_CELL_DILUTION, 0.5),
        *(found.dilution(published.T_CELL_OCCUPANCY) if found else _NOTHING), "direct",
    )  # fmt: skip


def claims(config: Config, tables: Tables) -> None:
    """Write the table."""
    fit = tables.json("fit")
    groups = _fitted(config, fit), _asymptotic(config, tables, fit), _prefactors(config, fit)
    found = [claim for group in (*groups, _t_cell(tables)) for claim in group]
    write_csv(tables.folder / "claims.csv", (claim.as_row() for claim in found))
