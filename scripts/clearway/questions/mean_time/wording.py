"""An estimate as a mapping for programs and as lines for people."""

import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from clearway.derived.sites.first_of import ALMOST_SURELY
from clearway.derived.size import log_box_effect
from clearway.formatting import (
    DIMENSIONLESS,
    FACTOR_FROM,
    Z_95,
    exp_or_none,
    format_approximation,
    format_duration,
    format_factor,
    format_log,
    format_measurement,
    format_number,
    format_probability,
    format_time,
    rough_time_text,
    supported_digits,
    time_text,
    time_unit,
)
from clearway.inputs.description import Description
from clearway.inputs.physical import PhysicalSystem
from clearway.methods.measurement import Measurement
from clearway.model.system import System
from clearway.questions.display import FOR_EXACT_INPUTS, Answer, merged
from clearway.questions.mean_time.sensitivity import sensitivity_line
from clearway.questions.mean_time.site_wording import (
    clear_at_start,
    has_uneven_waits,
    hole_lasts,
    measured_sites,
)
from clearway.questions.system_wording import box_text, described, occupancy_text, species_labels
from clearway.theory.formula import paper_formula

_NEGLIGIBLE = 1e-4  # a correction for the slow tail that is too small to give


def measured_text(estimate: Measurement, physical: PhysicalSystem | None) -> str:
    """Write a mean time with its error, in the user's units if the system has them."""
    error = estimate.relative_error
    is_approximate = bool(estimate.model_error)
    if physical:
        return format_time(estimate.log_mfpt + math.log(physical.time_scale), error, is_approximate)
    if is_approximate:
        return format_approximation(estimate.log_mfpt, error, DIMENSIONLESS)
    value = format_log(estimate.log_mfpt, 3 if error > 0.003 else 5)
    return f"{value} {DIMENSIONLESS} ± {format_number(100 * error, 2)}%"


def _in_standard_terms(basis: str) -> str:
    """Reword what an answer rests on. Programs read it as `chance_from`, which stays as it was."""
    return re.sub(r"\blaw", "distribution", basis).replace("stand-in", "equivalent")


def _percentages(fraction: float) -> tuple[str, str]:
    """Write a fraction and the rest as percentages, to two figures of the smaller."""
    places = max(1 - math.floor(math.log10(100 * min(fraction, 1 - fraction) or 1e-300)), 0)
    if places > 7:
        return f"{100 * fraction:.2g}", "Nearly 100"
    return f"{round(100 * fraction, places):.10g}", f"{round(100 - 100 * fraction, places):.10g}"


def hold_up_line(row: Mapping[str, Any], system: System, description: Description | None) -> str:
    """Say why a mean misleads, from the columns on how slow particles hold some waits up."""
    has_units = row["time_unit"] == "s"
    unheld, held = (
        format_duration(time, 2) if has_units else format_number(time, 2)
        for time in (row["unheld_time"], row["held_time"])
    )
    labels = species_labels(system, description)
    indices = str(row["held_by"]).split()
    names = (system.kinds[int(i) - 1].name or labels[int(i) - 1].lower() for i in indices)
    whom = " or ".join(names) if len(system.kinds) > 1 else "a particle that starts inside"
    few, rest = _percentages(row["held_share"])
    return (
        f"{rest}% of waits average {unheld}; the other {few}% wait for {whom}, and average {held}"
    )


def _long_dwells_line(estimate: Measurement, physical: PhysicalSystem | None) -> str:
    """Say why a mean misleads, where trapped particles hold some waits up."""
    median = float(np.median(estimate.times)) * (physical.time_scale if physical else 1.0)
    within = rough_time_text(median, bool(physical))
    return f"the median wait is {within}; long dwell times of trapped particles raise the mean"


def _split(estimate: Measurement, physical: PhysicalSystem | None) -> Answer:
    """Say how much of the wait is for the first clearing, and how much comes after it."""
    if not (first := estimate.clearing):
        return {}, {}
    scale = physical.time_scale if physical else 1.0
    clearing = first.as_dict(scale)
    values = {"clearing_time": clearing["mfpt"], "clearing_time_stderr": clearing["stderr"]}
    if not estimate.system.binding_rate:
        is_at_once = first.site_columns()["clear_at_start"] > ALMOST_SURELY
        text = "almost surely 0" if is_at_once else measured_text(first, physical)
        return values, {"First clearing": f"{text}, if any clearing counted, however brief"}
    log_fraction = min(first.log_mfpt - estimate.log_mfpt, 0.0)
    fraction = math.exp(log_fraction)
    error = fraction * math.hypot(first.relative_error, estimate.relative_error)
    whole = exp_or_none(estimate.log_mfpt + math.log(scale))
    values |= {
        "binding_time": None if whole is None else whole * (1 - fraction),
        "binding_share": 1 - fraction,
        "binding_share_stderr": error,
    }
    rest = (
        f"{format_measurement(100 * (1 - fraction), 100 * error)}%"
        if fraction > 1e-4
        else "nearly all"
    )
    return values, {
        "For clearing": f"{measured_text(first, physical)}, until the region is first clear",
        "For binding": f"the rest, which is {rest} of the wait",
    }


