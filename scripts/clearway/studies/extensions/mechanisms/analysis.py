"""tables/mechanisms.csv and tables/what_it_takes.csv: the curves, and where each meets 5 s."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import pairwise

import pandas as pd

from clearway.derived.steps import derived_answer
from clearway.errors import InputError
from clearway.methods.measurement import CurvePoint, Measurement
from clearway.methods.method import TooFewError
from clearway.model.system import System
from clearway.pipeline.aggregate import StoredSamples
from clearway.pipeline.listed import stored_answer
from clearway.pipeline.tables import Row
from clearway.questions.threshold.crossing import OCCUPANCY, STRAIGHT, Crossing, last_whole
from clearway.studies.extensions.many_sites.study import ManySites
from clearway.studies.extensions.mechanisms.study import Mechanisms, curves, order_for
from clearway.studies.paper.t_cell.claims import measured_threshold
from clearway.studies.paper.t_cell.study import DEADLINE, TIME_SCALE
from clearway.theory import published

Curve = list[CurvePoint]  # in order of more of the mechanism, and so of falling T
Measured = dict[float, Measurement]  # by the amount of the mechanism
_NO_CROSSING = "the values in the config do not bracket 5 s"
_KEPT = (
    "method", "samples", "mfpt", "stderr", "log10_mfpt", "relative_error", "warning", "model_error",
)  # fmt: skip


def _row(
    key: str, mechanism: str, unit: str, found: tuple[float, float, str] | None, note: str
) -> Row:
    value, error, warning = found or (None, None, "")
    values = {"value": value, "stderr": error, "unit": unit, "note": note, "warning": warning}
    return {"key": key, "mechanism": mechanism} | values


def _first_whole(key: str, mechanism: str, unit: str, curve: Curve) -> Row:
    """Find the first whole number that meets the deadline, if the one before was measured too."""
    target = math.log(DEADLINE)
    for before, after in pairwise(curve):
        if after.log_mfpt <= target < before.log_mfpt and after.at == before.at + 1:
            first, second = (TIME_SCALE * math.exp(point.log_mfpt) for point in (before, after))
            found = last_whole(after, before, target)
            note = f"{before.at:g} takes {first:.2g} s, and {after.at:g} takes {second:.2g} s"
            return _row(key, mechanism, unit, (found.at, found.stderr, found.warning), note)
    return _row(key, mechanism, unit, None, f"{_NO_CROSSING} by neighbouring whole numbers")


def _rate(key: str, mechanism: str, curve: Curve) -> Row:
    in_logs = [point._replace(at=math.log(point.at)) for point in reversed(curve)]
    if found := STRAIGHT.first_crossing(in_logs, DEADLINE):
        rate = math.exp(found.at)
        return _row(key, mechanism, "per s", (rate, rate * found.stderr, found.warning), "")
    return _row(key, mechanism, "per s", None, _NO_CROSSING)


def _dilution(key: str, mechanism: str, highest: Crossing | None) -> Row:
    if not highest:
        return _row(key, mechanism, "fold", None, _NO_CROSSING)
    factor = (*highest.dilution(published.T_CELL_OCCUPANCY), highest.warning)
    places = 2 if highest.stderr < 0.05 else 1
    return _row(key, mechanism, "fold", factor, f"to a mean of {highest.at:.{places}f} inside")


def _barrier(key: str, mechanism: str, curve: Curve) -> Row:
    if not (found := STRAIGHT.first_crossing(curve[::-1], DEADLINE)):
        return _row(key, mechanism, "kT", None, _NO_CROSSING)
    note = f"an entry probability of {math.exp(-found.at):.2f}"
    return _row(key, mechanism, "kT", (found.at, found.stderr, found.warning), note)


def _dilution_along(key: str, mechanism: str, curve: Curve) -> Row:
    """Find the dilution that is enough, along a curve against the factor of dilution."""
    present = published.T_CELL_OCCUPANCY
    by_occupancy = [point._replace(at=present / point.at) for point in reversed(curve)]
    return _dilution(key, mechanism, OCCUPANCY.first_crossing(by_occupancy, DEADLINE))


def _with_a_size(size: float, found: dict[str, Curve]) -> Iterator[Row]:
    """Yield the amounts for molecules with a size. Their errors include the model's."""
    whose = f", for {size:g} nm molecules"
    yield _dilution_along("sized_dilution", f"Dilution{whose}", found["sized_dilution"])
    yield _barrier("sized_barrier", f"A barrier{whose}", found["sized_barrier"])
    yield _first_whole(
        "sized_at_most", f"Partial clearing{whose}", "may stay inside", found["sized_at_most"]
    )


def _with_many_sites(cell: ManySites, found: dict[str, Curve]) -> Iterator[Row]:
    """Yield the amounts where any receptor will do, or a hole anywhere."""
    whose = f", for the first of {cell.receptors:,} receptors"
    yield _dilution_along("sites_dilution", f"Dilution{whose}", found.get("sites_dilution", []))
    yield _barrier("sites_barrier", f"A barrier{whose}", found.get("sites_barrier", []))
    anywhere = f"Dilution, for a hole anywhere in {cell.area:g} µm²"
    yield _dilution_along("anywhere_dilution", anywhere, found.get("anywhere_dilution", []))


