"""A system in words: every value that an answer used."""

import math
from dataclasses import asdict

from clearway.answers.display import Answer, merged
from clearway.answers.sites import asked_sites
from clearway.formatting import format_log, format_number
from clearway.inputs.description import BARRIERS, Description
from clearway.inputs.physical import DENSITY_UNITS, PhysicalSystem
from clearway.model.system import System


def box_text(system: System, physical: PhysicalSystem | None, is_default: bool) -> str:
    """The box, and whether the user chose it."""
    text = f"L/L0 = {system.half_width:.6g}"
    text += " (the default; set it with --half-width)" * is_default
    return text + (
        f", so L = {system.half_width * physical.radius * 1e6:.6g} µm" if physical else ""
    )


def occupancy_text(
    occupancy: float, physical: PhysicalSystem | None, text: str, digits: int = 3
) -> str:
    """N0, and with units the density."""
    if physical is None:
        return f"N0 = {text}"
    density = format_number(physical.density(occupancy), digits)
    return f"N0 = {text}, or {density} {DENSITY_UNITS[physical.system.dim]}"


def _rate_text(rate: float, physical: PhysicalSystem | None) -> str:
    return f"{rate / physical.time_scale:.4g}/s" if physical else f"{rate:.4g} D/L0^2"


def species_labels(system: System, description: Description | None) -> list[str]:
    """What an answer calls each species. `--vary` takes the same numbers."""
    numbers = description.present if description else range(1, len(system.kinds) + 1)
    is_alone = description is not None and not description.species
    return ["Species"] if is_alone else [f"Species {number}" for number in numbers]


def particles(
    system: System,
    physical: PhysicalSystem | None,
    description: Description | None,
    unknown: str = "",
) -> Answer:
    """Each species, and the event. What is being solved for is left out."""
    scale, listed, lines = physical.time_scale if physical else 1.0, [], {}
    labels = species_labels(system, description)
    given = description.present.values() if description else [{}] * len(labels)
    for label, own, one in zip(labels, given, system.populations, strict=True):
        kind, dim = one.species, system.dim
        off_rate = float(f"{kind.off_rate / scale:.10g}")
        inside = system.mean_inside if system.size else one.inside
        listed.append(asdict(kind) | {"off_rate": off_rate, "mean_inside": inside})
        radius, spread = f"{kind.radius:.4g} L0", f"{kind.diffusivity:.4g} D"
        density = f"{one.count / system.volume:.4g} per L0{f'^{dim}' * (dim > 1)}"
        if physical:
            radius = f"{kind.radius * physical.radius * 1e9:.4g} nm"
            spread = f"{kind.diffusivity * physical.diffusivity * 1e12:.4g} µm²/s"
            per_micron = one.count / system.volume * physical.scale.per_micron(dim)
            density = f"{per_micron:.4g} {DENSITY_UNITS[dim]}"
        is_sought = unknown == "barrier" and not own.keys() & BARRIERS
        parts = {
            f"{inside:.4g} inside on average": unknown in ("", "at-most", "sites"),
            f"{one.count / system.particles:.4g} of the particles": unknown == "occupancy"
            and len(system.kinds) > 1,
            density: unknown != "occupancy" and bool(unknown or physical),
            f"radius {radius}": unknown != "radius",
            f"diffusivity {spread}": True,
            f"off-rate {_rate_text(kind.off_rate, physical)}": kind.off_rate > 0,
            f"barrier {kind.barrier:.4g} kT": kind.barrier != 0 and not is_sought,
        }
        text = ", ".join(part for part, is_shown in parts.items() if is_shown)
        lines[label] = f"{kind.name}: " * bool(kind.name) + text
    if system.is_plain and not physical and unknown in ("", "occupancy"):
        lines = {}  # N0 and the box say it all
    if system.size:
        size = (
            f"{system.size * physical.radius * 1e9:.4g} nm" if physical else f"{system.size:.4g} L0"
        )
        covered = f", covering {100 * system.coverage:.3g}% of space"
        lines["Size"] = f"{size} across" + covered * (unknown != "occupancy")
    if unknown and unknown != "at-most" and system.at_most:
        lines["Clear"] = f"when at most {system.at_most:,} are inside"
    if system.binding_rate:
        lines["Binding"] = f"at {_rate_text(system.binding_rate, physical)} while it is clear"
    lines |= asked_sites(system, physical)
    if "start" in system.features:
        lines["Start"] = f"{system.start}: any barrier is raised at time 0"
    return {"species": listed}, lines


def _clear(system: System) -> Answer:
    """The share of the time that the region is clear."""
    log_share = system.log_empty_probability
    digits = 2 if system.size else 3
    share = f"{format_log(log_share, digits)} of the time"
    if log_share > -1e-3:
        missing = system.log_chances[1]
        share = (
            f"all but {format_log(missing, digits)} of the time"
            if missing > -math.inf
            else "always"
        )
    meaning = f"at most {system.at_most:,} inside" if system.at_most else "empty"
    values = {
        "clear_probability": math.exp(log_share),
        "log10_clear_probability": log_share / math.log(10),
    }
    return values, {"Clear": f"{share} at equilibrium ({meaning})"}


def described(
    system: System, physical: PhysicalSystem | None, description: Description | None
) -> Answer:
    """A system's species, and what it means for it to be clear."""
    return merged(particles(system, physical, description), _clear(system))


def shared_lines(descriptions: list[Description]) -> dict[str, str]:
    """The values that several systems have in common."""
    each = []
    for one in descriptions:
        system, physical = one.system, PhysicalSystem.of(one)
        box = f"{system.dim}D, {box_text(system, physical, 'half_width' not in one.values)}"
        each.append(particles(system, physical, one, "sweep")[1] | {"Box": box})
    shared = {}
    for label, text in max(each, key=len).items():
        others = [lines[label].split(", ") for lines in each if label in lines]
        shared[label] = ", ".join(p for p in text.split(", ") if all(p in own for own in others))
    return {label: text for label, text in shared.items() if text}
