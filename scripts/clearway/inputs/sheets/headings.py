"""Which columns set a parameter, and in what unit, from headings as people write them.

radius (nm)    Radius [nm]    radius_nm    Radius / nm    L0, nm    CD45.density (per µm²)
"""

import math
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from clearway.errors import InputError
from clearway.inputs import grammar, units
from clearway.inputs.keys import (
    DEADLINE,
    KEYS,
    SPECIES_KEYS,
    SYNONYMS,
    kind_name,
    kind_of,
    known_key,
    likely_key,
    species_key,
)
from clearway.inputs.sheets.checks import check_unit

LEFT_OUT = "none"
_PAPERS_NAMES = {"n0": "occupancy", "l0": "radius", "d": "diffusivity"}
_KEYS = {key.replace("_", ""): key for key in (*KEYS, DEADLINE)} | _PAPERS_NAMES
_LIKE_A_KEY = {key.replace("_", ""): meant for key, meant in SYNONYMS.items()} | _KEYS
_LIKE_A_KEY |= {"dimension": "dim", "diffusion": "diffusivity", "box": "half_width"}
_NEAR = 0.82  # difflib's likeness, from which a word may be a misspelt key
_BRACKETED = re.compile(r"(.*?)\s*[(\[{](.*)[)\]}]\s*", re.DOTALL)
_SPECIES = re.compile(r"([^()\[\]]*[^\s.()\[\]])\.(?=[^\W\d])(.+)", re.DOTALL)
_LONGEST = 200  # characters. A longer cell is prose, and no heading.
# What people write where a column has no unit.
_NO_UNIT = re.compile(r"-*|1|none|no unit|unitless|dimensionless", re.IGNORECASE)
# A factor or a transformation, with which a column's numbers are not the parameter's own.
_FACTOR = re.compile(
    r"(?<![^\W_])(?:[x×*]?\s*(?:10+s?(?![^\W_])|10\s*(?:\^|\*\*)|\d[\d.]*e[-+]?\d|1[,']000)"
    r"|[x×]\s*\d|(?:log\d*|(?-i:l[gn])|sqrt|squared|inverse|reciprocal)(?![^\W_])"
    r"|(?:hundred|thousand|million|billion)s?(?![^\W_]))|[×√]",
    re.IGNORECASE,
)
# The units that labs use. Pint would find a meaning for nearly any word of a heading.
_UNIT_WORD = re.compile(
    r"(?:[kcmμunp]?(?:m|s|j|cal|ev|mol|hz|bp)|kb|sec|min|h|hrs?|px|kb?t|rt|å|ppm|pct"
    r"|(?:kilo|centi|milli|micro|nano|pico)?(?:met(?:er|re)|second|joule|calorie|mole|molar)s?"
    r"|(?:micron|minute|hour|day|year|pixel|frame|angstrom|percent)s?)\^?-?\d?",
    re.IGNORECASE,
)


class Column(NamedTuple):
    """What a column sets."""

    parameter: str  # a key, or NAME.KEY for a species' own
    unit: str = ""  # for the cells that have none of their own
    problem: str = ""  # with the unit

    @property
    def key(self) -> str:
        """The parameter, without any species' name."""
        return self.parameter.rpartition(".")[2]


def _plain(text: str) -> str:
    """Write a heading on one line, in ordinary characters, and without invisible ones."""
    text = re.sub("_x000[9AD]_", " ", text)  # as some programs leave a line break from a workbook
    visible = "".join(c for c in text if unicodedata.category(c) != "Cf")
    return " ".join(unicodedata.normalize("NFKC", grammar.with_powers_marked(visible)).split())


def _compact(text: str) -> str:
    """Write a name in one way, whatever its letter case and spacing."""
    return re.sub(r"[\s_-]", "", _plain(text)).casefold()


def _spellings(typed: str) -> list[str]:
    """List what a unit may stand for. In a name such as D_um2_s, the signs are left out."""
    typed = re.sub(r"^in[ _]", "", grammar.tidy(typed).strip(" _,:;")).strip()
    spaced = typed.replace("_", " ")
    found = [typed, spaced, spaced.lstrip("/ "), "/".join(typed.rsplit("_", 1))]
    if "_" not in typed and re.search(r"[23]$", typed):
        found.append(f"/{typed}")
    return [re.sub(r"^1\s*(?=/)", "", spelling) for spelling in found]


