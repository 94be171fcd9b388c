"""The kinds of value in a config, read the way people type them."""

import math
import re
from numbers import Real
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field

from clearway.formatting import format_count
from clearway.inputs import grammar, ranges
from clearway.methods.method import MAX_SAMPLES, MAX_SEED, RARE
from clearway.model.limits import MAX_DIMENSION, MAX_HALF_WIDTH, MAX_PARTICLES

MAX_LIST = 2000


def parse_number(value: Any) -> float:
    """Read a finite number, or raise ValueError with the fix."""
    if isinstance(value, bool) or not isinstance(value, str | Real):
        raise ValueError("must be a single number")
    text = str(value).strip()[:40]
    number = grammar.bare(value)
    if number is None:
        problem = grammar.comma_problem(text) or "is not a number"
        if re.search(r"\d[ ,;]+\d", text):
            problem += ": a list goes in brackets, as in [1, 2, 3]"
        raise ValueError(f"{text!r} {problem}")
    if not (isinstance(number, int) or math.isfinite(number)):
        raise ValueError(f"must be a finite number, not {text}")
    return number


def _fraction(value: Any) -> float:
    found = grammar.percentage(value)
    return parse_number(value) if found is None else found


def _whole(value: Any) -> int:
    number = parse_number(value)
    if number != int(number):
        raise ValueError(f"must be a whole number, not {number}")
    return int(number)


def as_list(value: Any) -> Any:
    """Take a single value as a list of one."""
    return value if isinstance(value, list | tuple) else [value]


def _with_ranges(value: Any) -> list[Any]:
    return [entry for item in as_list(value) for entry in ranges.spread_out(item, MAX_LIST)]


def at_least(count: int) -> AfterValidator:
    """Return a check that a list has at least so many different values."""

    def check(values: list[Any]) -> list[Any]:
        if len(values) < count:
            raise ValueError(f"needs at least {format_count(count, 'different value')}")
        return values

    return AfterValidator(check)


NUMBER = BeforeValidator(parse_number)
FRACTION = BeforeValidator(_fraction)
WHOLE = BeforeValidator(_whole)

Item = TypeVar("Item")
# Lists whose order and repeats mean nothing. Only the first may be empty.
AnySetOf = Annotated[
    list[Item],
    Field(max_length=MAX_LIST),
    BeforeValidator(_with_ranges),
    AfterValidator(lambda values: sorted(set(values))),
]
SetOf = Annotated[AnySetOf[Item], at_least(1)]

Seed = Annotated[int, Field(ge=0, le=MAX_SEED), WHOLE]
Dim = Annotated[int, Field(ge=1, le=3), WHOLE]
Count = Annotated[int, Field(ge=1, le=MAX_PARTICLES), WHOLE]
CubeDimension = Annotated[int, Field(ge=3, le=MAX_DIMENSION), WHOLE]
Samples = Annotated[int, Field(ge=10, le=MAX_SAMPLES), WHOLE]
Trials = Annotated[int, Field(ge=RARE.least_samples, le=MAX_SAMPLES), WHOLE]
Fraction = Annotated[float, Field(gt=0, lt=1), FRACTION]
HalfWidth = Annotated[float, Field(gt=1, le=MAX_HALF_WIDTH), NUMBER]
Occupancy = Annotated[float, Field(gt=0, le=1e5), NUMBER]
Positive = Annotated[float, Field(gt=0, le=1e9), NUMBER]
