"""One uncertain value, and the distribution that it stands for.

955 ± 200 /um^2           normal, with that standard deviation, and cut off at 0
955 ± 20% /um^2           the same, with the deviation as a fraction of the mean
80 to 120 nm              uniform
0.01 to 0.1 um^2/s log    uniform in the logarithm
"""

import math
import re
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from statistics import NormalDist

from clearway import portable
from clearway.errors import InputError
from clearway.formatting import format_unit
from clearway.inputs import grammar, units
from clearway.inputs.keys import WHOLE_KEYS, kind_name
from clearway.inputs.ranges import IN_RATIOS
from clearway.inputs.sharing import BARE_MEANINGS, check_unit_can_be_shared, power_of_ten

_MOST_CUT_OFF = 0.05  # of a normal distribution. Past it, what is left is not what was meant.
# A drawn value names a shard, and a quantile's last bits differ between machines. So it keeps this
# many digits, and more if its spread is narrow.
_DIGITS = 4
_MOST_DIGITS = 8
_FORMS = "write it like '955 ± 200 /um^2', '80 to 120 nm' or '0.01 to 0.1 um^2/s log'"
_MISMATCH = f"its units are of different kinds: {_FORMS}"


@dataclass(frozen=True)
class Spread(ABC):
    """The distribution of one input, in the unit that it was given in."""

    unit: str
    is_whole: bool
    doubt: str = field(default="", kw_only=True)  # another way to read what was written, in words

    @abstractmethod
    def _quantile(self, fraction: float) -> float:
        """Return the value that this fraction of the distribution lies below."""

    @property
    @abstractmethod
    def _words(self) -> str:
        """The distribution, in words."""

    @property
    def _middle(self) -> float:
        return self._quantile(0.5)

    def _rounded(self, value: float) -> float:
        if self.is_whole:
            return round(portable.round_for_comparison(value))
        low, high = self._quantile(0.25), self._quantile(0.75)
        largest = max(abs(low), abs(high))
        narrowness = portable.octave_above(largest / (high - low)) if high > low else 99
        return portable.significant(value, min(_DIGITS + max(narrowness, 0) // 3, _MOST_DIGITS))

    def value(self, fraction: float) -> float:
        """Return the number that this fraction of the distribution lies below, to a few digits."""
        return self._rounded(self._quantile(fraction))

    @property
    def middle(self) -> float:
        """The number that stands for the distribution where only one will do."""
        return self._rounded(self._middle) if self.is_whole else float(f"{self._middle:.12g}")

    def with_unit(self, number: float) -> str:
        """Write a number of this distribution with its unit, as a flag would take it."""
        return f"{number:.12g} {self.unit}".strip()

    def _shown(self, number: float) -> str:
        return f"{number:.6g} {format_unit(self.unit)}".strip().replace(" %", "%")

    @property
    def reading(self) -> str:
        """How the value was read, in words."""
        return f"{self._words}, in whole numbers" if self.is_whole else self._words


@dataclass(frozen=True)
class Normal(Spread):
    """A normal distribution. It is cut off at 0, unless the parameter can be negative."""

    mean: float
    deviation: float
    is_cut: bool

    @property
    def cut_off(self) -> float:
        """The fraction of the normal distribution that lies below 0, and is left out."""
        is_cut = self.is_cut and self.deviation
        return NormalDist().cdf(-self.mean / self.deviation) if is_cut else 0

    def _quantile(self, fraction: float) -> float:
        cut_off = self.cut_off
        return self.mean + self.deviation * NormalDist().inv_cdf(cut_off + fraction * (1 - cut_off))

    @property
    def _middle(self) -> float:
        return self.mean

    @property
    def _words(self) -> str:
        mean, deviation = self._shown(self.mean), self._shown(self.deviation)
        words = f"normal, with a mean of {mean} and a standard deviation of {deviation}"
        return f"{words}, cut off at 0" if self.is_cut else words


@dataclass(frozen=True)
class Uniform(Spread):
    """A distribution that is uniform between two values, or uniform in the logarithm."""

    low: float
    high: float
    in_logarithm: bool

    def _quantile(self, fraction: float) -> float:
        if self.in_logarithm:
            return self.low * math.exp(fraction * math.log(self.high / self.low))
        margin = 0.5 if self.is_whole else 0  # so that each whole number is as likely as the next
        return self.low - margin + fraction * (self.high - self.low + 2 * margin)

    @property
    def _words(self) -> str:
        how = "uniform in the logarithm" if self.in_logarithm else "uniform"
        return f"{how} from {self.low:.6g} to {self._shown(self.high)}"


def _two_parts(text: str, between: re.Pattern[str]) -> tuple[tuple[float, str], tuple[float, str]]:
    """Return the numbers on the two sides of a sign or a word, each with the unit after it."""
    pieces = between.split(text)
    if problem := grammar.comma_problem(text):
        raise InputError(f"it {problem}")
    parts = [part for part in map(grammar.split, pieces) if part and math.isfinite(part[0])]
    if not len(pieces) == len(parts) == 2 or any(grammar.is_uncertain(part[1]) for part in parts):
        raise InputError(_FORMS)
    return parts[0], parts[1]


def _doubt_about_power(text: str, between: re.Pattern[str]) -> str:
    """Give both readings of a power of ten on the second number alone, or return "" if it has one.

    It is that number's own in e notation, if it then fits the first, as in 955 ± 2e2. Where it does
    not, as in 1.0 ± 0.2e-9, neither reading is safe, and this raises InputError.
    """
    first, second = between.split(text)
    number = grammar.bare(first)
    found = power_of_ten(second)
    if not (number and found and found[1]) or power_of_ten(first):
        return ""
    mantissa, power = found
    own = mantissa * 10.0 ** max(min(power, 99), -99)
    if between is grammar.TO:
        could_be_shared, fits = number < mantissa, number <= own
    else:
        could_be_shared = mantissa <= abs(number)
        fits = 1 <= mantissa < 10 and abs(number) / 100 <= own <= abs(number)
    sign = "to" if between is grammar.TO else "±"
    alone = f"{number:g}e0 {sign} {mantissa:g}e{power}"
    shared = f"{number:g}e{power} {sign} {mantissa:g}e{power}"
    if grammar.has_times_ten(second) or (could_be_shared and not fits):
        raise InputError(
            f"its power of ten could be for both numbers, or for the second alone: write {shared} "
            f"or {alone}"
        )
    return f"is read as {alone}, and could also mean {shared}" if could_be_shared else ""


def _is_whole(key: str, unit: str) -> bool:
    return key in WHOLE_KEYS and not unit


def _outside_brackets(text: str) -> tuple[str, int, str]:
    """Split (1.0 ± 0.2)e-9 cm²/s into what is in the brackets, the power of ten and the unit."""
    if not (bracketed := re.fullmatch(r"\(([^()]*)\)\s*(.*)", text)):
        return text, 0, ""
    if not re.match(r"[x×*·⋅]\s*10|e[-+−]?\d", bracketed[2], re.IGNORECASE):
        return bracketed[1], 0, bracketed[2]
    factor = f"1{bracketed[2]}"
    found = power_of_ten(factor)
    if not (found and (parts := grammar.split(factor))) or abs(found[1]) > 99:
        raise InputError("write its power of ten as in (1.0 ± 0.2)e-9")
    return bracketed[1], found[1], parts[1]


def _normal(key: str, text: str) -> Spread:
    text, power, outer = _outside_brackets(text)
    (mean, unit), (deviation, own) = _two_parts(text, grammar.PLUS_MINUS)
    doubt = _doubt_about_power(text, grammar.PLUS_MINUS)
    if own.startswith("%") and "%" not in (unit, outer):
        if key == "at_most":
            raise InputError(
                f"it could be a count or a percentage: write '{mean:g}% ± {deviation:g}%', or the "
                "deviation as a count"
            )
        if kind_name(key) == "fraction" and mean > 1:  # as in 50 ± 10%, which can only be per cent
            unit = "%"
        else:
            if kind_name(key) == "fraction" and deviation <= mean:
                doubt = (
                    f"is read as {100 * mean:g}% ± {mean * deviation:g}%, and could also mean "
                    f"{mean:g}% ± {deviation:g}%: write the one that you mean"
                )
            deviation *= abs(mean) / 100
            own = own.removeprefix("%").strip()
            if unit and own:
                raise InputError(_FORMS)
    elif unit == "%" and not own and deviation < 1 <= mean / 10:
        doubt = (
            f"is read as {mean:g}% ± {deviation:g}%, and could also mean {mean:g}% ± "
            f"{100 * deviation:g}%: write the one that you mean"
        )
    if outer and (unit or own):
        raise InputError("it has a unit both inside and outside its brackets: give one")
    unit = unit or own or outer
    if power:
        mean, deviation = (float(f"{number * 10.0**power:.13g}") for number in (mean, deviation))
    deviation = units.converted(deviation, own, unit, _MISMATCH)
    if deviation < 0:
        raise InputError("a standard deviation cannot be negative")
    is_cut = kind_name(key) != "energy"
    spread = Normal(unit, _is_whole(key, unit), mean, deviation, is_cut, doubt=doubt)
    if spread.cut_off > _MOST_CUT_OFF:
        raise InputError(
            f"{spread.cut_off:.0%} of that normal distribution is below 0, and at most "
            f"{_MOST_CUT_OFF:.0%} may be cut off: give a range, as in '0.01 to 0.1 um^2/s log'"
        )
    return spread


def _uniform(key: str, text: str) -> Spread:
    in_logarithm = bool(IN_RATIOS.search(text))
    text = IN_RATIOS.sub("", text)
    (low, unit), (high, own) = _two_parts(text, grammar.TO)
    doubt = _doubt_about_power(text, grammar.TO)
    if bool(unit) != bool(own):
        fix = "give both of its ends their units"
        check_unit_can_be_shared([high if unit else low], unit or own, BARE_MEANINGS.get(key), fix)
    unit = unit or own
    high = units.converted(high, own, unit, _MISMATCH)
    if low > high:
        raise InputError("its first value is above its second: put the lower one first")
    if in_logarithm and low <= 0:
        raise InputError("it is uniform in the logarithm, so both of its ends must be above 0")
    if low < 0 and kind_name(key) != "energy":
        raise InputError("it cannot be negative")
    return Uniform(unit, _is_whole(key, unit), low, high, in_logarithm, doubt=doubt)


def read_spread(key: str, given: str) -> Spread:
    """Read a key's uncertain value, or raise InputError with the fix."""
    if key == "dim" or kind_name(key) == "word":
        raise InputError("that cannot be uncertain: ask about each of its values in turn")
    text = re.sub(r"^from\s+", "", given.strip(), flags=re.IGNORECASE)
    if grammar.PLUS_MINUS.search(text):
        if IN_RATIOS.search(text):
            raise InputError("only a range can end in log, as in '0.01 to 0.1 um^2/s log'")
        return _normal(key, text)
    return _uniform(key, text)
