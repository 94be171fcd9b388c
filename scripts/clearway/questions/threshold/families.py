"""The systems among which a threshold is sought: numbered members, along which T rises."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from clearway import portable
from clearway.derived.steps import log_answer_guess, log_lasting_hazard_guess
from clearway.errors import InputError, as_used
from clearway.inputs import grammar
from clearway.inputs.description import Description
from clearway.inputs.variation import varied
from clearway.model import hard, limits
from clearway.model.limits import MAX_SITES
from clearway.model.system import System
from clearway.questions.threshold.crossing import OCCUPANCY, STRAIGHT, Axis

_FINEST = 1e-3  # step in a barrier, or in the logarithm of a radius


class Member(NamedTuple):
    """A system, its coordinate for interpolating, and its unit of time in the original's."""

    system: System
    at: float
    time_scale: float = 1.0


@dataclass(frozen=True)
class Family:
    """A numbered family of systems, whose mean time rises with the number."""

    member: Callable[[int], Member]
    numbers: range
    axis: Axis | None  # None if only whole members have a meaning
    easiest: str  # the first member, in words
    hardest: str
    # The time by which the probability is sought, in the original's unit, if one is.
    deadline: float | None = None

    def log_guess(self, number: int) -> float:
        """Guess a member's ln T, which is infinite if it is too crowded to simulate."""
        try:
            member = self.member(number)
            if self.deadline and member.system.clear_for:
                # The mean is never below the time to stay clear, however sure an early end is.
                hazard = log_lasting_hazard_guess(member.system, self.deadline / member.time_scale)
                return math.log(self.deadline) - hazard
            return log_answer_guess(member.system) + math.log(member.time_scale)
        except InputError:
            return math.inf

    def obstacle(self, number: int) -> str:
        """Say why the model refuses a member, or return "" if it does not or there is none."""
        if number not in self.numbers:
            return ""
        try:
            log_answer_guess(self.member(number).system)
        except InputError as error:
            return str(error)
        return ""

    def first_reaching(self, log_time: float) -> int:
        """Return the first member whose guessed ln T reaches `log_time`, or else the last one."""
        index = bisect_left(self.numbers[:-1], True, key=lambda n: self.log_guess(n) >= log_time)
        number = self.numbers[index]
        if index > 0 and self.log_guess(number) == math.inf:
            return number - 1
        return number


def occupancies(like: System) -> Family:
    """Return the family of more and more particles, with the species in the same proportions."""

    @cache
    def member(particles: int) -> Member:
        system = like.with_particles(particles)
        return Member(system, system.occupancy)

    numbers = range(1, limits.MAX_PARTICLES + 1)
    words = "one particle in the box", "the densest crowd that is supported"
    return Family(member, numbers, OCCUPANCY, *words)


def bracketing(like: System, time: float, steps: Iterable[int]) -> list[System]:
    """List systems like this one, whose guessed mean times are `time` × √2^step for each step."""
    family = occupancies(like)
    counts = {family.first_reaching(math.log(time) + step * math.log(2) / 2) for step in steps}
    return [like.with_particles(count) for count in sorted(counts)]


def _from_first_accepted(family: Family, accepted: int) -> Family:
    """Leave out a family's first members if the model refuses them. It accepts `accepted`."""
    earlier = range(family.numbers.start, accepted)
    if not earlier or not family.obstacle(earlier[0]):
        return family
    refused = bisect_left(earlier, True, key=lambda number: not family.obstacle(number))
    easiest = f"{family.easiest} that is supported"
    return replace(family, numbers=family.numbers[refused:], easiest=easiest)


