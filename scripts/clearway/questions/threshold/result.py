"""The `Threshold` that `threshold` returns, and its wording."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

from clearway.formatting import DIMENSIONLESS, format_measurement, format_number, time_text
from clearway.inputs.physical import DENSITY_UNITS, PhysicalSystem
from clearway.model.specification import DURATIONS
from clearway.model.system import System
from clearway.questions.display import ERRORS_LINE, Answer, Readable, merged, with_origin
from clearway.questions.system_wording import (
    box_text,
    occupancy_text,
    particles,
    species_labels,
    why_approximate,
)
from clearway.questions.threshold.crossing import Crossing
from clearway.questions.threshold.question import UNKNOWNS, Question


@dataclass(frozen=True)
class Threshold(Readable):
    """The value of a parameter at which a deadline is just met, as `threshold` returns it.

    Printing it gives what `clearway threshold` would say.

    Attributes
    ----------
    solved_for : str
        The name of the parameter.
    value, value_stderr : float
        Its value and standard error. With units, a radius or a size is in metres, and a density is
        per µm^dim.
    occupancy, stderr : float
        The occupancy N0 there. Errors are from sampling, interpolation and any approximation.
    estimator : str
        How the mean times on either side of it were measured.
    seed : int
        The seed with which they were drawn.
    warning : str
        Why not to trust it, or "" if there is no reason.
    """

    occupancy: float
    stderr: float
    warning: str = ""
    solved_for: str = "occupancy"
    value: float = field(default=math.nan, compare=False)
    value_stderr: float = field(default=math.nan, compare=False)
    question: Question | None = field(default=None, repr=False, compare=False)
    estimator: str = field(default="", repr=False, compare=False)
    seed: int = field(default=0, repr=False, compare=False)

    def dilution(self, occupancy: float) -> tuple[float, float]:
        """Return the factor by which `occupancy` exceeds the threshold, and its standard error."""
        return Crossing(self.occupancy, self.stderr, "", False).dilution(occupancy)

    def answer(self) -> Answer:
        """Return what `clearway threshold` would say, as a mapping and as labelled lines."""
        return with_origin(_answer(self, self.question), self.seed)


def _occupancy(found: Threshold, question: Question, physical: PhysicalSystem | None) -> Answer:
    text = format_measurement(found.occupancy, found.stderr)
    digits = 2 if why_approximate([question.description.system]) else 3
    lines = {"Highest occupancy": occupancy_text(found.occupancy, physical, text, digits)}
    dim = question.description.system.dim
    unit = ""
    if found.solved_for == "density":
        unit = DENSITY_UNITS[dim] if physical else f"per L0^{dim}"
    if found.solved_for != "occupancy":
        value = f"{format_measurement(found.value, found.value_stderr)} {unit or 'particles'}"
        lines = {f"Highest {'density' if unit else 'number'}": value} | lines
    if not question.has_present:
        return {"value_unit": unit}, lines
    present = question.description.system.occupancy
    factor, error = found.dilution(present)
    needed = f"{format_measurement(factor, error)}-fold" if factor > 1 else "none is needed"
    values = {"present_occupancy": present, "dilution": factor, "dilution_stderr": error}
    return values | {"value_unit": unit}, lines | {"Dilution": f"{needed}, from N0 = {present:.5g}"}


def _radius(found: Threshold, question: Question, physical: PhysicalSystem | None) -> Answer:
    unit, size = ("nm", 1e-9) if physical else ("L0", 1.0)
    text = format_measurement(found.value / size, found.value_stderr / size)
    inside = format_measurement(found.occupancy, found.stderr)
    lines = {"Largest radius": f"{text} {unit} at the same density, where N0 = {inside}"}
    kinds = question.description.system.kinds
    if len({species.radius for species in kinds}) > 1:
        radii = (found.value / size * species.radius / kinds[0].radius for species in kinds)
        labels = species_labels(question.description.system, question.description)
        lines["Radii there"] = ", ".join(
            f"{radius:.4g} {unit} for {label.lower()}"
            for label, radius in zip(labels, radii, strict=True)
        )
    return {"value_unit": "m" if physical else "L0"}, lines


def _barrier(found: Threshold, _: Question, __: PhysicalSystem | None) -> Answer:
    is_height = found.solved_for == "barrier"
    barrier = found.value if is_height else -math.log(found.value)
    error = found.value_stderr if is_height else found.value_stderr / found.value
    probability = format_measurement(math.exp(-barrier), math.exp(-barrier) * error)
    height = f"{format_measurement(barrier, error)} kT"
    other = f"an entry probability of {probability}" if is_height else f"a barrier of {height}"
    meaning = f"or {other}" if barrier >= 0 else "so none is needed"
    if is_height:
        return {"value_unit": "kT"}, {"Lowest barrier": f"{height}, {meaning}"}
    return {"value_unit": ""}, {"Highest entry probability": f"{probability}, {meaning}"}


def _level(found: Threshold, question: Question, _: PhysicalSystem | None) -> Answer:
    text = (
        f"{found.value:,.0f} may stay inside"
        if found.value
        else "0, so the region can empty in time"
    )
    if question.description.system.size and found.value_stderr:
        text += f" (± {math.ceil(found.value_stderr):,})"
    return {"value_unit": ""}, {"Lowest at-most": text}


def _size(found: Threshold, question: Question, physical: PhysicalSystem | None) -> Answer:
    unit, size = ("nm", 1e-9) if physical else ("L0", 1.0)
    text = format_measurement(found.value / size, found.value_stderr / size)
    covered = format_number(100 * _found_system(found, question).coverage, 2)
    lines = {"Largest size": f"{text} {unit} across, covering {covered}% of space"}
    return {"value_unit": "m" if physical else "L0"}, lines


def _sites(found: Threshold, _: Question, __: PhysicalSystem | None) -> Answer:
    text = f"{found.value:,.0f}"
    if found.value == 1:
        text = "1, so one site is enough"
    elif found.value_stderr >= 0.5:
        text = format_measurement(found.value, found.value_stderr)
    return {"value_unit": ""}, {"Fewest sites": text}


def _found_system(found: Threshold, question: Question) -> System:
    """Return the system that was asked about, with the size or the density that was found."""
    system = question.description.system
    searched = UNKNOWNS[found.solved_for]
    if searched == "size":
        return replace(system, size=found.value / question.description.scale.length)
    if searched == "occupancy" and system.size:
        return system.with_particles(found.occupancy / system.occupancy * system.particles)
    return system


_PARTS = {
    "occupancy": _occupancy,
    "radius": _radius,
    "barrier": _barrier,
    "at-most": _level,
    "size": _size,
    "sites": _sites,
}


def _answer(found: Threshold, question: Question | None) -> Answer:
    """Return the answer of `clearway threshold`."""
    if question is None:
        text = f"N0 = {format_measurement(found.occupancy, found.stderr)}"
        return {"warning": found.warning}, {"Highest occupancy": text}
    description = question.description
    searched = UNKNOWNS[found.solved_for]
    is_occupancy = searched == "occupancy"
    system = description.system
    physical = PhysicalSystem.of(description)
    count = system.particles
    if is_occupancy:
        count = math.floor(round(found.occupancy / system.occupancy * count, 6))
    values: dict[str, Any] = {
        "particles": count,
        "occupancy": found.occupancy,
        "stderr": found.stderr,
        "time": question.time,
        "time_unit": "s" if physical else DIMENSIONLESS,
        "half_width": system.half_width,
        "warning": found.warning,
        "solved_for": found.solved_for,
        "value": found.value,
        "value_stderr": found.value_stderr,
        "chance": question.chance,
        "estimator": found.estimator,
    }
    if physical:
        values["density"] = physical.density(found.occupancy if is_occupancy else system.occupancy)
        values["density_unit"] = DENSITY_UNITS[system.dim]
    within = f"within {time_text(question.time, bool(physical))}"
    goal = (
        {"Probability": f"{question.chance:.10g} {within}"}
        if question.chance
        else {"Mean time": within}
    )
    box = f"N ≤ {count:,} in {system.dim}D, " if is_occupancy else f"{system.dim}D, "
    # A box that grows with the region has no one length.
    is_default = "half_width" not in description.values
    box += box_text(system, None if searched == "radius" else physical, is_default)
    used = particles(system, physical, description, searched)[1] | {"Box": box}
    if system.size or searched == "size":
        values["coverage"] = _found_system(found, question).coverage
    used |= why_approximate([_found_system(found, question)])
    durations = system.columns(description.scale.time)
    values |= {name: durations[name] for name in DURATIONS if name in durations}
    if searched != "sites":
        values |= {"sites": system.sites, "anywhere": system.anywhere}
    solution = _PARTS[searched](found, question, physical)
    return merged((values, goal), solution, ({}, used | ERRORS_LINE))
