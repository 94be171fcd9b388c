"""The mean time against one parameter, or against two for a map."""

import sys
from collections.abc import Iterable, Iterator
from itertools import product

from clearway.errors import InputError, argument
from clearway.formatting import DIMENSIONLESS
from clearway.inputs.description import Description
from clearway.inputs.units import Quantity
from clearway.inputs.variation import Sweep
from clearway.methods.measurement import EXTENSION_COLUMNS, GENERAL_MODEL_COLUMNS, Measurement
from clearway.methods.method import DEFAULT_PRECISION
from clearway.questions.display import Row
from clearway.questions.sampling import many
from clearway.questions.sampling.goal import Goal
from clearway.questions.sampling.sampler import Sampler

MAP_PRECISION = 0.1
SECOND_COLUMNS = ("parameter_2", "value_2", "unit_2")


def _places(sweep: Sweep, descriptions: list[Description]) -> Iterator[Row]:
    """Yield the columns that say where each row is in the sweep."""
    names = [variation.parameter for variation in sweep.variations]
    axes, units = zip(*sweep.axes(descriptions), strict=True)
    for numbers in product(*axes):
        place = {"parameter": names[0], "value": numbers[0], "unit": units[0]}
        if sweep.is_map:
            place |= dict(zip(SECOND_COLUMNS, (names[1], numbers[1], units[1]), strict=True))
        # The system's own column of a parameter's name replaces this one, if there is such.
        yield place | dict(zip(names, numbers, strict=True))


def _measured(estimate: Measurement, time_scale: float, sweep: Sweep, with_sites: bool) -> Row:
    values = estimate.as_row(time_scale, tests_law=not sweep.is_map) | {"studies": "sweep"}
    if with_sites:
        values |= estimate.site_columns()
    return {name: values[name] for name in sorted(values, key=GENERAL_MODEL_COLUMNS.__contains__)}


def sweep_rows(
    sweep: Sweep,
    descriptions: list[Description],
    answers: Iterable[Measurement | many.Refusal],
    deadline: Quantity | None,
    seed: int | None = None,
) -> Iterator[Row]:
    """Yield a row for each system, with its place and then the columns of mfpt.csv.

    One that has no answer has only its place and a warning. With a `seed`, rows have that too.
    """
    with_sites = any(description.system.has_many_sites for description in descriptions)
    places = _places(sweep, descriptions)
    for row, description, answer in zip(places, descriptions, answers, strict=True):
        scale = description.scale
        if isinstance(answer, Measurement):
            row |= _measured(answer, scale.time, sweep, with_sites)
        else:
            row["warning"] = answer.reason
        row["time_unit"] = "s" if scale.is_physical else DIMENSIONLESS
        if deadline is not None:
            row["deadline"] = time = scale.duration(deadline, "the deadline")
            if isinstance(answer, Measurement):
                probability, error = answer.distribution.chance_within(time / scale.time)
                row |= {"chance_by_deadline": probability, "chance_stderr": error}
        row = {name: row[name] for name in sorted(row, key=EXTENSION_COLUMNS.__contains__)}
        if seed is not None:
            estimator = answer.estimator if isinstance(answer, Measurement) else ""
            row |= {"estimator": estimator, "seed": seed}
        yield row


def _announce(sweep: Sweep, descriptions: list[Description]) -> None:
    """Name a range's values on standard error, so that a misread one can be stopped at once."""
    for variation, (numbers, unit) in zip(sweep.variations, sweep.axes(descriptions), strict=True):
        if variation.ranges:
            texts = (number if isinstance(number, str) else f"{number:.6g}" for number in numbers)
            line = f"{len(numbers)} values of {variation.parameter}: {', '.join(texts)} {unit}"
            print(line.rstrip(), file=sys.stderr, flush=True)


def measure_sweep(
    sweep: Sweep,
    descriptions: list[Description],
    time: Quantity | None,
    goal: Goal,
    sampler: Sampler,
) -> list[Row]:
    """Check the whole cost, and then measure the system of each description in turn.

    A system that is too costly refuses a sweep of one parameter. In a map it is left blank.
    """
    if time is not None:
        descriptions[0].scale.duration(time, argument("time"))
    _announce(sweep, descriptions)
    seconds = min(many.SECONDS_EACH, sampler.budget / len(descriptions) / 2)
    precision = MAP_PRECISION if sweep.is_map else DEFAULT_PRECISION
    orders = [
        many.order_for(each.system, goal, sampler, seconds, precision) for each in descriptions
    ]
    refusals = [order for order in orders if isinstance(order, many.Refusal)]
    if refusals and (len(refusals) == len(orders) or not sweep.is_map):
        raise InputError(refusals[0].reason)
    many.check_total(orders, sampler.budget)
    answers = many.sampled_answers(many.sharing(orders, sampler.budget), sampler, len(orders))
    rows = list(sweep_rows(sweep, descriptions, answers, time, sampler.seed))
    if not any(map(is_answered, rows)):
        raise InputError(rows[0]["warning"])
    fullest = max(rows, key=len)
    blank = dict.fromkeys(fullest)
    return [blank | row for row in rows]


def is_answered(row: Row) -> bool:
    """Whether a row has a mean time, and was not refused as too costly."""
    return bool(row.get("method"))