def _unit_for(key: str, typed: str) -> str:
    """Return the first spelling of some text that is a unit of a key, or ""."""
    for spelling in _spellings(typed):
        with suppress(InputError):
            check_unit(key, spelling)
            return spelling
    return ""


def is_same_unit(first: str, second: str) -> bool:
    """Whether two spellings are of one unit."""
    if {first, second} <= {"%", "percent"}:
        return True
    try:
        return math.isclose(units.converted(1, first, second, ""), 1)
    except InputError:
        return False


def _means_no_unit(typed: str, key: str) -> bool:
    text = _plain(typed).replace("−", "-").replace("–", "-")
    own = kind_of(key).spellings
    return bool(_NO_UNIT.fullmatch(text) or re.fullmatch(own, text, re.IGNORECASE))


@lru_cache(maxsize=1 << 12)
def with_unit(parameter: str, typed: str) -> Column:
    """Return a column with the unit that is typed for it, or with why that is not one for it."""
    column = Column(parameter)
    typed = re.sub(r"^[(\[](.*)[)\]]$", r"\1", typed.strip()[:_LONGEST])
    if _means_no_unit(typed, column.key):
        return column
    unit = _unit_for(column.key, typed)
    # A whole heading may be in capitals, or have them at the start of each word.
    if typed.replace("μ", "").isupper() or re.search(r"(?<![^\W\d_])[A-ZΜ][a-z]", typed):
        lower = _unit_for(column.key, typed.lower())
        if unit and lower and not is_same_unit(unit, lower):
            problem = f"{typed!r} could mean {lower}, or a far larger unit: write {lower} for that"
            return column._replace(problem=problem)
        if typed.replace("μ", "").isupper() or typed.istitle():
            unit = unit or lower
    if unit:
        return column._replace(unit=unit)
    fix = ", and a factor belongs in each cell" if _FACTOR.search(_plain(typed)) else ""
    return column._replace(problem=f"{typed!r} is not a unit of {column.key}{fix}")


def _by_key(heading: str, keys: Collection[str], prefix: str = "") -> Column | None:
    """Read a heading that is one of some keys, and then perhaps a unit."""
    if (bracketed := _BRACKETED.fullmatch(heading)) and _KEYS.get(_compact(bracketed[1])) in keys:
        column = with_unit(prefix + _KEYS[_compact(bracketed[1])], bracketed[2])
        # A small d is as likely to be a diameter or a dimension.
        return None if bracketed[1] == "d" and not column.unit else column
    for end in reversed([match.end() for match in re.finditer(r"[^\W_]+", heading)]):
        if (key := _KEYS.get(_compact(heading[:end]))) and key in keys:
            column = with_unit(prefix + key, heading[end:])
            is_sure = column.unit or (end == len(heading) and heading != "d")
            return column if is_sure else None
    return None


@lru_cache(maxsize=1 << 12)
def column_of(heading: str) -> Column | None:
    """Return what a heading sets, or None if it is not a key."""
    if len(heading) > _LONGEST:
        return None
    heading = _plain(heading)
    if column := _by_key(heading, _KEYS.values()):
        return column
    if named := _SPECIES.fullmatch(heading):
        return _by_key(named[2], SPECIES_KEYS[1:], f"{named[1]}.")
    return None


def _endings(heading: str) -> list[str]:
    """List the ends of a heading that may be its unit, from the longest."""
    if bracketed := _BRACKETED.fullmatch(heading):
        return [bracketed[2]]
    return [heading[match.start() :] for match in re.finditer(r"[\s_/,]+", heading)]


def _unread_part(name: str, unit: str, is_bracketed: bool) -> str:
    """Return what in a mapped column's name would change the meaning of its values, or ""."""
    if factor := _FACTOR.search(name):
        return factor[0].strip()
    if "%" in name and unit != "%":
        return "%"
    words = re.findall(r"[^\W_]+(?:\^?-\d|\^\d)?", name)
    if unit and is_bracketed:
        return ""
    if unit:  # which may be only the end of a longer one, as in "per 25 µm²"
        last = words[-1] if len(words) > 1 else ""
        return last if last.isdigit() or _UNIT_WORD.fullmatch(last) else ""
    # A first word such as h or Min is the name itself.
    if len(words) < 2 or len(words[0]) < 2 or words[0].istitle():
        words = words[1:]
    return next((word for word in words if _UNIT_WORD.fullmatch(word) and word != "S"), "")


