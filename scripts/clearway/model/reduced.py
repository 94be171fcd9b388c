"""The systems that a user's is reduced to: some of its species, perhaps with a clock."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from clearway.model.counts import log_totals
from clearway.model.ending import Ending, GradedBinding
from clearway.model.system import System
from clearway.portable import round_for_comparison, significant

RATE_DIGITS = 6  # a kernel is given these rates, so their last bits must not depend on the machine


@dataclass(frozen=True, repr=False)
class Reduced(System):
    """A system that is made from another's species, or from their states. It may have over eight.

    With `rates`, it binds at `rates[j]` while j particles are inside. They never rise with j, and
    its `binding_rate` is their mean, at equilibrium and given that the region is clear.
    """

    rates: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        """Check nothing: the species were checked in the system that they came from."""

    @cached_property
    def ending(self) -> Ending:
        """Binding at a rate that depends on the number inside, if there are such rates."""
        return GradedBinding(self.binding_rate or 0.0, self.rates) if self.rates else super().ending

    @classmethod
    def of(cls, system: System, **changes: Any) -> "Reduced":
        """Return a system with some changes, which are not checked."""
        values = {entry.name: getattr(system, entry.name) for entry in fields(System)}
        return cls(**values | changes)


def clocked(system: System, rates: Sequence[float]) -> System:
    """Give a system's particles a clock with these rates, in D/L0², as their event."""
    logs = log_totals(system.counts_inside(), len(rates) - 1)
    mean = significant(np.average(rates, weights=np.exp(logs - logs.max())), RATE_DIGITS)
    rates = tuple(map(float, rates))
    return Reduced.of(system, at_most=len(rates) - 1, binding_rate=mean, rates=rates)


def flattened(system: System) -> System:
    """Replace graded rates by one that binds as often, and with about as many inside."""
    if not (rates := system.ending.graded_rates):
        return system
    probabilities = log_totals(system.counts_inside(), system.at_most)
    flows = probabilities + np.log(rates)
    weights = np.exp(flows - flows.max())
    level = round(round_for_comparison(np.average(np.arange(len(rates)), weights=weights)))
    rate = np.exp(np.logaddexp.reduce(flows) - np.logaddexp.reduce(probabilities[: level + 1]))
    return clocked(system, [rate] * (level + 1))


@lru_cache(maxsize=1 << 12)
def part_of(system: System, species: tuple[int, ...], others_inside: int = 0) -> System:
    """Return some species alone, while so many of the rest stay inside and use up `at_most`."""
    kinds = [system.kinds[index] for index in species]
    if isinstance(system.ending, GradedBinding):
        alone = System.from_species(system.dim, kinds, system.half_width, start=system.start)
        return clocked(alone, system.ending.rates[others_inside:])
    return replace(system.with_species(kinds), at_most=system.at_most - others_inside)
