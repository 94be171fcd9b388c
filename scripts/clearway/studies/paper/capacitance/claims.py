"""The paper's claims about the capacitance, and about the limit N → ∞."""

import math
from collections.abc import Iterator

from clearway.formatting import format_measurement
from clearway.pipeline.tables import Tables
from clearway.studies.paper.capacitance.analysis import (
    capacitances,
    error_exponent,
    expansion_errors,
    second_order,
)
from clearway.studies.paper.fit.claims import design_caveats, error_with_papers_samples
from clearway.studies.statistics import mean_with_error, sources_of
from clearway.studies.verdicts import NO_VERDICT, REFINED, Claim, Measured, around, within_factor
from clearway.theory import published


def _capacitances(tables: Tables) -> Iterator[Claim]:
    table = tables.csv("capacitance").set_index("dimension")
    for n, value in published.CAPACITANCES.items():
        columns = ["capacitance", "stderr", "method", "warning"]
        ours = Measured(*table[columns].loc[n]) if n in table.index else Measured()
        last_digit = 10.0 ** -len(str(value).split(".")[1])
        claim = f"Capacitance of the {n}-cube"
        note = "The value at which Eq. 1 gives the measured time."
        yield Claim(f"c{n}", claim, around(value, last_digit / 2), ours, note)


def _expansion(tables: Tables) -> Claim:
    fit = tables.json("fit")
    errors = expansion_errors(capacitances(tables.points("fit")), fit["alpha2"])
    squares = errors.dimension**2
    mean, stderr = mean_with_error(errors.error * squares, errors.error_stderr * squares)
    from_alpha2 = math.sqrt(2 / (math.pi * math.e)) * errors.dimension.mean() * fit["alpha2_stderr"]
    stderr = math.hypot(stderr, from_alpha2)
    note = (
        "N² times the error, averaged over the fit's points. "
        "The verdict rests on our reading of good agreement as a factor of 2."
    )
    return Claim(
        "expansion_error",
        "Eq. 3's error is 15/N²",
        within_factor(published.CAPACITANCE_ERROR_COEFFICIENT, 2),
        Measured(mean, stderr, fit["method"], fit["warning"]),
        paper_stderr=error_with_papers_samples(fit, stderr),
        **design_caveats(fit, note),
    )


def _exponent(tables: Tables) -> Claim:
    table = tables.csv("capacitance")
    counts = published.FIT_PARTICLES
    rows = table[table.dimension.between(min(counts), max(counts))]
    ours = Measured()
    if len(rows) > 1:
        ours = Measured(*error_exponent(rows, published.ALPHA2), **sources_of(rows))
    note = (
        "The power of 1/N over the paper's range of N, with its own α₂. We ask for 2 within 0.1. "
        "The paper offers 15/N² as a description, and derives no exponent."
    )
    if fit := second_order(table):
        note += (
            " Eqs. 1 and 4 imply a further term of 9/8 (ln N)²/N², which falls more slowly. A fit "
            f"to second order gives it {format_measurement(fit.coefficient, fit.stderr)}, with "
            f"χ² = {fit.chi_squared:.0f} on {fit.degrees_of_freedom} degrees of freedom, and "
            f"{fit.chi_squared_without:.0f} without it."
        )
    claim = "The exponent of N in Eq. 3's error"
    return Claim("expansion_exponent", claim, around(2, 0.1), ours, note, REFINED)


def claims(tables: Tables) -> Iterator[Claim]:
    """Yield the claims about the capacitances, Eq. 3's error, and the limits of κ and α₂."""
    yield from _capacitances(tables)
    yield _expansion(tables)
    yield _exponent(tables)
    limit = tables.json("limit")
    note = "The paper takes its fit at N = 20 to 120 for the limit, having no larger N to go by."
    for key, claim, paper, restates in (
        ("kappa", "κ of Eqs. 4 and 5, as N → ∞", around(published.KAPPA_1D, 0.05), ""),
        ("alpha2", "α₂ of Eq. 3, as N → ∞", around(published.ALPHA2, 0.005), "kappa_limit"),
    ):
        yield Claim(
            f"{key}_limit",
            claim,
            paper,
            Measured.of(limit, key),
            "" if restates else note,
            REFINED,
            restates=restates,
            obstacle="" if limit["reliable"] else NO_VERDICT,
        )
