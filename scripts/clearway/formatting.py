"""Numbers and times as people write them."""

import math
import re
import sys
from collections.abc import Iterable, Mapping
from typing import Any

Z_95 = 1.959964  # standard errors in half a 95% interval
LN_10 = math.log(10)
DIMENSIONLESS = "L0^2/D"
_YEAR = 365.25 * 86400
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LOG_LARGE = 600.0  # short of where exp overflows
_ALL_BUT = 1e-6  # a probability this near to 1 is not written out
_MOST_PLACES = 12  # past its first figure, that a float's digits can be trusted to
FACTOR_FROM = 0.25  # the error of ln T from which it is shown as a factor
# Each unit, its length in seconds, and the longest time that it is used for.
_TIME_UNITS = (
    ("ns", 1e-9, 1e-6),
    ("µs", 1e-6, 1e-3),
    ("ms", 1e-3, 1.0),
    ("s", 1.0, 120.0),
    ("min", 60.0, 7200.0),
    ("h", 3600.0, 2 * 86400.0),
    ("days", 86400.0, 2 * _YEAR),
    ("years", _YEAR, math.inf),
)


def exp_or_none(log_value: float) -> float | None:
    """Return exp(log_value), or None if a float cannot hold it."""
    return math.exp(log_value) if log_value < math.log(sys.float_info.max) else None


def format_log(log_value: float, digits: int = 3) -> str:
    """Write exp(log_value) to `digits` significant figures, as in 0.0250, 1230 or 6.50e8."""
    if log_value == -math.inf:
        return "0"
    exponent, fraction = divmod(log_value / math.log(10), 1)
    mantissa, carry = f"{10**fraction:.{digits - 1}e}".split("e")
    power = int(exponent) + int(carry)
    if -3 <= power <= 4:
        return f"{float(mantissa) * 10.0**power:.{max(digits - 1 - power, 0)}f}"
    return f"{mantissa}e{power}"


def format_number(value: float, digits: int = 3) -> str:
    """Write a number that is not negative, to `digits` significant figures."""
    return format_log(math.log(value) if value else -math.inf, digits)


def format_measurement(value: float, error: float) -> str:
    """Write "value ± error", with both cut at the error's second significant figure."""
    if not error > 0:
        return f"{value:.6g}"
    power = math.floor(math.log10(max(abs(value), error)))
    if error < abs(value) * 10.0**-_MOST_PLACES:
        return f"{value:.6g}"
    power = 0 if -3 <= power <= 4 else power
    places = max(power + 1 - math.floor(math.log10(error)), 0)
    text = f"{value / 10.0**power:.{places}f} ± {error / 10.0**power:.{places}f}"
    return f"({text})e{power}" if power else text


def format_probability(probability: float, error: float) -> str:
    """Write a probability with its error. One that is all but 0 or 1 is given as a bound."""
    if 1 - probability + Z_95 * error < _ALL_BUT:
        return f"above {1 - _ALL_BUT:.6f}"
    return format_measurement(probability, error) if probability or error else "below 1e-300"


def time_unit(log_seconds: float) -> tuple[str, float]:
    """Return the unit that suits a time of exp(`log_seconds`) seconds, and its own seconds."""
    return next((name, size) for name, size, most in _TIME_UNITS if log_seconds < math.log(most))


def format_duration(seconds: float, digits: int = 3) -> str:
    """Write a time in the unit that suits it, without trailing zeros, as in 5 s or 20.6 years."""
    if seconds == 0:
        return "0 s"
    name, size = time_unit(math.log(seconds))
    text = format_number(seconds / size, digits)
    if "." in text and "e" not in text:
        text = text.rstrip("0").rstrip(".")
    return f"{text} {name}"


def time_text(time: float, in_seconds: bool) -> str:
    """Write a time that the user gave, which is in seconds or else in L0²/D."""
    return format_duration(time) if in_seconds else f"{time:g} {DIMENSIONLESS}"


def rough_time_text(time: float, in_seconds: bool) -> str:
    """Write a time, which is in seconds or else in L0²/D, to two figures."""
    return format_duration(time, 2) if in_seconds else f"{format_number(time, 2)} {DIMENSIONLESS}"


