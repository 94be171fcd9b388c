"""How much of each mechanism would let the paper's T cell clear in 5 s.

See "The general model" and "Thresholds" in docs/extended-methods.md.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

from pydantic import Field

from clearway.config.sections import Section, attribute_errors_to
from clearway.config.values import NUMBER, WHOLE, Fraction, Positive, SetOf
from clearway.derived.size import equivalent_system
from clearway.methods import budget as cost
from clearway.methods.choice import choose_point
from clearway.methods.point import Order
from clearway.model.limits import MAX_AT_MOST, MAX_BARRIER
from clearway.model.species import Species
from clearway.model.system import System
from clearway.pipeline.job import Analysis
from clearway.studies.extensions.many_sites.study import ManySites
from clearway.studies.extensions.sizes.study import Diameter, of_size
from clearway.studies.paper.t_cell.study import T_CELL, TIME_SCALE
from clearway.studies.parts import Figure, Study

Factor = Annotated[float, Field(ge=1, le=1000), NUMBER]
Height = Annotated[float, Field(ge=0, le=MAX_BARRIER), NUMBER]
Level = Annotated[int, Field(ge=0, le=MAX_AT_MOST), WHOLE]

_FINEST_WITH_A_SIZE = 0.04  # a precision. The model's error is several times this.


class Mechanisms(Section):
    """What it would take for the paper's T cell to clear in 5 s."""

    dilutions: SetOf[Factor] = [1, 1.2, 1.5, 2, 2.5, 3, 4, 4.6]
    """The factors by which the molecules are diluted. The threshold itself is that of `t_cell`."""
    barriers: SetOf[Height] = [0, 0.2, 0.4, 0.6, 0.9, 1.2, 1.25, 1.5, 2]
    """In kT."""
    at_most: SetOf[Level] = [0, 2, 4, 6, 8, 10, 11, 12, 14, 18]
    """How many molecules may stay inside."""
    oligomers: SetOf[Annotated[int, Field(ge=1, le=1000), WHOLE]] = [1, 2, 3, 4, 5, 6, 8]
    """The molecules in an oligomer."""
    binding_rates: SetOf[Positive] = [1, 10, 100, 150, 1e3, 1e4, 1e5, 1e6]
    """Per second."""
    binding_dilution: Factor = 5.0
    """No rate is enough on its own, so the rates are also tried at this dilution."""
    size: Diameter = 12.0
    """Dilution, a barrier and partial clearing are also tried on molecules this many nm across,
    unless it is 0. The value is illustrative."""
    sized_at_most: SetOf[Level] = [0, 4, 8, 12, 13, 14, 15, 16, 18]
    """How many of those may stay inside."""
    precision: Fraction = 0.015
    """The relative error to aim for at each point."""
    seconds_per_point: Positive = 2.5
    """A point gets fewer samples if they would take more CPU time, but enough for a 10% error."""

    @property
    def point_count(self) -> int:
        twice = self.binding_rates, self.dilutions, self.barriers
        return sum(map(len, [*(value for _, value in self if isinstance(value, list)), *twice]))


def _diluted(factor: float) -> System:
    return T_CELL.with_particles(T_CELL.particles / factor)


def _oligomers(size: int) -> System:
    """Return the T cell with each molecule in an oligomer, whose drag is that of its members."""
    return T_CELL.with_species([Species(round(T_CELL.particles / size), diffusivity=1 / size)])


def curves(study: Mechanisms) -> dict[str, dict[float, System]]:
    """Return the systems of each mechanism, by the amount of it."""
    rates = {rate: rate * TIME_SCALE for rate in study.binding_rates}
    thinned = _diluted(study.binding_dilution)
    systems: dict[str, dict[float, System]] = {
        "dilution": {factor: _diluted(factor) for factor in study.dilutions},
        "barrier": {height: replace(T_CELL, barrier=height) for height in study.barriers},
        "at_most": {k: replace(T_CELL, at_most=k) for k in study.at_most},
        "oligomers": {size: _oligomers(size) for size in study.oligomers},
        "binding": {rate: replace(T_CELL, binding_rate=scaled) for rate, scaled in rates.items()},
        "diluted_binding": {
            rate: replace(thinned, binding_rate=scaled) for rate, scaled in rates.items()
        },
    }
    if study.size:
        levels: dict[float, System] = {k: replace(T_CELL, at_most=k) for k in study.sized_at_most}
        points = {name: systems[name] for name in ("dilution", "barrier")} | {"at_most": levels}
        for name, curve in points.items():
            systems[f"sized_{name}"] = {
                x: of_size(system, study.size) for x, system in curve.items()
            }
    return systems


def order_for(system: System, study: Mechanisms) -> Order:
    """Order the samples for one of a mechanism's systems."""
    precision = max(study.precision, _FINEST_WITH_A_SIZE) if system.size else study.precision
    point = choose_point(equivalent_system(system), precision)
    wanted = point.samples_for(precision)
    return Order(point, cost.affordable_samples(point, wanted, study.seconds_per_point), system)


def _points(study: Mechanisms, _: ManySites) -> Iterator[Order]:
    with attribute_errors_to("mechanisms"):
        for curve in curves(study).values():
            yield from (order_for(system, study) for system in curve.values())


_HEADING = "What would it take?"
ANALYSIS = Analysis(
    "weigh_mechanisms",
    {"curves": "mechanisms.csv", "amounts": "what_it_takes.csv"},
    "analysis:amounts_that_meet_the_deadline",
    reads={"t_cell": "points/t_cell.csv"},
    revision=2,
)
STUDY = Study(
    sections={"mechanisms": Mechanisms},
    borrows=["many_sites"],
    points=_points,
    analyses=[ANALYSIS],
    text_columns=["mechanism", "unit", "note"],
    figures=[Figure("what_it_takes", "The T cell with each mechanism", _HEADING, ANALYSIS.tables)],
    chapter=_HEADING,
    has_summary=True,
    is_combined=False,
    optional=True,
    extras="the chapter on what it would take to clear in 5 s",
)
