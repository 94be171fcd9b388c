"""What a threshold asks, as it is read from a user's values."""

import warnings
from typing import Any, NamedTuple

from clearway.errors import InputError, argument
from clearway.inputs import grammar
from clearway.inputs.description import Description
from clearway.inputs.keys import AMOUNTS, rivals
from clearway.inputs.units import Quantity
from clearway.inputs.variation import varied
from clearway.questions.threshold.families import FAMILIES

# What can be solved for, and the parameter whose search answers it.
UNKNOWNS = {name: name for name in FAMILIES} | {
    "density": "occupancy",
    "particles": "occupancy",
    "entry-chance": "barrier",
}
_REPLACED = ("barrier", "at-most", "size", "sites")  # whose present value changes no answer
_ANY_RADIUS = "100 nm"


class Question(NamedTuple):
    """A threshold that a user asked for: the system, the deadline and the unknown."""

    description: Description
    time: float  # in seconds if the description has units
    chance: float | None
    has_present: bool  # whether the user gave an amount of particles
    solve_for: str = "occupancy"

    @classmethod
    def read(
        cls, values: dict[str, Any], time: Quantity, chance: Any, solve_for: str
    ) -> "Question":
        """Read a question from what a user gave. What is solved for need not be given."""
        name = "-".join(str(solve_for).lower().replace("_", " ").replace("-", " ").split())
        if name not in UNKNOWNS:
            raise InputError(
                f"{argument('solve_for')} takes {', '.join(UNKNOWNS)}, not {solve_for!r}"
            )
        fraction = None if chance is None else grammar.fraction(chance, argument("chance"))
        if fraction is not None and not 0 < fraction < 1:
            raise InputError(
                f"{argument('chance')} must be between 0 and 1, such as 0.9 or 90%, not {chance}"
            )
        description = Description(values)
        is_percentage = grammar.percentage(description.values.get("at_most")) is not None
        if is_percentage and UNKNOWNS[name] in ("occupancy", "radius"):
            raise InputError(
                f"{argument('at_most')} as a percentage could be of the present number inside, or "
                f"of that at the {name} that is found: give it as a number"
            )
        if name == "sites" and "anywhere" in description.values:
            raise InputError("anywhere already sets the number of sites: leave it out to find them")
        for key in rivals(name.replace("-", "_")) if UNKNOWNS[name] in _REPLACED else ():
            if key in description.values:
                warnings.warn(
                    f"{argument(key)} is not used, since that is solved for", stacklevel=3
                )
        if name in ("size", "sites"):
            description = varied(description, name, None)
        has_present = description.has_amount
        given = [description.values, *description.species]
        if UNKNOWNS[name] == "occupancy" and not has_present:
            description = varied(description, "particles", 1)
        diffusivities = (
            grammar.bare(keys["diffusivity"]) for keys in given if "diffusivity" in keys
        )
        if (
            name == "radius"
            and None in diffusivities
            and not any("radius" in keys for keys in given)
        ):
            if any(key in keys for keys in given for key in AMOUNTS if key != "density"):
                raise InputError(
                    f"give a {argument('density')}, or else the {argument('radius')} that holds "
                    "those particles"
                )
            description = varied(description, "radius", _ANY_RADIUS)
        deadline = description.scale.duration(time, argument("time"))
        return cls(description, deadline, fraction, has_present, name)
