"""The keys by which users give a system, whether as flags, in YAML, in a sheet or in Python.

They are the model's parameters, and a few other ways of saying the same things.
"""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from clearway.errors import InputError
from clearway.inputs import units
from clearway.inputs.kinds import KINDS, ValueKind
from clearway.model.parameters import Parameter
from clearway.model.species import SPECIES_PARAMETERS
from clearway.model.specification import DECLARED, OPTIONS

DEADLINE = "deadline"
AMOUNTS = ("particles", "occupancy", "density")
BARRIERS = ("barrier", "entry_chance")
# Every key that a user can give. Those that are added here are no fields of the model.
DECLARATIONS = DECLARED | {
    "occupancy": Parameter("number", "N0, the mean number in the region if there were no barrier."),
    "density": Parameter(
        "density", "Such as `50/um` in 1D, `955/um^2` in 2D or `12 uM` in 3D. It needs a radius."
    ),
    "entry_chance": Parameter(
        "fraction",
        "The entry probability p at the edge, in place of a barrier of -ln p.",
        term="entry probability",
    ),
    DEADLINE: Parameter("time", "The time by which the region should clear, such as `5 s`."),
}


def rivals(key: str) -> tuple[str, ...]:
    """Return the keys that say the same thing as this one, such as density and occupancy."""
    return next((group for group in (AMOUNTS, BARRIERS) if key in group), (key,))


SPECIES_KEYS = ("name", *(key for name in SPECIES_PARAMETERS for key in rivals(name)))
KEYS = tuple(dict.fromkeys(("dim", "half_width", *SPECIES_KEYS[1:], *OPTIONS)))
WHOLE_KEYS = tuple(key for key in KEYS if DECLARATIONS[key].is_whole)
_NEAR = 0.7  # difflib's likeness. Any lower, and unrelated words would be suggested.
# Other words for a key, whose nearest spelling is a key that means something else.
SYNONYMS = {
    "diameter": "size",
    "on_rate": "binding_rate",
    "kon": "binding_rate",
    "k_on": "binding_rate",
    "unbinding_rate": "off_rate",
    "koff": "off_rate",
    "k_off": "off_rate",
    "concentration": "density",
    "receptors": "sites",
    "area": "anywhere",
    "trapped_fraction": "trapped_share",
    "immobile_fraction": "trapped_share",
    "entry_probability": "entry_chance",
    "dwell_time": "trapped_time",
    "frame_time": "frame_interval",
    "frame_rate": "frame_interval",
    "time_to_stay_clear": "clear_for",
}


def spelled(typed: str) -> str:
    """Write a key as the code spells it, in lower case and with underscores."""
    return re.sub(r"[- ]", "_", typed.strip().lower())


def likely_key(typed: str, keys: Iterable[str], likeness: float = _NEAR) -> str | None:
    """Guess which of some keys was meant by a misspelling, or by another word for it."""
    key = spelled(typed)
    return next(iter(get_close_matches(SYNONYMS.get(key, key), list(keys), 1, likeness)), None)


def known_key(typed: str, keys: Sequence[str], where: str) -> str:
    """Return a key as the code spells it, or raise InputError with the one that may be meant."""
    if spelled(typed) in keys:
        return spelled(typed)
    meant = likely_key(typed, keys)
    fix = f"did you mean {meant}?" if meant else f"use {', '.join(keys)}"
    raise InputError(f"{where} has the unknown key {typed.strip()!r}: {fix}")


def species_key(typed: str, keys: Sequence[str], where: str, elsewhere: str) -> str:
    """Return a species' key as the code spells it. `elsewhere` says where a system's key goes."""
    if spelled(typed) in keys:
        return spelled(typed)
    meant = likely_key(typed, (*KEYS, *SPECIES_KEYS))
    if meant and meant not in SPECIES_KEYS:
        fix = elsewhere.format(key=meant, flag=f"--{meant.replace('_', '-')}")
        if meant == "size":
            fix += ", in a system of one species"
        raise InputError(
            f"{where} has the key {typed.strip()!r}, which is the whole system's: {fix}"
        )
    return known_key(typed, keys, where)


def kind_name(key: str) -> str:
    """Return the name of the kind of value that a key takes, such as "length" or "word"."""
    return DECLARATIONS[key].kind


def kind_of(key: str) -> ValueKind:
    """Return the kind of value that a key takes."""
    kind = KINDS[kind_name(key)]
    if key == "frame_interval":  # which a camera's user may know as a rate
        return kind._replace(read=lambda given, name, _: units.frame_seconds(given, name))
    return kind


def called(key: str) -> str:
    """Return what an error calls a key's value, such as "the binding rate"."""
    return DECLARATIONS[key].called or f"the {key.replace('_', ' ')}"


def standard_term(parameter: str) -> str:
    """Return what the field calls a parameter, which may be a species' own, as in CD45.radius."""
    species, dot, key = parameter.rpartition(".")
    return species + dot + (DECLARATIONS[key].term or key.replace("_", " "))
