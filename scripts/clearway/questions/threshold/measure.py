"""Solving for the value of a parameter that just meets a deadline."""

import math
from dataclasses import replace

from clearway.errors import InputError
from clearway.formatting import format_number, time_text
from clearway.inputs.physical import DENSITY_UNITS
from clearway.model.limits import MAX_SITES, rounded
from clearway.questions.sampling.goal import Goal
from clearway.questions.sampling.sampler import Sampler
from clearway.questions.threshold.crossing import Crossing
from clearway.questions.threshold.families import FAMILIES, Family
from clearway.questions.threshold.question import UNKNOWNS, Question
from clearway.questions.threshold.result import Threshold
from clearway.questions.threshold.search import OutOfReachError, Search


def _refuse_slow_binding(question: Question) -> None:
    """Refuse a deadline that binding alone would miss, even if every region were always clear."""
    description = question.description
    chance = question.chance
    if not (rate := description.system.binding_rate):
        return
    sites = MAX_SITES if question.solve_for == "sites" else description.system.sites
    physical = description.scale.is_physical
    wait = description.scale.time / rate / sites
    best = -math.expm1(-question.time / wait)
    if best <= chance if chance else wait >= question.time:
        alone = (
            f"has a probability of {format_number(best)} by then"
            if chance
            else f"takes {time_text(wait, physical)} on average"
        )
        raise InputError(
            f"no value of {question.solve_for} meets that deadline, because binding alone {alone}, "
            "even if the region is always clear: allow more time, or raise the binding rate"
        )


def _refuse_too_soon(question: Question) -> None:
    """Refuse a deadline that comes before the region could have stayed clear for long enough."""
    scale = question.description.scale
    shortest = rounded(question.description.system.ending.shortest_wait * scale.time)
    time = rounded(question.time)
    if time < shortest or (time == shortest and not question.chance):
        raise InputError(
            f"no value of {question.solve_for} meets that deadline, because no wait is shorter "
            f"than clear-for, which is {time_text(shortest, scale.is_physical)}: allow more time"
        )


def _value_text(question: Question, at: float) -> str:
    """Write the unknown's value at a place on its family, with its unit."""
    value = _value(question, Crossing(at, 0.0, "", False))[0]
    name = question.solve_for
    if name in ("radius", "size"):
        is_physical = question.description.scale.is_physical
        return f"{1e9 * value:.3g} nm" if is_physical else f"{value:.3g} L0"
    if name == "density" and question.description.scale.is_physical:
        return f"{value:.3g} {DENSITY_UNITS[question.description.system.dim]}"
    return f"{value:.3g} kT" if name == "barrier" else f"{value:.3g}"


def _out_of_reach(end: OutOfReachError, family: Family, question: Question) -> str:
    solve_for = question.solve_for
    if not end.is_missed:
        last = _value_text(question, family.member(end.number).at)
        if obstacle := family.obstacle(end.number + 1):
            return (
                f"the search for the {solve_for} ended at {last}, which still meets that deadline. "
                f"Past that the model refuses the system ({obstacle})"
            )
        return (
            f"every value of {solve_for} meets it, even {family.hardest} ({last}): allow less time"
        )
    description = question.description
    scale = description.scale
    time = time_text(math.exp(min(end.log_time, 600)) * scale.time, scale.is_physical)
    result = "falls short of that probability" if question.chance else f"takes {time} on average"
    if UNKNOWNS[solve_for] == "barrier" and description.system.start != "equilibrium":
        result += ", since those who start inside must still leave"
    fix = "use a larger box" if UNKNOWNS[solve_for] == "occupancy" else "solve for something else"
    return (
        f"no value of {solve_for} meets that deadline: even {family.easiest} {result}: "
        f"allow more time, or {fix}"
    )


def _value(question: Question, found: Crossing) -> tuple[float, float]:
    """Return the unknown in the user's own terms, and its standard error."""
    description = question.description
    name = question.solve_for
    system = description.system
    scale = description.scale
    if name == "entry-chance":
        return math.exp(-found.at), math.exp(-found.at) * found.stderr
    if name == "radius":  # of the first species; the others' keep their proportions
        factor = (found.at / system.occupancy) ** (1 / system.dim)
        value = scale.length * system.kinds[0].radius * factor
        return value, value * found.stderr / found.at / system.dim
    if name == "sites":  # the first whole number that is enough
        return math.ceil(round(math.exp(found.at), 6)), math.exp(found.at) * found.stderr
    if name == "size":
        return found.at * scale.length, found.stderr * scale.length
    per_occupancy = {
        "density": system.particles / system.volume * scale.per_micron(system.dim),
        "particles": system.particles,
    }.get(name, system.occupancy) / system.occupancy
    return found.at * per_occupancy, found.stderr * per_occupancy


def solve(question: Question, goal: Goal, sampler: Sampler) -> Threshold:
    """Find the value at which the deadline is just met."""
    _refuse_slow_binding(question)
    _refuse_too_soon(question)
    description = question.description
    searched = UNKNOWNS[question.solve_for]
    family = FAMILIES[searched](description)
    time = question.time / description.scale.time
    if question.chance:
        family = replace(family, deadline=time)
    search = Search(family, time, question.chance, goal, sampler)
    try:
        found = search.run()
    except OutOfReachError as end:
        if searched not in ("at-most", "sites") or end.is_missed:
            raise InputError(_out_of_reach(end, family, question)) from None
        found = Crossing(0, 0.0, search.curve[family.numbers[-1]].warning, False)
    is_occupancy = searched in ("occupancy", "radius")
    occupancy = (found.at, found.stderr) if is_occupancy else (description.system.occupancy, 0.0)
    return Threshold(
        *occupancy,
        found.warning,
        question.solve_for,
        *_value(question, found),
        question,
        search.estimator,
        sampler.seed,
    )