def _radius(key: str, mechanism: str, diluted: Measured, asked: Callable[..., System]) -> Row:
    """Find the radius that is enough, at the T cell's own density.

    A patch that is √f times narrower holds as many as one that is diluted f-fold, and has a unit
    of time that is f times shorter. So the samples of the dilutions serve.
    """
    curve = []
    with suppress(InputError):  # as for too few samples
        for factor, measured in diluted.items():
            estimate = derived_answer(asked(measured.system, factor**-0.5), measured)
            log_time = estimate.log_mfpt - math.log(factor)
            curve.append(estimate.curve_point._replace(log_mfpt=log_time))
            if curve[-1].log_mfpt <= math.log(DEADLINE):
                break
    if not (found := OCCUPANCY.first_crossing(curve[::-1], DEADLINE)):
        return _row(key, mechanism, "nm", None, _NO_CROSSING)
    radius = 1e9 * published.T_CELL_RADIUS * math.sqrt(found.at / published.T_CELL_OCCUPANCY)
    error = radius * found.stderr / found.at / 2
    return _row(key, mechanism, "nm", (radius, error, found.warning), "at the same density")


def _radii(cell: ManySites, diluted: Measured) -> Iterator[Row]:
    """Yield the radius for one patch, for any receptor, and for a hole anywhere."""
    smaller = "A smaller radius"
    yield _radius("radius", smaller, diluted, lambda system, _: system)
    receptors = f"{smaller}, for the first of {cell.receptors:,} receptors"
    yield _radius("sites_radius", receptors, diluted, lambda own, _: cell.at_any_receptor(own))
    anywhere = f"{smaller}, for a hole anywhere in {cell.area:g} µm²"
    yield _radius("anywhere_radius", anywhere, diluted, cell.anywhere)


def _first_of_many(
    one_site: Measured, asked: Callable[[System], System]
) -> Iterator[tuple[float, Measurement]]:
    """Derive a curve for many sites from that of one, as far as its first point within 5 s."""
    with suppress(TooFewError):
        for amount, measured in one_site.items():
            estimate = derived_answer(asked(measured.system), measured)
            yield amount, estimate
            if estimate.log_mfpt <= math.log(DEADLINE):
                return


def _measured_curves(
    samples: StoredSamples, study: Mechanisms, cell: ManySites
) -> dict[str, Measured]:
    """Estimate every point of every mechanism. Many sites use the samples of one."""
    measured = {}
    for name, curve in curves(study).items():
        orders = {amount: order_for(system, study) for amount, system in curve.items()}
        measured[name] = {amount: stored_answer(samples, order) for amount, order in orders.items()}
    for name, one_site, asked in (
        ("sites_dilution", "dilution", cell.at_any_receptor),
        ("sites_barrier", "barrier", cell.at_any_receptor),
        ("anywhere_dilution", "dilution", cell.anywhere),
    ):
        measured[name] = dict(_first_of_many(measured[one_site], asked))
    return measured


def _thresholds(t_cell: pd.DataFrame, study: Mechanisms, found: dict[str, Curve]) -> Iterator[Row]:
    t_cell = t_cell.dropna(subset="log10_mfpt")
    yield _dilution("dilution", "Dilution", measured_threshold(t_cell))
    yield _barrier("barrier", "A barrier at the edge", found["barrier"])
    yield _first_whole("at_most", "Partial clearing", "may stay inside", found["at_most"])
    yield _first_whole("oligomers", "Oligomers, with D/n", "molecules each", found["oligomers"])
    yield _first_whole(
        "nimble_oligomers", "Oligomers, with D", "molecules each", found["nimble_oligomers"]
    )

    binding = _rate("binding", "Faster binding", found["binding"])
    if t_cell.mfpt.max() > DEADLINE:  # which is the T cell's own time, with binding at once
        binding = {**binding, "note": "no rate is enough: binding can only add to the wait"}
    yield binding
    diluted = f"Faster binding, after a {study.binding_dilution:g}-fold dilution"
    yield _rate("diluted_binding", diluted, found["diluted_binding"])
    if study.size:
        yield from _with_a_size(study.size, found)


def amounts_that_meet_the_deadline(
    samples: StoredSamples, t_cell: pd.DataFrame, study: Mechanisms, cell: ManySites
) -> tuple[list[Row], list[Row]]:
    """Return the rows of each mechanism's curve, in seconds, and the amounts that meet 5 s."""
    rows: list[Row] = []
    found: dict[str, Curve] = {}
    measured = _measured_curves(samples, study, cell)
    for name, curve in measured.items():
        for x, estimate in curve.items():
            # Oligomers that keep the molecule's D are the same system with a faster clock.
            clocks = {name: 1.0} | ({"nimble_oligomers": 1 / x} if name == "oligomers" else {})
            for key, clock in clocks.items():
                values = estimate.as_dict(clock * TIME_SCALE)
                rows.append({"key": key, "value": x} | {column: values[column] for column in _KEPT})
                log_time = estimate.log_mfpt + math.log(clock)
                point = estimate.curve_point._replace(at=x, log_mfpt=log_time)
                found.setdefault(key, []).append(point)
    amounts = [*_thresholds(t_cell, study, found), *_with_many_sites(cell, found)]
    return rows, [*amounts, *_radii(cell, measured["dilution"])]
