"""The exact systems that are drawn to stand for one with uncertain values."""

from collections import Counter
from typing import Any, NamedTuple

from clearway.arrays import Array
from clearway.derived.steps import simulated_system
from clearway.errors import InputError
from clearway.inputs import grammar
from clearway.inputs.description import Description
from clearway.inputs.uncertain import Uncertain
from clearway.methods.method import DEFAULT_PRECISION
from clearway.methods.sobol import MOST_COORDINATES, sobol_points
from clearway.model.limits import whole_number
from clearway.model.system import System
from clearway.portable import significant

DEFAULT_DRAWS = 256
FEWEST_DRAWS = 8
MOST_DRAWS = 10_000


class Draws(NamedTuple):
    """The systems that stand for an uncertain one."""

    uncertain: Uncertain
    points: Array  # each input's quantile, in a row for each draw
    numbers: list[list[float]]  # and its value
    descriptions: list[Description]

    @classmethod
    def of(cls, description: Description, count: Any, seed: int) -> "Draws":
        """Draw so many systems, or raise InputError if the model would refuse any of them."""
        name = "the number of draws"
        count = whole_number(name, grammar.number(count, name), FEWEST_DRAWS, MOST_DRAWS)
        uncertain = Uncertain(description)
        spreads = [each.spread for each in uncertain.inputs]
        if not spreads:
            _ = description.system  # whose own error says more, as of a range with a dash
            raise InputError(
                "no value is uncertain: write one like '955 ± 200 /um^2' or '80 to 120 nm', or "
                "use `clearway mfpt`"
            )
        if len(spreads) > MOST_COORDINATES:
            raise InputError(
                f"{len(spreads)} values are uncertain: give at most {MOST_COORDINATES}"
            )
        points = sobol_points(count, len(spreads), seed)
        numbers = [
            [spread.value(fraction) for spread, fraction in zip(spreads, point, strict=True)]
            for point in points
        ]
        return cls(uncertain, points, numbers, [*map(uncertain.drawn, numbers)])

    @property
    def systems(self) -> list[System]:
        """The distinct systems among the draws, in L0 and D."""
        return list(dict.fromkeys(description.system for description in self.descriptions))

    def precisions(self, precision: float) -> dict[System, float]:
        """Return each distinct system, with the precision that it needs.

        Draws that differ only in their units, or in their number of sites, share their samples. So
        those samples' error does not average out, and they are measured more finely.
        """
        systems = [description.system for description in self.descriptions]
        sharers = Counter(map(simulated_system, systems))
        finest = min(precision, DEFAULT_PRECISION)
        needed = {each: precision / sharers[simulated_system(each)] ** 0.5 for each in systems}
        return {system: max(significant(own, 2), finest) for system, own in needed.items()}