def radii(description: Description) -> Family:
    """Return the family of larger regions at the same density. A box given as L/L0 grows too."""
    whole = description.system
    # This counts the particles. It lacks what has limits that depend on the radius.
    system = replace(whole.at_first_clearing, size=0.0, anywhere=0.0)
    words = "the smallest region", "the largest region"
    # The region must be at least this many times as large for a particle to fit.
    least = whole.size / hard.largest_size(system.dim, system.at_most) / system.kinds[0].radius
    if description.scale.is_physical and grammar.bare(description.values.get("half_width", 1)):

        def growing(particles: int) -> Member:
            crowd = system.with_particles(particles)
            factor = portable.power(crowd.occupancy / system.occupancy, 1 / system.dim)
            grown = whole.rescaled(factor, crowd.kinds, half_width=system.half_width)
            return Member(grown, grown.occupancy, factor * factor)

        fewest = math.floor(system.particles * portable.whole_power(least, system.dim)) + 1
        family = Family(growing, range(fewest, limits.MAX_PARTICLES + 1), OCCUPANCY, *words)
        return _from_first_accepted(family, math.ceil(system.particles))

    def within_the_box(number: int) -> Member:
        factor = portable.exp(_FINEST * number)
        grown = whole.rescaled(factor)
        return Member(grown, grown.occupancy, factor * factor)

    boxes = [system.half_width, *(population.box for population in system.populations)]
    smallest = max(max(boxes) / limits.MAX_HALF_WIDTH, least)
    first, last = (portable.log(x) / _FINEST for x in (smallest, min(boxes)))
    numbers = range(math.ceil(first) + 1, math.floor(last) - 1)
    return _from_first_accepted(Family(within_the_box, numbers, OCCUPANCY, *words), 0)


def barriers(description: Description) -> Family:
    """Return the family of lower and lower barriers, for the species with none of their own."""

    def member(number: int) -> Member:
        barrier = -_FINEST * number
        return Member(varied(description, "barrier", barrier).system, barrier)

    member(0)  # any error is the user's, and not that of a crowded member
    if description.system.anywhere or description.system.clear_for:
        member(-1)  # which is refused by name
    most = round(limits.MAX_BARRIER / _FINEST)
    words = f"a barrier of {limits.MAX_BARRIER:g} kT", "the deepest well"
    return Family(member, range(-most, most // 4), STRAIGHT, *words)


def levels(description: Description) -> Family:
    """Return the family on which fewer and fewer particles may stay inside."""
    system = description.system
    if system.anywhere or system.clear_for:
        replace(system, at_most=1)  # which is refused by name
    mean = max(system.mean_inside, system.occupancy)
    most = min(math.ceil(mean + 10 * math.sqrt(mean) + 10), limits.MAX_AT_MOST)
    if system.size:
        room = hard.MOST_COVERAGE[system.dim] / system.coverage * system.occupancy
        most = min(most, max(math.floor(room) - 1, 0))
    words = f"at most {most:,} inside", "an empty region"
    return Family(lambda n: Member(replace(system, at_most=-n), -n), range(-most, 1), None, *words)


def sizes(description: Description) -> Family:
    """Return the family of larger and larger particles, up to the highest coverage."""
    system = replace(description.system, size=0.0)
    widest = 2 * portable.power(hard.MOST_COVERAGE[system.dim] / system.occupancy, 1 / system.dim)
    step = _FINEST * min(widest, hard.LARGEST_SIZE) * system.kinds[0].radius

    def member(number: int) -> Member:
        return Member(replace(system, size=number * step), number * step)

    member(1)  # any error is the user's
    if system.at_most and system.at_most >= system.mean_inside:
        raise InputError(
            "with an at-most above the mean number inside, a size can shorten the wait, so there "
            f"is no largest one: use `{as_used('sweep', 'sweep --vary size=…')}`"
        )
    words = "a crowd of points", "the largest size that is supported"
    return Family(member, range(1, round(1 / _FINEST)), STRAIGHT, *words)


def site_counts(description: Description) -> Family:
    """Return the family of fewer and fewer sites. T goes as 1/M, so it is interpolated in ln M."""
    system = description.system

    def member(number: int) -> Member:
        return Member(replace(system, sites=-number), math.log(-number))

    return Family(member, range(-MAX_SITES, 0), STRAIGHT, f"{MAX_SITES:,} sites", "one site")


FAMILIES: dict[str, Callable[[Description], Family]] = {
    "occupancy": lambda description: occupancies(description.system),
    "radius": radii,
    "barrier": barriers,
    "at-most": levels,
    "size": sizes,
    "sites": site_counts,
}
