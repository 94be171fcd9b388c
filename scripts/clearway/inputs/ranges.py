"""Ranges of values.

50:200:4nm          the first, the last and how many, with one unit for all
50nm:200nm:4        the same
50nm:200nm:50nm     the first, the last and a step, since all three have a unit
1:1e6:7/s log       the first, the last and how many, by equal ratios
"""

import math
import re
from typing import Any

import numpy as np

from clearway import portable
from clearway.errors import InputError
from clearway.inputs import grammar, units
from clearway.inputs.sharing import BareMeaning, check_power_of_ten, check_unit_can_be_shared

_FORMS = (
    "write the first value, the last and how many, as in 50:200:4nm, or give a step with all "
    "three parts in units, as in 50nm:200nm:50nm"
)
IN_RATIOS = re.compile(r"[\s(]+log(?:10|arithmic)?\)?\s*$|(?<=\d)log\s*$", re.IGNORECASE)
_RATIO_DIGITS = 6  # that are kept of a value between the ends
_ROUNDING = 1e-9  # of a step: how far short of the last value the steps may end and still reach it


def is_range(item: Any) -> bool:
    """Whether an item of a list is meant as a range."""
    return isinstance(item, str) and bool(re.match(r"\s*\S{0,2}\d[^:]*:", item))


def _written(number: float, unit: str) -> str:
    return f"{number:.12g} {unit}".strip()


def _tight(number: float, unit: str) -> str:
    """Write a value with no space before its unit, for an example that can be typed as it is."""
    return f"{number:.12g}{unit}"


def _check_length(item: str, count: float, most: int) -> None:
    if count > most:
        raise InputError(f"{item!r} has {count:,.0f} values: use at most {most}")


def _by_step(item: str, first: float, last: float, step: float, unit: str, most: int) -> Any:
    """Go from the first value towards the last, as far as whole steps reach."""
    if step == 0 or (step < 0 and first < last):
        raise InputError(f"{item!r} has a step that never reaches the last value: make it above 0")
    steps = abs((last - first) / step) + _ROUNDING
    if steps < 1:
        swapped = ":".join(_tight(number, unit) for number in (first, step, last))
        raise InputError(
            f"{item!r} could end at {_written(last, unit)}, which is less than a step away, or go "
            f"up to {_written(step, unit)} in steps of that: the step comes last, as in {swapped}"
        )
    _check_length(item, steps // 1 + 1, most)
    return first + math.copysign(step, last - first) * np.arange(math.floor(steps) + 1)


def _count_instead(first: float, last: float, step: float, unit: str) -> str:
    """Show how to write a range that was meant to have a step, if that step fits it."""
    steps = abs((last - first) / step) if step else 0
    if not (1 <= steps < 1e6 and abs(steps - round(steps)) < 1e-6):
        return _FORMS
    return (
        f"for {first:g} to {last:g} in steps of {step:g}, write the first value, the last and how "
        f"many: {first:.12g}:{last:.12g}:{round(steps) + 1}{unit}"
    )


def _by_count(item: str, first: float, last: float, count: float, unit: str, most: int) -> Any:
    """Space so many values evenly from the first to the last."""
    if first == last:  # as when it is written first:step:last
        fix = _count_instead(first, count, last, unit)
        raise InputError(f"{item!r} would give {first:g} every time: {fix}")
    if count % 1 or count < 2:
        raise InputError(f"{item!r} is not a range: {_count_instead(first, last, count, unit)}")
    _check_length(item, count, most)
    return np.linspace(first, last, int(count))


def _by_ratio(item: str, first: float, last: float, count: int) -> Any:
    """Space so many values by equal ratios from the first to the last."""
    if min(first, last) <= 0:
        raise InputError(f"{item!r} goes by equal ratios, so both of its ends must be above 0")
    factors = (portable.power(last / first, step / (count - 1)) for step in range(1, count - 1))
    between = [portable.significant(first * factor, _RATIO_DIGITS) for factor in factors]
    return np.array([first, *between, last], float)


def range_values(item: str, most: int, bare: BareMeaning | None = None) -> list[str]:
    """Return the values of a range, each with its unit. There may be at most `most` of them."""
    in_ratios = IN_RATIOS.search(item)
    texts = IN_RATIOS.sub("", item).split(":")
    parts = [part for part in map(grammar.split, texts) if part and math.isfinite(part[0])]
    if not len(texts) == len(parts) == 3:
        raise InputError(f"{item[:40]!r} is not a range: {_FORMS}")
    (first, first_unit), (last, last_unit), (third, third_unit) = parts
    unit = first_unit or last_unit or third_unit
    check_power_of_ten(texts[:2], unit)

    if bool(first_unit) != bool(last_unit):
        if third_unit:
            stepped = f"{_tight(first, unit)}:{_tight(last, unit)}:{_tight(third, third_unit)}"
            raise InputError(
                f"{item!r} could have a step of {_written(third, third_unit)}, or {third:g} "
                f"values: write {stepped} for the step, or {first:.12g}:{last:.12g}:"
                f"{_tight(third, unit)} for so many values"
            )
        fix = f"write {_tight(first, unit)}:{_tight(last, unit)}:{third:g}, or no unit at all"
        check_unit_can_be_shared([last if first_unit else first], unit, bare, fix)

    mismatch = f"{item!r} has units of different kinds: {_FORMS}"
    last = units.converted(last, last_unit, unit, mismatch)
    if first_unit and third_unit:
        if in_ratios:
            raise InputError(f"{item!r} goes by equal ratios, so it takes a count and not a step")
        step = units.converted(third, third_unit, unit, mismatch)
        values = _by_step(item, first, last, step, unit, most)
    else:
        values = _by_count(item, first, last, third, unit, most)
    if in_ratios:
        values = _by_ratio(item, first, last, len(values))
    else:
        values[np.abs(values) < 1e-12 * abs(last - first)] = 0
    written = [_written(value, unit) for value in values]
    if len(set(written)) < len(written):
        raise InputError(f"{item!r} would repeat values, to 12 digits: use fewer, or a wider range")
    return written


def spread_out(item: Any, most: int, bare: BareMeaning | None = None) -> list[Any]:
    """Return the values of a range, or else the item alone."""
    return range_values(item, most, bare) if is_range(item) else [item]