def supported_digits(log_error: float) -> int:
    """Return how many significant figures a value can claim, given the error of its logarithm."""
    if log_error < 0.03:
        return 3
    return 2 if log_error < 0.5 else 1


def format_approximation(log_value: float, log_error: float, unit: str) -> str:
    """Write an approximate value. A large error is given as a factor, since it is lopsided."""
    value = f"{format_log(log_value, supported_digits(log_error))} {unit}".rstrip()
    if log_error < FACTOR_FROM:
        return f"{value} ± {format_number(100 * log_error, 2)}%"
    return f"{value}, to within a factor of {format_factor(log_error)}"


def format_factor(log_error: float) -> str:
    """Write the factor that an error of a logarithm stands for, such as 1.3 for 0.3."""
    return format_log(log_error, 3 if log_error < 0.25 else 2)


def format_time(log_seconds: float, relative_error: float, is_approximate: bool = False) -> str:
    """Write a measured time with its standard error, in the unit that suits it."""
    if not log_seconds > -math.inf:
        return "0 s"
    name, size = time_unit(log_seconds)
    log_value = log_seconds - math.log(size)
    if is_approximate:
        return format_approximation(log_value, relative_error, name)
    if abs(log_value) > _LOG_LARGE:
        return f"{format_log(log_value)} {name} ± {format_number(100 * relative_error, 2)}%"
    value = math.exp(log_value)
    return f"{format_measurement(value, value * relative_error)} {name}"


def format_count(count: int, noun: str) -> str:
    """Write a count with its noun, as in "1 job" or "2,000 jobs"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def format_mean_time(row: Mapping[str, Any], in_seconds: bool) -> str:
    """Write the mean time in a row of a table, with its error. One in L0²/D has no unit."""
    log_time = -math.inf if row["log10_mfpt"] is None else row["log10_mfpt"] * math.log(10)
    error = row["relative_error"]
    if in_seconds:
        return format_time(log_time, error, bool(row["model_error"]))
    if row["model_error"]:
        return format_approximation(log_time, error, "")
    return f"{format_log(log_time)} ± {format_number(100 * error, 2)}%"


def format_unit(typed: str) -> str:
    """Write a unit that was typed on a keyboard as it would be printed, as in µm²/s for um^2/s."""
    typed = re.sub(r"(?<![^\W\d])u(?=[msM](?![^\W\d]))", "µ", typed)
    powers = r"(?<=[^\W\d])(?<!L)(?:\^|\*\*)?(-?[1-9])(?!\d)"
    typed = re.sub(powers, lambda power: power[1].translate(_SUPERSCRIPTS), typed)
    return re.sub(r"^1?\s*/\s*", "per ", typed)


def as_printed(text: str) -> str:
    """Write each power of ten in some text as it would be printed, as in 1.3 × 10⁸ for 1.3e8."""
    powers = r"(?<=[\d)])e\+?(-?)0*(\d+)"
    return re.sub(powers, lambda p: " × 10" + (p[1] + p[2]).translate(_SUPERSCRIPTS), text)


def format_rough_time(log10: float | None, digits: int, in_seconds: bool) -> str:
    """Write a time from its logarithm, to so many figures, as in "500 million years"."""
    if log10 is None:
        return "0"
    if not in_seconds:
        return f"{format_log(log10 * LN_10, digits)} {DIMENSIONLESS}"
    name, size = time_unit(log10 * LN_10)
    log_value = log10 * LN_10 - math.log(size)
    if log_value < math.log(1e-3):
        return "under 1 ps"
    for word, factor in (("billion", 1e9), ("million", 1e6)):
        if math.log(0.95 * factor) <= log_value < math.log(950 * factor):
            return f"{format_log(log_value - math.log(factor), digits)} {word} {name}"
    if math.log(1e4) <= log_value < math.log(1e6):
        return f"{float(format_log(log_value, digits)):,.0f} {name}"
    return f"{format_log(log_value, digits)} {name}"


def join_warnings(warnings: Iterable[str]) -> str:
    """Join several warnings into one, with none said twice."""
    return "; ".join(dict.fromkeys(filter(None, warnings)))