def mapped_column(heading: str, parameter: str) -> Column:
    """Return a column that the user has mapped to a parameter, with any unit in its heading.

    The rest of the heading is the user's name for it. That may hold no other unit, and no factor.
    """
    heading = _plain(heading)
    column = Column(parameter)
    name = heading
    if bracketed := _BRACKETED.fullmatch(heading):
        name, column = bracketed[1], with_unit(parameter, bracketed[2])
    elif ending := next((end for end in _endings(heading) if with_unit(parameter, end).unit), ""):
        name, column = heading.removesuffix(ending), with_unit(parameter, ending)
    if not column.problem and (unread := _unread_part(name, column.unit, bool(bracketed))):
        problem = (
            f"its {unread!r} looks like a factor or a unit, and is not one that {column.key} takes"
        )
        return column._replace(problem=problem)
    return column


@lru_cache(maxsize=1 << 12)
def _names(heading: str) -> set[str]:
    """Return the names by which a user may call a column."""
    heading = _plain(heading)
    names = [heading]
    if bracketed := _BRACKETED.fullmatch(heading):
        names.append(bracketed[1])
    else:
        names += [heading.removesuffix(end) for end in _endings(heading) if _is_a_unit(end)]
    return {*map(_compact, names)}


def is_named(heading: str, name: str) -> bool:
    """Whether a user's name for a column is its heading, with or without the unit."""
    return heading == name or (len(heading) <= _LONGEST and _compact(name) in _names(heading))


def changes_the_unit(text: str, column: Column) -> bool:
    """Whether a cell holds only a factor such as ×1000, or a unit that is not a column's own."""
    text = _plain(text[:_LONGEST]).strip("()[]")
    if unit := with_unit(column.parameter, text).unit:
        return not (grammar.is_thermal(unit) or (column.unit and is_same_unit(unit, column.unit)))
    is_other_unit = kind_name(column.key) == "energy" and re.match("(?i)kj|kcal|m?ev", text)
    return bool(is_other_unit or (re.match("[x×]", text) and _FACTOR.match(text)))


def suits_a_units_row(text: str) -> bool:
    """Whether a cell of a column that is carried along could be in a row of units."""
    text = _plain(text[:_LONGEST])
    is_marked = re.fullmatch(r"[(\[].*|units?:?|text|#", text, re.IGNORECASE)
    return bool(
        is_marked or _NO_UNIT.fullmatch(text) or (len(text) > 1 and _UNIT_WORD.fullmatch(text))
    )


def _is_a_unit(typed: str) -> bool:
    kinds = "radius", "density", "diffusivity", "off_rate", "anywhere", "barrier"
    return any(with_unit(key, typed).unit for key in kinds)


def looks_like(heading: str) -> str:
    """Guess the key that an unused heading may mean. It is "KEY" if only its unit tells."""
    heading = heading[:_LONGEST]
    bracketed = _BRACKETED.fullmatch(_plain(heading))
    words = re.findall(r"[^\W_]+", _plain(bracketed[1] if bracketed else heading).casefold())
    phrases = [first + second for first, second in pairwise(words)] + words
    for phrase in phrases:
        if close := likely_key(phrase, _LIKE_A_KEY, _NEAR):
            return _LIKE_A_KEY[close]
    return "KEY" if bracketed and _is_a_unit(bracketed[2]) else ""


def _parameter(typed: str) -> str:
    """Read the parameter to which a column is mapped."""
    label, _, key = typed.strip().removeprefix("--").rpartition(".")
    key = _KEYS.get(_compact(key), key)
    if label:
        return f"{label}.{species_key(key, SPECIES_KEYS[1:], 'a column', 'leave out the name')}"
    return known_key(key, (*KEYS, DEADLINE, LEFT_OUT), "a column")


def read_mapping(given: str | Iterable[str] | Mapping[str, str | None] | None) -> dict[str, str]:
    """Read which heading goes with which parameter, from a mapping or from HEADING=KEY texts."""
    if isinstance(given, Mapping):
        return {str(name): _parameter(str(key)) for name, key in given.items()}
    mapping = {}
    for text in [given] if isinstance(given, str) else given or []:
        name, equals, key = text.rpartition("=")
        if not (equals and name.strip()):
            raise InputError(f"{text!r} is not HEADING=KEY: write it like 'CD45 density=density'")
        mapping[name.strip()] = _parameter(key)
    return mapping