def _approximation(estimate: Measurement, physical: PhysicalSystem | None) -> Answer:
    """Say how well an approximation is known, and what a size does to the wait."""
    system = estimate.system
    error = estimate.model_error
    points = estimate.as_points
    values: dict[str, Any] = {"sampling_error": estimate.sampling_error}
    if not (system.size or system.anywhere or error):
        return values, {}
    model = (
        f"a factor of {format_factor(error)}"
        if error >= FACTOR_FROM
        else f"{format_number(100 * error, 2)}%"
    )
    lines = {
        "Approximate": f"the model's error is {model}, and that of sampling "
        f"{format_number(100 * estimate.sampling_error, 2)}%; both are included above"
    }
    if not system.size:
        return values, lines
    values |= {"points_mfpt": None, "factor_over_points": None}
    if points and math.isfinite(log_factor := estimate.log_mfpt - points.log_mfpt):
        values["points_mfpt"] = points.as_dict(physical.time_scale if physical else 1.0)["mfpt"]
        values["factor_over_points"] = exp_or_none(log_factor)
        factor = format_log(log_factor, supported_digits(estimate.relative_error))
        lines["Against points"] = f"{factor} times their {measured_text(points, physical)}"
    if (effect := log_box_effect(system)) > max(estimate.relative_error, 0.02):
        lines["Infinite space"] = (
            f"is assumed; this box would make the wait about {format_factor(effect)} times as long"
        )
    return values, lines


def _probability(
    estimate: Measurement, physical: PhysicalSystem | None, within: float | None
) -> Answer:
    """Give the probability that the wait has ended by a time, if one was asked about."""
    if within is None:
        return {}, {}
    time = within / physical.time_scale if physical else within
    probability, error = estimate.distribution.chance_within(time)
    basis = estimate.distribution.source(time)
    values = {"within": within, "chance": probability, "chance_stderr": error, "chance_from": basis}
    label = f"Within {time_text(within, bool(physical))}"
    source = _in_standard_terms(basis)
    text = f"probability {format_probability(probability, error)}, from the {source}"
    return values, {label: text}


def mean_time_answer(
    estimate: Measurement,
    physical: PhysicalSystem | None,
    description: Description | None = None,
    within: float | None = None,
) -> Answer:
    """Return the answer of `clearway mfpt`. `within` is in seconds if the system has units."""
    system = estimate.system
    error = estimate.relative_error
    default_box = description is not None and "half_width" not in description.values
    scale = physical.time_scale if physical else 1.0
    log_time = estimate.log_mfpt + math.log(scale)
    unit, size = time_unit(log_time) if physical else (DIMENSIONLESS, 1.0)

    digits = supported_digits(error) if estimate.model_error else 3

    def shown(log_value: float) -> str:
        return format_log(log_value - math.log(size), digits if error > 0.003 else 5)

    low = log_time - Z_95 * error
    if shortest := system.ending.shortest_wait:
        low = max(low, math.log(shortest * scale))
    high = log_time + Z_95 * error
    headline = measured_text(estimate, physical)
    if physical and unit != "s":
        headline += f" ({format_log(log_time, digits)} s)"
    if estimate.is_upper_bound:
        headline = f"at most {headline}"
    covered = "of the simulation and the model" if estimate.model_error else "of the simulation"
    lines = {
        "Mean time": headline,
        "95% interval": f"{shown(low)} to {shown(high)} {unit}, {covered}, {FOR_EXACT_INPUTS}",
    } | sensitivity_line(system)
    values = estimate.as_dict(scale) | {"time_unit": "s" if physical else DIMENSIONLESS}
    at_start = clear_at_start(estimate)
    if at_start[0]["clear_at_start"] > ALMOST_SURELY:  # the mean is then of no practical use
        lines = at_start[1] | lines
    values, lines = merged(
        (values, lines),
        _approximation(estimate, physical),
        measured_sites(estimate, physical),
        at_start,
    )
    if estimate.hold_up:
        lines["Uneven"] = hold_up_line(values, system, description)
    elif has_uneven_waits(estimate):
        lines["Uneven"] = _long_dwells_line(estimate, physical)
    values |= {"estimator": estimate.estimator, "estimator_reason": estimate.estimator_reason}
    lines["Method"] = (
        f"{estimate.method}, {estimate.samples:,} {_in_standard_terms(estimate.counted)}"
    )
    if estimate.horizon and not (system.size or system.clear_for or system.has_many_sites):
        tail = estimate.tail_correction
        signed = f"{'+' if tail > 0 else '−'}{format_number(100 * abs(tail), 2)}%"
        is_small = abs(tail) < _NEGLIGIBLE
        lines["Long-time correction"] = (
            f"under {_NEGLIGIBLE:.2%}" if is_small else f"{signed}, included"
        )
    lines |= {
        "Occupancy": occupancy_text(system.occupancy, physical, f"{system.occupancy:.5g}"),
        "Box": f"N = {system.particles:,.10g} in {system.dim}D, "
        + box_text(system, physical, default_box),
    }
    values["default_box"] = default_box
    values, lines = merged(
        (values, lines),
        described(system.one_site, physical, description),
        hole_lasts(estimate, physical),
        _split(estimate, physical),
    )
    values["ci95"] = [exp_or_none(low), exp_or_none(high)]

    formula = paper_formula(system)
    values |= {"paper_formula": None, "paper_formula_warning": formula.caveat}
    if system.is_plain:
        lines["Paper's Eq. 5"] = formula.caveat
    if formula.log_time is not None:
        log_formula = formula.log_time + math.log(scale)
        values["paper_formula"] = exp_or_none(log_formula)
        caveat = f" ({formula.caveat})" if formula.caveat else ""
        lines["Paper's Eq. 5"] = f"{shown(log_formula)} {unit}{caveat}"
    return merged((values, lines), _probability(estimate, physical, within))
